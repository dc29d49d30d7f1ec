"""The paper's tables and plots, recomputed, beside its published values."""

import streamlit as st

from kaczmarz_core.base.tables import TIMES_NOTE
from kaczmarz_ui.export.paper_tables import DRAWS, QUANTITIES, TITLES, as_csv, as_latex
from kaczmarz_ui.forms import controls
from kaczmarz_ui.forms.page import Live
from kaczmarz_ui.screens.paper.columns import finished
from kaczmarz_ui.screens.paper.settings import ETAS, FULL, Paper
from kaczmarz_ui.state.settings import Switch
from kaczmarz_ui.widgets.actions import deferred
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.form import show
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.share import share_button

session = open_session(Paper)
settings = session.settings

with st.sidebar:
    show(controls.choice(session, "table", "Experiment", TITLES, "Which of the paper's results."))
    if settings.table == "full":
        sizes = st.multiselect(
            "Sizes",
            FULL,
            default=list(FULL),
            format_func=lambda n: FULL[n].name,
            help="They run one after another. Keep this page open.",
            key="sizes",
        )
        need = max((FULL[n].peak_bytes for n in sizes), default=0)
        st.caption(f"Needs about {need / 1e9:.1f} GB of memory, and up to a minute for each size.")
        run = deferred(lambda: session.change(run=tuple(st.session_state.get("sizes", sizes))))
        st.button("Run", type="primary", on_click=run)
    tuning = "Tuning takes the best of η = 0.05, 0.1, …, 1 for each draw."
    show(controls.choice(session, "etas", "Choice of η", ETAS, tuning))
    show(controls.setting(session, DRAWS))
    with st.container(horizontal=True):
        for label, name, make in (
            ("CSV", "paper.csv", lambda: as_csv(finished(settings))),
            ("LaTeX", "paper.tex", lambda: as_latex(finished(settings))),
        ):
            st.download_button(label, make, name, on_click="ignore")
    st.caption(f"The CSV has each run's seconds. {TIMES_NOTE}")
    st.caption("A.-Q. Xiao, J.-F. Yin and N. Zheng, arXiv:2210.05128.")

shown = Switch("show", "Table", "What the table shows for each method.", QUANTITIES)
live(Live("paper", [], sliders=[], switches=[shown], player=True))
share_button(session)
