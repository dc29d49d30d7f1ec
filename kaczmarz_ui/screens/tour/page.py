"""The tour: the lesson player shows its stops, which are in screens/lessons/tour.toml."""

from ...forms.page import Page, Slides
from ...state.session import Session
from ..lessons.course import Tour


def page(_session: Session[Tour], _visitor: str) -> Page:
    """Describe the page."""
    return Page([], Slides())
