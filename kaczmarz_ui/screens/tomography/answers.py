"""Tomography: the questions that a plain sinogram cannot answer by itself."""

from dataclasses import replace

from kaczmarz_core.base import Parameter

from ...forms.controls import Row, Select, number, setting
from ...state.session import Session
from .settings import FIRST, LIES, SPAN, TURNS, Tomography


def questions(session: Session[Tomography], views: int) -> Row:
    """Return the controls for how a sinogram lies, and for its angles."""
    s = session.settings
    step = Parameter(
        "step", "step (°)", 1, SPAN.low / views, SPAN.high / views,
        help="From one view to the next. It is the range over the number of views.",
    )  # fmt: skip

    def menu(name: str, label: str, options: dict[str, str], about: str) -> Select:
        return Select(
            label, about, getattr(s, name), lambda v: session.change(**{name: v}), options
        )

    def set_step(degrees: float) -> None:
        session.read({"span": [str(round(degrees * views, 9))]})

    return Row(
        [
            menu(
                "sinogram", "A view is a", LIES, "The wrong way round, the waves below run upwards."
            ),
            replace(setting(session, FIRST), step=1),
            replace(setting(session, SPAN), step=1),
            number(step, s.span / views, set_step, 0.1),
            menu("turn", "The beam turns", TURNS, "The wrong sense mirrors the picture."),
        ]
    )
