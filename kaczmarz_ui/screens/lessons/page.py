"""Lessons: the page is the lesson player alone."""

from ...forms.page import Page, Slides
from ...state.session import Session
from .course import Course


def page(_session: Session[Course], _visitor: str) -> Page:
    """Describe the page."""
    return Page([], Slides())
