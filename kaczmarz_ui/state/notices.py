"""The notices that a page shows above its figure."""

from typing import Self

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError

MOST_NOTICES = 3  # on show at once


class Notice(str):
    """The words of a notice, which also know whether the app could do what the site has refused."""

    needs_app: bool

    def __new__(cls, words: str, needs_app: bool = False) -> Self:
        notice = super().__new__(cls, words)
        notice.needs_app = needs_app
        return notice

    @classmethod
    def of(cls, error: InputError) -> Self:
        """Return an error's message as a notice."""
        return cls(str(error), isinstance(error, NeedsAppError))


def needs_app(notice: str) -> bool:
    """Say whether the site should explain how to run the app. For plain words, it should not."""
    return isinstance(notice, Notice) and notice.needs_app
