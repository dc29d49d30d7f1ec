"""Why anyone cares: a CT picture emerges from its rays, and noise decides when to stop."""

from kaczmarz_ui.screens.tomography.page import page
from kaczmarz_ui.screens.tomography.settings import Tomography
from kaczmarz_ui.state.visitors import visitor
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import show_page
from kaczmarz_ui.widgets.share import share_button

session = open_session(Tomography)
show_page(session, page(session, visitor()))
share_button(session)
