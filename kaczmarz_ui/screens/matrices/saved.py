"""The tab in which a visitor opens a saved experiment."""

from ...export import saved
from ...forms.controls import File
from ...state.limits import budget
from ...state.session import Session
from ...state.settings import Experiment
from .reading import telling_of_dropped_uploads


def open_saved(session: Session[Experiment], visitor: str) -> File:
    """Return an uploader. A good file opens in Explore, and a bad file changes nothing."""

    def take(file: tuple[str, bytes]) -> None:
        with telling_of_dropped_uploads(session, visitor):
            settings = saved.restore(file[1], visitor)
            session.edit(lambda _: settings)
        session.destination = "explore"

    about = "A .kaczmarz file. To make one, press Share and export on Explore."
    most = budget().matrices.file_bytes
    return File("Open a saved experiment", about, None, take, most, name="saved experiment")
