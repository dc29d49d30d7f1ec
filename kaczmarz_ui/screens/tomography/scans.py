"""The scan that the settings name: simulated from a picture, or measured and uploaded."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from kaczmarz_core import InputError
from kaczmarz_core.base import Array
from kaczmarz_core.matrices import FEWEST_CELLS, Measurement, Scanner, phantom
from kaczmarz_core.studies.sinogram import parallel_scan, unevenness
from kaczmarz_core.studies.tomography import Rays, Scan, view_order

from ...compute.cache import Key
from ...compute.frames import FrameRequest
from ...compute.workspace import get
from ...state import sources, uploads
from ...state.limits import budget
from . import files, pictures
from .settings import ANGLES, ARC, LIES, PHANTOM, Tomography


@dataclass(frozen=True)
class Doubt:
    """A sign that a scan is in other units than the format's, and the conversion on offer."""

    brief: str
    cause: str
    action: str
    convert: Callable[[Measurement], Measurement]


RADIANS = Doubt(
    "angles look like radians",
    "The angles look like radians, but are read as degrees, which smears the picture.",
    "Convert radians to degrees",
    Measurement.from_radians,
)
INTENSITIES = Doubt(
    "values look like intensities",
    "The sinogram looks like raw intensities: it is brightest at its edge, where rays cross only "
    "air. A reconstruction needs −log(I/I₀); the edge can give I₀.",
    "Convert to −log(I/I₀)",
    Measurement.as_attenuation,
)


def converted(visitor: str, s: Tomography, doubt: Doubt) -> str:
    """Store the settings' scan in the right units, and return its name in links."""
    scan = measurement(visitor, replace(s, turn=Tomography.turn))  # the views stay in their order
    assert scan
    scan = doubt.convert(scan)
    if not scan.is_plain:
        return uploads.keep(visitor, files.of_scan(scan))
    return uploads.keep(visitor, files.of_array(_oriented(scan.sinogram, s.sinogram)))


def doubts(scan: Measurement) -> list[Doubt]:
    """Return what looks wrong with a scan's units."""
    radians = not scan.is_plain and scan.may_be_radians
    return [RADIANS] * radians + [INTENSITIES] * scan.may_be_intensities


def extent(scan: Measurement) -> dict[str, int]:
    """Return the settings that take in a scan's own views and arc, as far as they go."""
    arc = int(min(max(math.ceil(scan.arc), ARC.low), ARC.high))
    return {"angles": int(min(scan.views_within(arc), ANGLES.high)), "arc": arc}


def measurement(visitor: str, s: Tomography) -> Measurement | None:
    """Return the settings' measured scan, or their plain sinogram as they describe it."""
    with suppress(InputError):
        scan = _specimen(visitor, s.picture).measurement
        return scan if scan or s.sinogram == "no" else _plain(visitor, s.picture, *_answers(s))
    return None


def likely_lie(visitor: str, name: str) -> str:
    """Say whether the views of an upload are more likely its rows or its columns."""
    values = _specimen(visitor, name).A
    return min(LIES, key=lambda lie: unevenness(_oriented(values, lie)))


def find(s: Tomography, request: FrameRequest) -> tuple[Key, Scan]:
    """Return the scan and its key in the cache, or raise `PendingError`."""
    subject = s.picture, sources.owner(s.picture, request.visitor)
    if measured := measurement(request.visitor, s):
        _check_cells(measured)
        binning = subject, _answers(s), s.pixels, s.angles, s.arc
        scanner, sinogram = get(
            (binning,),
            lambda: measured.binned(s.pixels, s.angles, s.arc, budget().matrices),
            request,
        )
        key, rays = _rays(scanner, s, request)
        key = (*key, binning)
        return key, get(key, lambda: Scan(rays, sinogram), request)

    def simulate() -> Scan:
        picture = phantom(s.pixels) if grey is None else pictures.square(grey, s.pixels)
        return Scan.simulated(rays, picture, s.noise, s.seed)

    # A scan that is gone is not also too large.
    grey = None if s.picture == PHANTOM else _specimen(request.visitor, s.picture).A
    sources.checked_name(f"tomography_{s.pixels}_{s.angles}")  # within the size limits
    key, rays = _rays(Scanner.even(s.pixels, s.angles, s.arc, fan=s.beam == "fan"), s, request)
    key = (*key, (subject, s.noise, s.seed))
    return key, get(key, simulate, request)


def _specimen(visitor: str, name: str) -> uploads.Specimen:
    if not isinstance(kept := uploads.find(visitor, name), uploads.Specimen):
        raise InputError("That upload is not a picture. Upload one in the sidebar.")
    return kept


def _check_cells(scan: Measurement) -> None:
    if (cells := scan.sinogram.shape[1]) < FEWEST_CELLS:
        raise InputError(
            f"A view needs at least {FEWEST_CELLS} cells, and these have {cells}. "
            "The sinogram may lie the other way round."
        )
    if abs(scan.off_centre) > cells / 2 - 1:
        raise InputError("The axis of rotation misses the detector. Shift it less.")


def _answers(s: Tomography) -> tuple[str, float, float, float]:
    return s.sinogram, s.first, -s.span if s.turn == "clockwise" else s.span, s.shift


def _oriented(values: Array, lie: str) -> Array:
    return values.T if lie == "columns" else values


@lru_cache(maxsize=2)  # every frame asks, and a name is a digest of the values
def _plain(
    visitor: str, name: str, lie: str, first: float, span: float, shift: float
) -> Measurement:
    views = _oriented(_specimen(visitor, name).A, lie)
    return parallel_scan(views, first, span / len(views), shift)


def _rays(scanner: Scanner, s: Tomography, request: FrameRequest) -> tuple[Key, Rays]:
    views = view_order(s.order, len(scanner.angles), s.seed)
    key = ((scanner, views.tobytes()),)
    return key, get(key, lambda: Rays(scanner, views), request)
