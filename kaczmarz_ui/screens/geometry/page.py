"""The Geometry page's controls."""

from dataclasses import replace

from ...forms.controls import Button, Control, Fold, Row, Select, Toggle, setting
from ...forms.methods import method_cards, method_picker
from ...forms.page import Live, Page
from ...forms.picker import system_box
from ...state.session import Session
from ...state.settings import REPEATS, SEED
from .presets import PRESETS
from .settings import MOST_LINES, Geometry, drawable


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
        if name:
            session.edit(PRESETS[name].applied_to)

    shown = next((name for name, preset in PRESETS.items() if preset.is_shown_by(s)), None)
    options = {name: preset.label for name, preset in PRESETS.items()}
    about = "Ready-made lines or planes, which you can then change."
    own = "Your own planes" if s.unknowns == 3 else "Your own lines"
    return Select("Preset", about, shown, take, options, placeholder=own, name="preset")


def _line_controls(session: Session[Geometry]) -> list[Control]:
    """Return the controls that add a line, remove a line, and make all lines meet in a point."""
    plane = session.settings
    add = Button(
        "Add a line",
        lambda: session.edit(Geometry.with_new_line),
        "Adds a line, which is one more equation, in the widest gap between the other lines.",
        disabled=len(plane.line) >= MOST_LINES,
        name="add",
    )
    remove = Button(
        "Remove",
        lambda: session.edit(lambda s: replace(s, line=s.line[:-1])),
        "Removes the line with the highest number.",
        disabled=len(plane.line) <= 1,
        name="remove",
    )
    tie = Toggle(
        "Lines meet in a point",
        "Keeps all lines passing through one point while you drag, so that there is a solution.",
        plane.tied,
        lambda on: session.edit(lambda s: s.with_ties(on)),
        name="tied",
    )
    return [Row([add, remove]), tie]
