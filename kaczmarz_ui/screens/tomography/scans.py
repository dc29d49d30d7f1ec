"""Find the scan that the settings describe: one simulated from a picture, or an uploaded one."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from kaczmarz_core import InputError
from kaczmarz_core.base import Array
from kaczmarz_core.matrices import FEWEST_CELLS, Measurement, Scanner, phantom
from kaczmarz_core.studies.axis import unevenness
from kaczmarz_core.studies.sinogram import parallel_scan
from kaczmarz_core.studies.tomography import Rays, Scan, view_order

from ...compute.cache import Key
from ...compute.frames import FrameRequest
from ...compute.workspace import get
from ...state import sources, uploads
from ...state.limits import budget
from . import angles, files, pictures
from .remarks import Kind, Remark, refusal
from .settings import ANGLES, ARC, FIRST, ORIENTATIONS, PHANTOM, Tomography


@dataclass(frozen=True)
class Doubt:
    """A sign that a scan is in the wrong units, and the conversion that the page offers."""

    name: str
    brief: str  # for the figure's caption
    cause: str  # for the warning above the figure
    action: str  # the label of the button that converts the scan
    convert: Callable[[Measurement], Measurement]


RADIANS = Doubt(
    "radians",
    "angles look like radians",
    "The angles look like radians, but the page reads them as degrees. This smears the picture.",
    "Convert radians to degrees",
    Measurement.from_radians,
)
INTENSITIES = Doubt(
    "intensities",
    "values look like intensities",
    "The sinogram seems to hold raw intensities I, because it is brightest at its edge, where rays "
    "cross only air. A reconstruction needs −log(I/I₀). The conversion takes I₀ from that edge.",
    "Convert to −log(I/I₀)",
    Measurement.as_attenuation,
)


def converted(visitor: str, s: Tomography, doubt: Doubt) -> str:
    """Store the current scan again in the right units, and return the new upload's name."""
    scan = measurement(visitor, replace(s, turn=Tomography.turn))  # the views stay in their order
    assert scan
    scan = doubt.convert(scan)
    if not scan.is_plain:
        return uploads.keep(visitor, files.of_scan(scan))
    old = _specimen(visitor, s.picture)
    if old.degrees is not None and len(old.degrees) == len(scan.degrees):
        old = replace(old, degrees=np.sort(old.degrees))  # as the views now are
    values = files.of_array(_oriented(scan.sinogram, s.sinogram)).A
    return uploads.keep(visitor, replace(old, title=files.ARRAY, A=values, is_array=True))


def doubts(scan: Measurement) -> list[Doubt]:
    """Return what looks wrong with a scan's units."""
    found = []
    if not scan.is_plain and scan.may_be_radians:
        found.append(RADIANS)
    if scan.may_be_intensities:
        found.append(INTENSITIES)
    return found


def extent(scan: Measurement) -> dict[str, int]:
    """Return the values of `angles` and `arc` that use as much of a scan as their limits allow."""
    arc = int(min(max(math.ceil(scan.arc), ARC.low), ARC.high))
    return {"angles": int(min(scan.views_within(arc), ANGLES.high)), "arc": arc}


def measurement(visitor: str, s: Tomography) -> Measurement | None:
    """Return the uploaded scan or plain sinogram that is in use, or None for a simulated scan.

    A plain sinogram gets its geometry from the settings.
    """
    with suppress(InputError):
        if scan := _specimen(visitor, s.picture).measurement:
            return scan
        if s.sinogram != "no":
            return _plain(visitor, s.picture, *_answers(s))
    return None


def first_answers(visitor: str, name: str) -> dict[str, Any]:
    """Return the settings with which a plain sinogram opens.

    They hold a guess at whether its views are rows or columns, and the range of its own angles.
    """
    specimen = _specimen(visitor, name)
    views, degrees = {way: _oriented(specimen.A, way) for way in ORIENTATIONS}, specimen.degrees
    possible = [way for way in views if degrees is None or len(views[way]) == len(degrees)]
    answers: dict[str, Any] = {"sinogram": min(possible, key=lambda way: unevenness(views[way]))}
    if degrees is not None:
        first = math.fmod(degrees.min(), FIRST.high)
        answers |= {"first": round(first, 4), "span": round(angles.span(degrees), 4)}
    return answers


