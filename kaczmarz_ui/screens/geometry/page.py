"""Geometry: the controls round the figure."""

from dataclasses import replace

from ...forms.controls import Button, Control, Fold, Row, Select, Toggle, setting
from ...forms.methods import method_cards, method_picker
from ...forms.page import Live, Page
from ...forms.picker import system_box
from ...state.session import Session
from ...state.settings import REPEATS, SEED
from .settings import (
    MEETING,
    MOST_LINES,
    PLANE_PRESETS,
    PRESETS,
    START,
    VIEWPOINT,
    Geometry,
    Points,
    drawable,
)


def page(session: Session[Geometry], _visitor: str) -> Page:
    """Describe the page."""
    plane = session.settings
    sidebar = [
        _presets(session),
        *([system_box(session, drawable)] if plane.system else _line_controls(session)),
        *method_picker(session, most=2),
        Fold("More settings", [setting(session, REPEATS), setting(session, SEED)]),
    ]
    live = Live("geometry", plane.chosen, player=True, inspect=True, rerun_for=("line",))
    return Page(sidebar, live, below=[method_cards(plane.chosen)])


def _presets(session: Session[Geometry]) -> Select:
    s = session.settings

    def take(name: str | None) -> None:
        if name in PLANE_PRESETS:
            system, x0 = PLANE_PRESETS[name]
            session.change(system=system, start=Points(x0), viewpoint=VIEWPOINT, step=0)
        elif name:
            start = {"start": START, "viewpoint": VIEWPOINT} if s.unknowns == 3 else {}
            session.change(line=PRESETS[name], meet=MEETING, system=(), step=0, **start)

    equations = PRESETS | {name: system for name, (system, _) in PLANE_PRESETS.items()}
    shown = next((name for name in equations if equations[name] == (s.system or s.line)), None)
    about, options = "Lines or planes to start from.", {name: name for name in equations}
    own = f"Your own {'planes' if s.unknowns == 3 else 'lines'}"
    return Select("Preset", about, shown, take, options, placeholder=own)


def _line_controls(session: Session[Geometry]) -> list[Control]:
    """Return what adds, removes and ties lines."""
    plane = session.settings
    add = Button(
        "Add a line",
        lambda: session.edit(Geometry.with_new_line),
        "Adds an equation in the widest gap.",
        disabled=len(plane.line) >= MOST_LINES,
    )
    remove = Button(
        "Remove",
        lambda: session.edit(lambda s: replace(s, line=s.line[:-1])),
        "Removes the last equation.",
        disabled=len(plane.line) <= 1,
    )
    tie = Toggle(
        "Lines meet in a point",
        "Keeps the system consistent while you drag.",
        plane.tied,
        lambda on: session.edit(lambda s: s.with_ties(on)),
    )
    return [Row([add, remove]), tie]
