"""Short lessons that make up a class: predict, experiment, explain."""

import streamlit as st

from kaczmarz_core.methods import CUSTOM
from kaczmarz_ui.glossary import explain
from kaczmarz_ui.screens.lessons.course import LESSONS, Course
from kaczmarz_ui.widgets import controls
from kaczmarz_ui.widgets.actions import flag, surely
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.rule import rule_editor
from kaczmarz_ui.widgets.share import share_button

course = open_session(Course)
name = course.settings.lesson
lesson, names = LESSONS[name], list(LESSONS)
guess = st.session_state.get(f"guess {name}")


def open_lesson(wanted: str) -> None:
    """Go to a lesson, as it was written."""
    course.change(lesson=wanted, changed=())


with st.sidebar:
    titles = {key: f"{number}\\. {LESSONS[key].title}" for number, key in enumerate(names, 1)}
    st.radio(
        "Lessons",
        format_func=titles.__getitem__,
        help="In order, they make up one class.",
        **controls.bound("lesson", name, open_lesson, titles),
    )

asking, telling = st.columns(2, gap="medium")
asking.markdown(f"**{lesson.title}.** {lesson.question}", help=explain(lesson.question))
if guess is None:
    telling.caption("Make your prediction, and the experiment opens. It cannot be changed.")
    with telling.container(horizontal=True):
        for place, option in enumerate(lesson.options):
            st.button(option, key=f"{name} {place}", on_click=flag(f"guess {name}", place))
elif not st.session_state.get(f"explained {name}"):
    telling.markdown(f"**You predicted: {lesson.options[guess]}.** {lesson.task}")
    telling.button("Explain", type="primary", on_click=flag(f"explained {name}"))
else:
    right = lesson.options[lesson.answer]
    verdict = "As you predicted" if guess == lesson.answer else "The answer"
    telling.markdown(
        f"**{verdict}: {right}.** {lesson.explanation}", help=explain(lesson.explanation)
    )
    if guess != lesson.answer:
        asking.caption(f"You predicted: {lesson.options[guess]}.")
    if name != names[-1]:
        following = names[names.index(name) + 1]
        asking.button("Next lesson", on_click=surely(lambda: open_lesson(following)))

ready = guess is not None
view, prepared = (lesson.view, lesson.settings) if ready else lesson.teaser
shown = lesson.settings.changed_by(course.settings.changed)
if ready:
    rule_editor(shown, lambda **values: course.edit(lambda c: c.with_values(values)))
own = shown.choice(CUSTOM).parameters if CUSTOM in shown.method else lesson.sliders
live(
    view,
    shown.chosen,
    sliders=tuple(own) if ready else (),
    switches=lesson.switches if ready else (),
    player=ready,
    inspect=ready,
    aside=prepared,
    variant=f"lesson {name}" if ready else f"lesson veiled {name}",
)
share_button(course)
