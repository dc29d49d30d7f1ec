"""Map the cost of FGBK, or of your rule, over its parameters."""

from kaczmarz_ui.screens.tune.page import page
from kaczmarz_ui.screens.tune.settings import tuned
from kaczmarz_ui.state.settings import Experiment
from kaczmarz_ui.state.visitors import visitor
from kaczmarz_ui.widgets.address import open_session
from kaczmarz_ui.widgets.live import show_page
from kaczmarz_ui.widgets.share import share_button

session = open_session(Experiment)
show_page(session, page(session, visitor()))
share_button(session, only=tuned(session.settings).name)
