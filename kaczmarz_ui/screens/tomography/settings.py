"""Tomography: the scanner, the picture and the methods."""

from dataclasses import dataclass, replace

from kaczmarz_core import InputError
from kaczmarz_core.matrices import gallery

from ...state import settings, uploads
from ...state.links import key, number, one_of
from ...state.settings import ETA, SEED, Sliders, method_name

PIXELS = replace(gallery.PIXELS, name="pixels", default=64, low=8, high=160)
ANGLES = replace(gallery.VIEWS, default=60, high=180)
NOISE = replace(settings.NOISE, default=0.03, high=1)
SHOWN = {"x": "Reconstruction", "truth": "True picture", "error": "Difference"}
PHANTOM = "phantom"


def picture_name(text: str) -> str:
    """Read the name of a picture."""
    if text != PHANTOM and not uploads.NAME.fullmatch(text):
        raise InputError(f"picture must be {PHANTOM} or an upload, not {text!r:.40}.")
    return text


@dataclass(frozen=True)
class Tomography(Sliders):
    """What is scanned, how, and what reconstructs it."""

    eta: float = number(replace(ETA, default=0.02), always=True)
    method: tuple[str, ...] = key(("fgbk", "lsqr"), method_name, always=True, most=4)
    inspect: str = key("fgbk", method_name)
    picture: str = key(PHANTOM, picture_name)
    pixels: int = number(PIXELS, always=True)
    angles: int = number(ANGLES, always=True)
    noise: float = number(NOISE, always=True)
    nonnegative: str = key("no", one_of("nonnegative", ("no", "yes")))
    seed: int = number(SEED)
    show: str = key("x", one_of("show", SHOWN))
