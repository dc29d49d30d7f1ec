"""Tomography: the scanner, the picture and the methods."""

from dataclasses import dataclass, replace
from typing import Any

from kaczmarz_core import InputError
from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import gallery
from kaczmarz_core.studies.tomography import takes_views

from ...state import settings, uploads
from ...state.choices import ETA, SLIDERS, Choice, built_in_name
from ...state.links import key, number, one_of
from ...state.settings import SEED, Switch
from ...state.sliders import Sliders

PIXELS = replace(gallery.PIXELS, name="pixels", default=64, low=8, high=160)
ANGLES = replace(
    gallery.VIEWS, default=60, high=180, help="The number of views. Of a measured scan, the most."
)
ARC = Parameter(
    "arc", "range of angles (°)", 180, 1, 360, integer=True,
    help="The views are spread over this many degrees. Well below 180, some edges are never seen.",
)  # fmt: skip
FIRST = Parameter(
    "first", "first angle (°)", 0, -360, 360,
    help="At 0° the rays run upwards, and the cells from left to right. It turns the picture.",
)  # fmt: skip
SPAN = Parameter(
    "span", "range (°)", 180, 1, 720,
    help="The step times the number of views: 180 for 0°, 1°, …, 179°. If wrong, it smears.",
)  # fmt: skip
SHIFT = Parameter(
    "shift", "shift of the axis (cells)", 0, -1000, 1000,
    help="Released links move the axis of rotation by this much. The page sets `axis` instead.",
)  # fmt: skip
AXIS = Parameter(
    "axis", "axis at cell", 0, 0, 1_000_000,
    help="Where the axis of rotation falls. If it is wrong, each point is smeared into an arc.",
)  # fmt: skip
NOISE = replace(settings.NOISE, default=0.03, high=1)
BEAMS = {"parallel": "Parallel", "fan": "Fan"}
LIES = {"rows": "Row", "columns": "Column"}
TURNS = {"anticlockwise": "Anticlockwise", "clockwise": "Clockwise"}
PHANTOM = "phantom"
ANSWERS = ("sinogram", "first", "span", "turn", "shift", "axis")  # about a plain sinogram

SHOW = Switch(
    "show",
    "Show",
    "What the picture on the left is.",
    {"x": "Reconstruction", "truth": "True picture", "error": "Difference"},
)
ORDER = Switch(
    "order",
    "Order",
    "The order of the views in A. It matters to the methods that take rows in turn.",
    {"natural": "Natural", "golden": "Golden", "shuffled": "Shuffled"},
)
AGAINST = Switch(
    "x",
    "Against",
    "Steps differ in cost: passes count the rows that are read, and work counts flops.",
    {"passes": "Passes", "iterations": "Iterations", "work": "Work"},
)


def picture_name(text: str) -> str:
    """Read the name of a picture."""
    if text != PHANTOM and not uploads.NAME.fullmatch(text):
        raise InputError(f"picture must be {PHANTOM} or an upload, not {text!r:.40}.")
    return text


class ByViews(Choice):
    """A method whose blocks are the views."""

    @property
    def parameters(self) -> dict[str, Any]:
        """The values by name, but for the size, which does nothing."""
        return {name: value for name, value in super().parameters.items() if name != "size"}


@dataclass(frozen=True)
class Tomography(Sliders):
    """What is scanned, how, and what reconstructs it."""

    UPLOAD_KEYS = ("picture", *ANSWERS)

    eta: float = number(replace(ETA, default=0.02), always=True)
    method: tuple[str, ...] = key(("fgbk", "lsqr"), built_in_name, always=True, most=4)
    inspect: str = key("fgbk", built_in_name)
    picture: str = key(PHANTOM, picture_name)
    pixels: int = number(PIXELS, always=True)
    angles: int = number(ANGLES, always=True)
    noise: float = number(NOISE, always=True)
    nonnegative: str = key("no", one_of("nonnegative", ("no", "yes")))
    seed: int = number(SEED)
    show: str = key("x", one_of("show", SHOW.options))
    order: str = key("natural", one_of("order", ORDER.options))
    beam: str = key("parallel", one_of("beam", BEAMS))
    arc: int = number(ARC)
    x: str = key("passes", one_of("x", AGAINST.options))
    fbp: str = key("no", one_of("fbp", ("no", "yes")))
    sinogram: str = key("no", one_of("sinogram", ("no", *LIES)))
    first: float = number(FIRST)
    span: float = number(SPAN)
    turn: str = key("anticlockwise", one_of("turn", TURNS))
    shift: float = number(SHIFT)
    axis: float = number(AXIS)  # counted from 1; with 0 it is looked for

    def choice(self, name: str) -> Choice:
        """Return a method at the sliders' values."""
        if takes_views(name):
            return ByViews(name, Sliders.choice(replace(self, size=1), name).values)
        return super().choice(name)

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        return f"{self.pixels}px-{self.angles}views-{self.order}-{super().file_name}"

    @property
    def sliders(self) -> list[str]:
        """The parameters that the chosen methods use."""
        used = {name for method in self.method for name in self.choice(method).parameters}
        return [name for name in SLIDERS if name in used]


# What suits a measured scan, and what is put back for a picture.
FOR_A_SCAN: dict[str, Any] = {"pixels": 128, "step": -1}
FOR_A_PICTURE = {name: getattr(Tomography(), name) for name in (*FOR_A_SCAN, "angles", "arc")}
FOR_A_SCAN |= {
    "method": ("sart", "lsqr"),
    "inspect": "sart",
    "order": "golden",
    "nonnegative": "yes",
}
# A plain sinogram keeps all its angles, whatever is answered.
FOR_A_SINOGRAM: dict[str, Any] = {"fbp": "yes", "angles": int(ANGLES.high), "arc": int(ARC.high)}
UNANSWERED = {name: getattr(Tomography(), name) for name in ANSWERS}
