"""Why anyone cares: a CT picture emerges from its rays, and noise decides when to stop."""

import streamlit as st

from kaczmarz_core import InputError
from kaczmarz_ui.screens.tomography import pictures
from kaczmarz_ui.screens.tomography.settings import (
    ANGLES,
    NOISE,
    PHANTOM,
    PIXELS,
    SHOWN,
    Tomography,
)
from kaczmarz_ui.state.limits import MB, budget
from kaczmarz_ui.state.settings import SEED, Switch
from kaczmarz_ui.state.visitors import visitor
from kaczmarz_ui.widgets import controls
from kaczmarz_ui.widgets.actions import surely
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.share import share_button

session = open_session(Tomography, upload_keys=("picture",))
scan = session.settings


def take_picture() -> None:
    """Scan the uploaded picture, or the phantom again once it is removed."""
    file = st.session_state["picture file"]
    try:
        session.change(picture=pictures.keep(visitor(), file.getvalue()) if file else PHANTOM)
    except InputError as error:
        session.notices = [str(error)]


with st.sidebar:
    controls.method_picker(session, most=4)
    for parameter, column in zip((PIXELS, ANGLES), st.columns(2), strict=True):
        with column:
            controls.setting(session, parameter)
    controls.setting(session, NOISE)
    st.toggle(
        "No negative values",
        help="Sets negative pixels to zero as the run goes: tissue cannot add to a ray.",
        **controls.bound(
            "nonnegative",
            scan.nonnegative == "yes",
            lambda on: session.change(nonnegative="yes" if on else "no"),
        ),
    )
    st.file_uploader(
        "Scan your own picture",
        help="Its middle square is scanned, in grey.",
        max_upload_size=min(pictures.MOST_MEGABYTES, budget().matrices.file_bytes // MB),
        key="picture file",
        on_change=surely(take_picture),
    )
    if scan.picture != PHANTOM:
        st.button("Back to the phantom", on_click=lambda: session.change(picture=PHANTOM))
    with st.expander("More settings"):
        controls.setting(session, SEED)

shown = Switch("show", "Show", "What the picture on the left is.", SHOWN)
live("tomography", scan.method, switches=[shown], player=True, inspect=True)
st.caption(
    "Each ray is one equation: its lengths in the pixels, times their values, add up to what the "
    "detector measured. With noise the error falls and may rise again. The discrepancy principle "
    "stops once the residual is as small as the noise. Late in a run, greedy rules chase the short "
    "rays through the corners, where a little noise means a large distance."
)
share_button(session)
