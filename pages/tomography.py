"""Why anyone cares: a CT picture emerges from its rays, and noise decides when to stop."""

import streamlit as st

from kaczmarz_core import InputError
from kaczmarz_ui.screens.tomography import pictures, scans
from kaczmarz_ui.screens.tomography.settings import (
    AGAINST,
    ANGLES,
    ARC,
    BEAMS,
    FOR_A_PICTURE,
    FOR_A_SCAN,
    NOISE,
    ORDER,
    PHANTOM,
    PIXELS,
    SHOW,
    Tomography,
)
from kaczmarz_ui.state.limits import MB, budget
from kaczmarz_ui.state.settings import SEED
from kaczmarz_ui.state.visitors import visitor
from kaczmarz_ui.widgets import controls
from kaczmarz_ui.widgets.actions import surely
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import live
from kaczmarz_ui.widgets.methods import method_picker
from kaczmarz_ui.widgets.share import share_button

SIMULATED = (
    "With noise the error falls and may rise again. The discrepancy principle stops once the "
    "residual is as small as the noise. Late in a run, greedy rules chase the short rays through "
    "the corners, where a little noise means a large distance."
)
MEASURED = (
    "A measured scan has no true picture, so the curves show the residual. A smaller residual need "
    "not mean a better picture. Edges that no ray runs along are smeared."
)

session = open_session(Tomography, upload_keys=("picture",))
scan = session.settings


def is_measured(name: str) -> bool:
    """Say whether a name is of a measured scan."""
    return scans.measurement(visitor(), name) is not None


def turn_to(name: str) -> None:
    """Change what is scanned. Between a picture and a measured scan, other settings change too."""
    suited = FOR_A_SCAN if is_measured(name) else FOR_A_PICTURE
    alike = is_measured(name) == is_measured(session.settings.picture)
    session.change(picture=name, **({} if alike else suited))


def take_file() -> None:
    """Open the uploaded file. There is none for a moment while one replaces another."""
    if not (file := st.session_state["picture file"]):
        return
    try:
        with st.spinner("Reading the file"):
            name = scans.keep(visitor(), file.getvalue())
        turn_to(name)
    except InputError as error:
        session.warn(str(error))


measured = is_measured(scan.picture)
with st.sidebar:
    method_picker(session, most=4, own=False)
    for parameter, column in zip((PIXELS, ANGLES), st.columns(2), strict=True):
        with column:
            controls.setting(session, parameter)
    if not measured:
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
        "Your picture, or a measured scan",
        help="A picture's middle square is scanned, in grey. A scan is a .mat file like those of "
        "the Helsinki Tomography Challenge 2022 (doi:10.5281/zenodo.6984868).",
        max_upload_size=min(pictures.MOST_MEGABYTES, budget().matrices.file_bytes // MB),
        key="picture file",
        on_change=surely(take_file),
    )
    if scan.picture != PHANTOM:
        st.button("Back to the phantom", on_click=surely(lambda: turn_to(PHANTOM)))
    with st.expander("More settings"):
        if not measured:
            about = "A fan spreads from one point, as in a real scanner."
            controls.choice(session, "beam", "Beam", BEAMS, about)
        controls.setting(session, ARC)
        controls.setting(session, SEED)

switches = [ORDER, AGAINST] if measured else [SHOW, ORDER, AGAINST]
live("tomography", scan.chosen, sliders=scan.sliders, switches=switches, player=True, inspect=True)
st.caption(
    "Each ray is one equation: its lengths in the pixels, times their values, add up to what the "
    f"detector measured. {MEASURED if measured else SIMULATED}"
)
share_button(session)
