"""Compare: the controls round the table, and the files that it offers."""

from functools import partial

from kaczmarz_core.base.tables import TIMES_NOTE
from kaczmarz_core.matrices import FAMILIES, FULL_NAME, Recipe

from ...forms import picker
from ...forms.controls import Control, Download, MultiSelect, Note, Row, setting, toggle
from ...forms.methods import method_picker
from ...forms.page import Live, Page
from ...state import limits, sources, uploads
from ...state.session import Session
from ...text import stem
from . import files
from .settings import DRAWS, MOST_MATRICES, NOTHING_CHOSEN, OWN_B, SWITCHES, Compare

TUNING = (
    "Tries several values of each parameter in turn, and keeps the values that need the least "
    "work on the first draw."
)


def page(session: Session[Compare], visitor: str) -> Page:
    """Describe the page."""
    s = session.settings
    sidebar = [
        *_matrices(session, visitor),
        *method_picker(session),
        setting(session, DRAWS),
        toggle(session, "tuned", "Tune for each matrix", TUNING),
        picker.data_settings(session),
        picker.damping_and_bounds(session),
        picker.more_settings(session),
    ]
    in_use = dict.fromkeys(name for method in s.chosen for name in method.parameters)
    live = Live("compare", s.chosen, sliders=[] if s.is_tuned else list(in_use), switches=SWITCHES)
    return Page(sidebar, live, files=partial(_downloads, s, visitor))


def _matrices(session: Session[Compare], visitor: str) -> list[Control]:
    """Return the menu of matrices, and the switch for their own b if any of them may have one."""
    s, uploaded = session.settings, uploads.labels(visitor)

    def choose(names: list[str]) -> None:
        """Take the chosen matrices. An upload that is added brings its b, as it does in Explore."""
        changes = {"matrix": names or [""]}
        added = [name for name in names if name not in session.settings.matrix]
        if any(uploads.has_b(visitor, name) for name in added):
            changes["b"] = ["given"]
        session.read(changes)

    gallery = [Recipe.parse(family).name for family in FAMILIES]
    featured = () if limits.IN_BROWSER else sources.FEATURED  # The site cannot download them.
    names = [*uploaded, *sources.VARIED, *gallery, *featured, *s.matrix]
    examples = "gaussian_500_100 or HB/ash219" if featured else "gaussian_500_100"
    menu = MultiSelect(
        "Matrices",
        f"Choose from the list, or type a name such as {examples}. "
        "To add a matrix of your own, open it on the Matrices page first.",
        list(s.matrix),
        choose,
        {name: uploaded.get(name, name) for name in names},
        most=MOST_MATRICES,
        accepts_new=True,
        name="matrix",
    )
    may_have_b = any(name in uploaded or FULL_NAME.fullmatch(name) for name in s.matrix)
    if not (may_have_b or s.b == "given"):
        return [menu]
    about = "If a right-hand side came with a matrix, uses it instead of making b from a random x."
    return [menu, toggle(session, "b", OWN_B, about, off="random", on="given")]


def _downloads(s: Compare, visitor: str) -> list[Control]:
    """Offer the table as CSV and as LaTeX, and a script that computes it."""
    if not (s.matrix and s.method):
        return [Note(f"There is no table to export. {NOTHING_CHOSEN}", "warning")]
    name, table = stem(f"compare-{s.file_name}"), partial(files.finished, s, visitor)
    buttons = [
        Download("Table (CSV)", f"{name}.csv", lambda: table().to_csv(), name="csv"),
        Download("Table (LaTeX)", f"{name}.tex", lambda: table().to_latex(), name="latex"),
        Download("Python script", f"{name}.py", partial(files.script, s, visitor), name="script"),
    ]
    return [Row(buttons), Note(TIMES_NOTE, "caption")]
