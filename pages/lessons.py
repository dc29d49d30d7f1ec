"""Short lessons that make up a class: predict, experiment, explain. static/lessons/ plays them."""

from kaczmarz_ui.screens.lessons.course import Course
from kaczmarz_ui.state.lecturer import is_lecturer
from kaczmarz_ui.widgets import address
from kaczmarz_ui.widgets.actions import deferred
from kaczmarz_ui.widgets.component import mount
from kaczmarz_ui.widgets.live import own_data
from kaczmarz_ui.widgets.share import share_dialog

course = address.open_session(Course)
data = own_data() | {"lecturer": is_lecturer()}
mount("lessons", "lessons", data, on_share_change=deferred(lambda: address.ask(course)))
share_dialog(course)