def remarks(visitor: str, s: Tomography) -> list[str]:
    """Say what was guessed about the upload, and which part of it is not used."""
    if s.picture == PHANTOM:
        return []
    specimen, scan = _specimen(visitor, s.picture), measurement(visitor, s)
    notes = list(specimen.notes)
    if not scan and specimen.A.shape[0] != specimen.A.shape[1]:
        notes.append(Remark(Kind.CROPPED, "Only the middle square of the picture is scanned."))
    if scan and (used := min(s.angles, scan.views_within(s.arc))) < len(scan.degrees):
        words = f"The reconstruction uses only {used:,} of the {len(scan.degrees):,} views."
        notes.append(Remark(Kind.VIEWS_UNUSED, words))
    unanswered = (s.first, s.span) == (Tomography.first, Tomography.span)
    if scan and scan.is_plain and specimen.degrees is None and unanswered:
        words = "The views are assumed to be evenly spread over 180°, starting at 0°."
        notes.append(Remark(Kind.ANGLES_ASSUMED, words))
    return notes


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

    # Look for the upload before checking the size, so that a missing upload is reported first.
    grey = None if s.picture == PHANTOM else _specimen(request.visitor, s.picture).A
    sources.checked_name(f"tomography_{s.pixels}_{s.angles}")  # refuses a scan that is too large
    key, rays = _rays(Scanner.even(s.pixels, s.angles, s.arc, fan=s.beam == "fan"), s, request)
    key = (*key, (subject, s.noise, s.seed))
    return key, get(key, simulate, request)


def _specimen(visitor: str, name: str) -> uploads.Specimen:
    if not isinstance(kept := uploads.find(visitor, name), uploads.Specimen):
        raise refusal(
            Kind.IS_A_MATRIX,
            "The upload in this link is a matrix, not a picture. Upload a picture in the sidebar.",
        )
    return kept


def _check_cells(scan: Measurement) -> None:
    if (cells := scan.sinogram.shape[1]) < FEWEST_CELLS:
        raise refusal(
            Kind.TOO_FEW_CELLS,
            f"A view needs at least {FEWEST_CELLS} detector cells, but these views have {cells}. "
            "Check whether a view is a row or a column of your sinogram.",
        )
    if abs(scan.off_centre) > cells / 2 - 1:
        raise refusal(
            Kind.AXIS_OFF_DETECTOR,
            "The axis of rotation is at or beyond the edge of the detector. Under More settings, "
            "set the axis at a cell nearer the middle.",
        )


def _answers(s: Tomography) -> tuple[str, float, float, float, float]:
    """Return a plain sinogram's geometry from the settings, as the last arguments of `_plain`."""
    signed_span = -s.span if s.turn == "clockwise" else s.span
    return s.sinogram, s.first, signed_span, s.shift, s.axis


def _oriented(values: Array, orientation: str) -> Array:
    return values.T if orientation == "columns" else values


# Every frame needs this. An upload's name is a digest of its values, so an entry is never stale.
@lru_cache(maxsize=2)
def _plain(
    visitor: str, name: str, orientation: str, first: float, span: float, shift: float, axis: float
) -> Measurement:
    specimen = _specimen(visitor, name)
    views, own = _oriented(specimen.A, orientation), specimen.degrees
    step: float | Array = span / len(views)
    if own is not None and len(own) == len(views):
        # Keep the spacing of the file's own angles, but start at `first` and stretch to `span`.
        views, gaps = views[np.argsort(own, kind="stable")], np.diff(np.sort(own))
        step = gaps * (step / gaps.mean())
    return parallel_scan(views, first, step, shift, axis - 1 if axis else None)


def _rays(scanner: Scanner, s: Tomography, request: FrameRequest) -> tuple[Key, Rays]:
    views = view_order(s.order, len(scanner.angles), s.seed)
    key = ((scanner, views.tobytes()),)
    return key, get(key, lambda: Rays(scanner, views), request)
