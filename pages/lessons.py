"""Short lessons that make up a class: predict, experiment, explain."""

import streamlit as st

from kaczmarz_core.methods import CUSTOM
from kaczmarz_ui.glossary import explain
from kaczmarz_ui.screens.lessons.course import Course, lessons
from kaczmarz_ui.state.lecturer import is_lecturer
from kaczmarz_ui.widgets import controls
from kaczmarz_ui.widgets.actions import flag, surely
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.rule import rule_editor
from kaczmarz_ui.widgets.share import share_button

NO_GUESS = -1  # the class has predicted, and the lecturer goes on

course = open_session(Course)
name = course.settings.lesson
lesson, names = lessons()[name], list(lessons())
guess, explained = (st.session_state.get(f"{what} {name}") for what in ("guess", "explained"))
predicted = "" if guess in {None, NO_GUESS} else f"**You predicted: {lesson.options[guess]}.**"


def open_lesson(wanted: str) -> None:
    """Go to a lesson, as it was written."""
    course.change(lesson=wanted, changed=())


with st.sidebar:
    titles = {key: f"{number}\\. {lessons()[key].title}" for number, key in enumerate(names, 1)}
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
    if is_lecturer():
        telling.button(
            "Run the experiment", type="primary", on_click=flag(f"guess {name}", NO_GUESS)
        )
elif not explained:
    telling.markdown(f"{predicted} {lesson.task}")
    telling.button("Explain", type="primary", on_click=flag(f"explained {name}"))
else:
    verdict = "As you predicted" if guess == lesson.answer else "The answer"
    right = "" if lesson.answer is None else f"**{verdict}: {lesson.options[lesson.answer]}.** "
    telling.markdown(right + lesson.explanation, help=explain(lesson.explanation))
    if guess != lesson.answer:
        asking.caption(predicted)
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
    player=ready and view not in {"tune", "compare"},
    inspect=ready and view != "theory",
    lesson={"name": name, "running": ready, "explained": bool(explained)},
    aside=prepared,
    variant=f"lesson {name}" if ready else f"lesson veiled {name}",
)
share_button(course)
