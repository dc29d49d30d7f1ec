"""Tomography's notes and error messages. Each has a kind, so that no code has to read its words."""

from enum import StrEnum, auto
from typing import Self

from kaczmarz_core import InputError


class Kind(StrEnum):
    """What a note or an error is about."""

    # What was guessed or left out when a file was read.
    IMAGE_REDUCED = auto()
    PAGES_UNUSED = auto()
    LABELS_REMOVED = auto()
    VARIABLES_UNUSED = auto()
    ANGLES_READ = auto()
    ANGLES_UNUSED = auto()
    DOUBTFUL_READING = auto()

    # How the settings use an upload.
    CROPPED = auto()
    VIEWS_UNUSED = auto()
    ANGLES_ASSUMED = auto()
    BINNED = auto()

    # What to know about the chosen methods.
    NOT_CLIPPED = auto()
    MAY_DIVERGE = auto()
    SHORT_STEPS = auto()
    FBP_COMPARED = auto()
    FBP_WORSE_THAN_BLANK = auto()

    # Why a file is refused.
    UNSUPPORTED_FORMAT = auto()
    DAMAGED_IMAGE = auto()
    TOO_LARGE = auto()
    UNREADABLE = auto()
    COMPLEX = auto()
    ONE_LINE = auto()
    NEGATIVE = auto()

    # Why an upload cannot be reconstructed.
    IS_A_MATRIX = auto()
    TOO_FEW_CELLS = auto()
    AXIS_OFF_DETECTOR = auto()


class Remark(str):
    """The words of a note or an error, with their kind. In JSON it is a plain string."""

    kind: Kind

    def __new__(cls, kind: Kind, words: str) -> Self:
        """Make a remark of a given kind."""
        remark = super().__new__(cls, words)
        remark.kind = kind
        return remark


def refusal(kind: Kind, words: str) -> InputError:
    """Return an error to raise, whose only argument is a `Remark`."""
    return InputError(Remark(kind, words))
