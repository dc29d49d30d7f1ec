"""Tomography: the controls that ask for a plain sinogram's geometry, which its file lacks."""

from dataclasses import replace
from functools import partial

from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import Measurement

from ...forms.controls import Button, Control, Row, Select, number, setting
from ...state.session import Session
from .settings import AXIS, FIRST, ORIENTATIONS, SPAN, TURNS, Tomography

AXIS_WORDS = {
    "given": "The axis of rotation is set at cell {}.",
    "found": "The axis of rotation was found at cell {}.",
    "rough": "The axis of rotation seems to be near cell {}, but this is a guess. "
    "Try other cells under More settings.",
    "assumed": "The axis of rotation was not found, so it is assumed to be in the middle, at cell "
    "{}. Try other cells under More settings.",
}

ORIENTATION_HELP = (
    "Whether each row or each column of your file is one view. If this is right, the waves in the "
    "sinogram below run from left to right."
)
TURN_HELP = "The direction in which the angle grows. If this is wrong, the picture is mirrored."


def about_the_axis(scan: Measurement) -> str:
    """Say where the axis of rotation is, and how that is known."""
    place = f"{scan.axis_cell + 1:g} of {scan.sinogram.shape[1]:,}"
    return AXIS_WORDS[scan.axis_certainty].format(place)


def axis_controls(session: Session[Tomography], scan: Measurement) -> list[Control]:
    """Return a box to set the axis of rotation, and a button to have it found automatically."""
    cells, place = scan.sinogram.shape[1], partial(session.change, shift=0.0)
    shown = min(max(scan.axis_cell + 1, 1), cells)
    box = number(replace(AXIS, low=1, high=cells), shown, lambda cell: place(axis=cell), 0.5)
    about = "Estimates the axis of rotation from the sinogram, in place of the cell that you set."
    automatic = scan.axis_certainty != "given"
    find = Button("Find the axis", partial(place, axis=0.0), about, automatic, name="find axis")
    return [box, find]


def questions(session: Session[Tomography], views: int) -> Row:
    """Return the controls that say whether the views are rows or columns, and at which angles."""
    s = session.settings
    step = Parameter(
        "step", "step (°)", 1, SPAN.low / views, SPAN.high / views,
        help="The angle from one view to the next: the range divided by the number of views.",
    )  # fmt: skip

    def menu(name: str, label: str, options: dict[str, str], about: str) -> Select:
        def changed(value: str) -> None:
            session.change(**{name: value})

        return Select(label, about, getattr(s, name), changed, options, name=name)

    def set_step(degrees: float) -> None:
        session.read({"span": [str(round(degrees * views, 9))]})

    return Row(
        [
            menu("sinogram", "A view is a", ORIENTATIONS, ORIENTATION_HELP),
            replace(setting(session, FIRST), step=1),
            replace(setting(session, SPAN), step=1),
            number(step, s.span / views, set_step, 0.1),
            menu("turn", "The beam turns", TURNS, TURN_HELP),
        ]
    )
