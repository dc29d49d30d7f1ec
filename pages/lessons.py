"""Short lessons that make up a class: predict, experiment, explain."""

import streamlit as st

from kaczmarz_ui.screens.lessons.course import LESSONS, Course
from kaczmarz_ui.widgets import controls
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.share import share_button

course = open_session(Course)
name = course.settings.lesson
lesson, names = LESSONS[name], list(LESSONS)

with st.sidebar:
    titles = {key: f"{number}\\. {LESSONS[key].title}" for number, key in enumerate(names, 1)}
    controls.choice(course, "lesson", "Lessons", titles, "In order, they make up one class.")

asking, telling = st.columns(2, gap="medium")
asking.markdown(f"**{lesson.title}.** {lesson.question}")
guess = asking.radio(
    "Your prediction",
    lesson.options,
    index=None,
    horizontal=True,
    label_visibility="collapsed",
    key=f"guess {name}",
    persist_state="session",
)

with telling:
    if guess is None:
        st.info("Make your prediction, and the experiment opens.")
    elif not st.session_state.get(f"explained {name}"):
        st.info(lesson.task)
        st.button("Explain", on_click=lambda: st.session_state.update({f"explained {name}": True}))
    else:
        right = lesson.options[lesson.answer]
        verdict = "As you predicted" if guess == right else "The answer"
        st.markdown(f"**{verdict}: {right}.** {lesson.explanation}")

ready = guess is not None
view, prepared = (lesson.view, lesson.settings) if ready else lesson.teaser
live(
    view,
    lesson.settings.method,
    sliders=lesson.sliders if ready else (),
    switches=lesson.switches if ready else (),
    player=ready,
    inspect=ready,
    aside=prepared,
    variant=f"lesson {name}" if ready else f"lesson veiled {name}",
)
if ready and name != names[-1]:
    following = names[names.index(name) + 1]
    st.sidebar.button("Next lesson", on_click=lambda: course.change(lesson=following))
share_button(course)
