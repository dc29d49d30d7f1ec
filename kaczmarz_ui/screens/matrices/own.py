"""The tab in which a visitor uploads, pastes or types a matrix."""

from collections.abc import Callable

from ...forms.controls import Button, Control, File, Note, Row, Text
from ...state.limits import IN_BROWSER, budget
from ...state.session import Session
from ...state.settings import Experiment
from .entry import Entry, Given
from .preview import typeset
from .reading import Reading

APP_FORMATS = (
    "Matrix Market, MATLAB, Octave, Rutherford–Boeing, NumPy, Excel, JSON, LIBSVM, CSV or text."
)
SITE_FORMATS = "Matrix Market, Octave's text, Rutherford–Boeing, NumPy, JSON, LIBSVM, CSV or text."
TEXT_HELP = "Rows of numbers, equations, LaTeX, or what MATLAB, Octave, R or Python printed."
EXAMPLES = {"A": "[2 1; 1 3]", "b": "4 7"}
LINES = {"A": 4, "b": 1}


def own_matrix(session: Session[Experiment], visitor: str) -> tuple[list[Control], list[Control]]:
    """Return the tab's controls, and a typeset preview if the current matrix came from them."""
    reading = session.remembered(Reading)
    report, loaded = reading.update(session, visitor)
    formats = SITE_FORMATS if IN_BROWSER else APP_FORMATS
    form = [*_inputs(reading.A, reading.give, formats), reading.b_choice()]
    if reading.b_from == "own":
        form += _inputs(reading.b, reading.b.give, "One number for each row of A.")
    form += report
    if loaded is None:
        return form, []
    if reading.name != session.settings.matrix:
        return [*form, Button("Use this matrix", reading.adopt_again, name="use")], []
    return form, [Row([Note(formula, "latex") for formula in typeset(loaded.A, loaded.b)])]


def _inputs(entry: Entry, give: Callable[[Given | None], None], formats: str) -> list[Control]:
    """Return an uploader and a text box for A or for b. The one that was used last counts."""

    def take_file(file: tuple[str, bytes]) -> None:
        name, data = file
        give(Given(lambda: data, name, f"{name} {hash(data)}"))

    def forget_file() -> None:
        if entry.given and entry.given.name:
            give(None)

    def take_text(text: str) -> None:
        give(Given(text.encode, "", text) if text.strip() else None)

    what, most = entry.what, budget().matrices.file_bytes
    typed = entry.given.identity if entry.given and not entry.given.name else ""
    file = File(
        f"Upload {what}", formats, None, take_file, most, removed=forget_file, name=f"{what} file"
    )
    text = Text(
        f"Or paste or type {what}",
        TEXT_HELP,
        typed,
        take_text,
        placeholder=EXAMPLES[what],
        lines=LINES[what],
        name=f"{what} text",
    )
    return [file, text]
