"""The scan that the settings name: simulated from a picture, or measured and uploaded."""

from contextlib import suppress

from kaczmarz_core import InputError
from kaczmarz_core.matrices import Measurement, Scanner, may_be_scan, phantom, read_scan
from kaczmarz_core.studies.tomography import Rays, Scan, view_order

from ...compute.bench import get
from ...compute.frames import Ask
from ...compute.store import Key
from ...state import sources, uploads
from ...state.limits import budget
from . import pictures
from .settings import PHANTOM, Tomography


def keep(visitor: str, data: bytes) -> str:
    """Store a picture or a measured scan, and return its name in links."""
    if not may_be_scan(data):
        return pictures.keep(visitor, data)
    found = read_scan(data, budget().matrices)
    return uploads.keep(visitor, uploads.Specimen("Measured scan", found.sinogram, None, found))


def measurement(visitor: str, name: str) -> Measurement | None:
    """Return the measured scan of that name, if the visitor has one."""
    with suppress(InputError):
        if isinstance(kept := uploads.find(visitor, name), uploads.Specimen):
            return kept.measurement
    return None


def find(s: Tomography, ask: Ask) -> tuple[Key, Scan]:
    """Return the scan and its key in the store, or raise `PendingError`."""
    subject = s.picture, sources.owner(s.picture, ask.visitor)
    if measured := measurement(ask.visitor, s.picture):
        binning = subject, s.pixels, s.angles, s.arc
        scanner, sinogram = get(
            (binning,), lambda: measured.binned(s.pixels, s.angles, s.arc, budget().matrices), ask
        )
        key, rays = _rays(scanner, s, ask)
        key = (*key, binning)
        return key, get(key, lambda: Scan(rays, sinogram), ask)

    def simulate() -> Scan:
        own = s.picture != PHANTOM
        picture = pictures.find(ask.visitor, s.picture, s.pixels) if own else phantom(s.pixels)
        return Scan.simulated(rays, picture, s.noise, s.seed)

    if s.picture != PHANTOM:
        uploads.find(ask.visitor, s.picture)  # a scan that is gone is not also too large
    sources.checked_name(f"tomography_{s.pixels}_{s.angles}")  # within the size limits
    key, rays = _rays(Scanner.even(s.pixels, s.angles, s.arc, fan=s.beam == "fan"), s, ask)
    key = (*key, (subject, s.noise, s.seed))
    return key, get(key, simulate, ask)


def _rays(scanner: Scanner, s: Tomography, ask: Ask) -> tuple[Key, Rays]:
    views = view_order(s.order, len(scanner.angles), s.seed)
    key = ((scanner, views.tobytes()),)
    return key, get(key, lambda: Rays(scanner, views), ask)
