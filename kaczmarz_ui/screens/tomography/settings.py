"""Tomography's settings: the scanner, the picture and the methods."""

from dataclasses import dataclass, replace
from typing import Any

from kaczmarz_core import InputError
from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import gallery

from ...state import settings, uploads
from ...state.choices import ETA, SLIDERS, Choice, built_in_name
from ...state.links import key, number, one_of
from ...state.settings import SEED, Switch
from ...state.sliders import Sliders

PIXELS = replace(gallery.PIXELS, name="pixels", default=64, low=8, high=160)
ANGLES = replace(
    gallery.VIEWS, default=60, high=180,
    help="The number of views, each from its own angle. A measured scan uses at most this many.",
)  # fmt: skip
ARC = Parameter(
    "arc", "range of angles (°)", 180, 1, 360, integer=True,
    help="The views are spread over this many degrees. If the range is well below 180°, some "
    "edges in the picture cannot be recovered.",
)  # fmt: skip
FIRST = Parameter(
    "first", "first angle (°)", 0, -360, 360,
    help="The angle of the first view. Changing it rotates the picture. At 0° the rays run "
    "upwards, and the detector's cells run from left to right.",
)  # fmt: skip
SPAN = Parameter(
    "span", "range (°)", 180, 1, 720,
    help="The step times the number of views, such as 180 for views at 0°, 1°, …, 179°. If the "
    "range is wrong, the picture is smeared.",
)  # fmt: skip
SHIFT = Parameter(
    "shift", "shift of the axis (cells)", 0, -1000, 1000,
    help="Moves the axis of rotation by this many cells. Older links use it; the page sets `axis`.",
)  # fmt: skip
AXIS = Parameter(
    "axis", "axis at cell", 0, 0, 1_000_000,
    help="The detector cell that is in line with the axis of rotation. If the axis is wrong, each "
    "point of the picture is smeared into an arc.",
)  # fmt: skip
NOISE = replace(settings.NOISE, default=0.03, high=1)
BEAMS = {"parallel": "Parallel", "fan": "Fan"}
ORIENTATIONS = {"rows": "Row", "columns": "Column"}
TURNS = {"anticlockwise": "Anticlockwise", "clockwise": "Clockwise"}
PHANTOM = "phantom"
ANSWERS = ("sinogram", "first", "span", "turn", "shift", "axis")  # a plain sinogram's geometry

SHOW = Switch(
    "show",
    "Show",
    "Chooses what the first picture shows.",
    {"x": "Reconstruction", "truth": "True picture", "error": "Difference"},
)
ORDER = Switch(
    "order",
    "Order",
    "The order of the views in A. It matters only for methods that take the rows in order.",
    {"natural": "Natural", "golden": "Golden", "shuffled": "Shuffled"},
)
AGAINST = Switch(
    "x",
    "Against",
    "What the x axis counts. Steps differ in cost, so passes (rows read) or work (flops) give a "
    "fairer comparison than iterations.",
    {"passes": "Passes", "iterations": "Iterations", "work": "Work"},
)
SWITCHES = (SHOW, ORDER, AGAINST)


def picture_name(text: str) -> str:
    """Check a link's name for a picture, and return it."""
    if text != PHANTOM and not uploads.NAME.fullmatch(text):
        raise InputError(f"picture must be {PHANTOM} or the name of an upload, not {text!r:.40}.")
    return text


class ByViews(Choice):
    """A method whose blocks are the views."""

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters' values by name. `size` is left out, because a block is always a view."""
        return {name: value for name, value in super().parameters.items() if name != "size"}


@dataclass(frozen=True)
class Tomography(Sliders):
    """The picture or scan, how it is scanned, and the methods that reconstruct it."""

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
    sinogram: str = key("no", one_of("sinogram", ("no", *ORIENTATIONS)))
    first: float = number(FIRST)
    span: float = number(SPAN)
    turn: str = key("anticlockwise", one_of("turn", TURNS))
    shift: float = number(SHIFT)
    axis: float = number(AXIS)  # counted from 1; 0 means that the page looks for the axis

    def choice(self, name: str) -> Choice:
        """Return a method at the sliders' values."""
        choice = super().choice(name)
        if choice.method.blocks_are_views:
            return ByViews(name, Sliders.choice(replace(self, size=1), name).values)
        return choice

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        return f"{self.pixels}px-{self.angles}views-{self.order}-{super().file_name}"

    @property
    def sliders(self) -> list[str]:
        """The parameters that the chosen methods use."""
        used = {name for method in self.method for name in self.choice(method).parameters}
        return [name for name in SLIDERS if name in used]


# The settings that change when a measured scan is opened, and when the user returns to a picture.
FOR_A_SCAN: dict[str, Any] = {"pixels": 128, "step": -1}
FOR_A_PICTURE = {name: getattr(Tomography(), name) for name in (*FOR_A_SCAN, "angles", "arc")}
FOR_A_SCAN |= {
    "method": ("sart", "lsqr"),
    "inspect": "sart",
    "order": "golden",
    "nonnegative": "yes",
}
# A plain sinogram gets the largest `angles` and `arc`, so that no change to its range drops views.
FOR_A_SINOGRAM: dict[str, Any] = {"fbp": "yes", "angles": int(ANGLES.high), "arc": int(ARC.high)}
UNANSWERED = {name: getattr(Tomography(), name) for name in ANSWERS}
