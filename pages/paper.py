"""The paper's tables and plots, recomputed, beside its published values."""

import streamlit as st

from kaczmarz_core.studies.paper import Column
from kaczmarz_ui.export.paper_tables import DRAWS, QUANTITIES, TITLES, as_csv, as_latex
from kaczmarz_ui.screens.paper.settings import ETAS, FULL, Paper
from kaczmarz_ui.screens.paper.view import computed
from kaczmarz_ui.state.settings import Switch
from kaczmarz_ui.widgets import controls
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.share import share_button

session = open_session(Paper)
settings = session.settings


def finished() -> list[Column]:
    """Return the columns that are ready when a download is asked for."""
    return [column for column in computed(settings) if column]


with st.sidebar:
    controls.choice(session, "table", "Experiment", TITLES, "Which of the paper's results.")
    if settings.table == "full":
        sizes = st.multiselect(
            "Sizes",
            FULL,
            default=list(FULL),
            format_func=lambda n: FULL[n].name,
            help="They run one after another. Keep this page open.",
        )
        need = max((FULL[n].peak_bytes for n in sizes), default=0)
        st.caption(f"Needs about {need / 1e9:.1f} GB of memory, and up to a minute for each size.")
        st.button("Run", type="primary", on_click=lambda: session.change(run=tuple(sizes)))
    tuning = "Tuning takes the best of η = 0.05, 0.1, …, 1 for each draw."
    controls.choice(session, "etas", "Choice of η", ETAS, tuning)
    controls.setting(session, DRAWS)
    with st.container(horizontal=True):
        st.download_button("CSV", lambda: as_csv(finished()), "paper.csv", on_click="ignore")
        st.download_button("LaTeX", lambda: as_latex(finished()), "paper.tex", on_click="ignore")
    st.caption("A.-Q. Xiao, J.-F. Yin and N. Zheng, arXiv:2210.05128.")

shown = Switch("show", "Table", "What the table shows for each method.", QUANTITIES)
live("paper", [], sliders=[], switches=[shown], player=True)
share_button(session)
