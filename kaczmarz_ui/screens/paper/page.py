"""Paper: the controls round the tables."""

from dataclasses import replace

from kaczmarz_core.base.tables import TIMES_NOTE

from ...export.paper_tables import DRAWS, TITLES, as_csv, as_latex
from ...forms.controls import Button, Control, Download, MultiSelect, Note, Row, choice, setting
from ...forms.page import Live, Page
from ...state import limits
from ...state.session import Session
from .columns import FULL_SIZE_NEEDS_APP, finished
from .settings import ETAS, FULL, SWITCHES, Paper

TUNING = "To find the best η for a draw, the page tries η = 0.05, 0.1, …, 1. That takes longer."


def page(session: Session[Paper], _visitor: str) -> Page:
    """Describe the page."""
    downloads = [
        Download("CSV", "paper.csv", lambda: as_csv(finished(session.settings)), name="csv"),
        Download("LaTeX", "paper.tex", lambda: as_latex(finished(session.settings)), name="latex"),
    ]
    sidebar = [
        choice(session, "table", "Experiment", TITLES, "Which of the paper's tables to recompute."),
        *(_full_size(session) if session.settings.table == "full" else ()),
        choice(session, "etas", "Choice of η", ETAS, TUNING),
        setting(session, DRAWS),
        Row(downloads),
        Note(f"The CSV has each run's seconds. {TIMES_NOTE}", "caption"),
        Note("The paper is by A.-Q. Xiao, J.-F. Yin and N. Zheng, arXiv:2210.05128.", "caption"),
    ]
    return Page(sidebar, Live("paper", [], sliders=[], switches=SWITCHES, player=True))


def _full_size(session: Session[Paper]) -> list[Control]:
    """Return the choice of full-size matrices, and the button that starts them."""
    if limits.IN_BROWSER:
        return [Note(FULL_SIZE_NEEDS_APP, "info", needs_app=True)]
    chosen = session.settings.sizes
    menu = MultiSelect(
        "Sizes",
        "The matrices are run one after another. Keep this page open until they have finished.",
        list(chosen),
        lambda sizes: session.change(sizes=tuple(sizes)),
        {columns: case.name for columns, case in FULL.items()},
        name="sizes",
    )
    gigabytes = max((FULL[columns].peak_bytes for columns in chosen), default=0) / 1e9
    cost = f"This needs about {gigabytes:.1f} GB of memory, and up to a minute for each size."

    def run() -> None:
        session.edit(lambda settings: replace(settings, run=settings.sizes))

    return [menu, Note(cost, "caption"), Button("Run", run, primary=True, name="run")]
