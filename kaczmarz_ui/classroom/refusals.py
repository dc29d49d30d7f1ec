"""The reasons for which a live class refuses a request."""

from enum import StrEnum

from kaczmarz_core import InputError

from ..state import seats


class Refusal(StrEnum):
    """The kind of a refusal. The server sends it beside the message."""

    CLASS_FULL = "class_full"
    TOO_QUICK = "too_quick"
    VOTE_CLOSED = "vote_closed"
    NO_SUCH_OPTION = "no_such_option"
    BOARD_CLOSED = "board_closed"
    ENTRY_TOO_SOON = "entry_too_soon"
    NO_SUCH_SLIDE = "no_such_slide"
    NOT_NOW = "not_now"


ENTRY_PAUSE_SECONDS = 2  # between one browser's entries for the board
_MESSAGES = {
    Refusal.CLASS_FULL: seats.FULL,
    Refusal.TOO_QUICK: "That came too soon after your last press. Try again.",
    Refusal.VOTE_CLOSED: "The vote is closed.",
    Refusal.NO_SUCH_OPTION: "The question has no such option.",
    Refusal.BOARD_CLOSED: "The lecturer is not collecting rules now.",
    Refusal.ENTRY_TOO_SOON: f"Wait {ENTRY_PAUSE_SECONDS} seconds before you send another rule.",
    Refusal.NO_SUCH_SLIDE: "This server has no such lesson or slide. Reload the page.",
    Refusal.NOT_NOW: "That cannot be done with what is on the screen now.",
}


class RefusedError(InputError):
    """A request that the class refuses, with the `kind` of refusal."""

    def __init__(self, kind: Refusal) -> None:
        super().__init__(_MESSAGES[kind])
        self.kind = kind
