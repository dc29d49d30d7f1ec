"""The Tomography page's controls and explanations."""

from dataclasses import replace
from functools import partial
from typing import Any

from kaczmarz_core import InputError
from kaczmarz_core.base import Array, Parameter, counted
from kaczmarz_core.matrices import Measurement

from ...forms.controls import (
    Button,
    Control,
    File,
    Fold,
    Note,
    Number,
    Row,
    Toggle,
    choice,
    number,
    setting,
    toggle,
)
from ...forms.methods import method_picker
from ...forms.page import Live, Page
from ...state import uploads
from ...state.limits import MB, budget
from ...state.session import Session
from ...state.settings import SEED
from . import answers, files, pictures, scans
from .settings import (
    ANGLES,
    ARC,
    BEAMS,
    FOR_A_PICTURE,
    FOR_A_SCAN,
    FOR_A_SINOGRAM,
    NOISE,
    PHANTOM,
    PIXELS,
    SHOW,
    SWITCHES,
    UNANSWERED,
    Tomography,
)

MOST_FILE_BYTES = 30 * MB
RAYS = (
    "Each ray gives one equation. Multiply the ray's length in each pixel by that pixel's value, "
    "and add up: the sum is what the detector measured."
)
SIMULATED = (
    "With noise, the error usually falls at first and may then rise again. The discrepancy "
    "principle stops a run once the residual is as small as the noise. Late in a run, a greedy "
    "rule may keep choosing the short rays that cross the corners, because a little noise gives a "
    "short ray a large score."
)
MEASURED = (
    "A measured scan has no true picture, so the curves show the residual. A smaller residual does "
    "not always mean a better picture. An edge of the object is smeared if no ray runs along it."
)
NONNEGATIVE = (
    "Sets negative pixels to zero during the run, in the methods that allow it. Real pixels are "
    "never negative, because matter can only weaken a ray."
)
FBP = (
    "Also shows filtered back projection. This direct method sharpens each view with a ramp "
    "filter, smears the view back across the picture, and adds up the results."
)
FAVOURED = (
    "These data were simulated with the same A that the iterative methods use. This gives those "
    "methods an advantage over FBP."
)


def page(session: Session[Tomography], visitor: str) -> Page:
    """Describe the page."""
    s = session.settings
    measured = scans.measurement(visitor, s)
    plain = measured is not None and measured.is_plain
    views = _up_to(session, ANGLES, measured.views_within(s.arc) if measured else ANGLES.high)
    back = Button("Back to the phantom", partial(_open, session, visitor, PHANTOM), name="phantom")
    about = "The rays of one view are parallel, or fan out from one point as in a real scanner."
    beam = choice(session, "beam", "Beam", BEAMS, about)
    arc = _up_to(session, ARC, scans.extent(measured)["arc"] if measured else ARC.high)
    rare: list[Control] = [arc] if measured else [beam, arc]
    if measured and plain:
        rare += answers.axis_controls(session, measured)
    sidebar = [
        *method_picker(session, most=4, own=False),
        Row([setting(session, PIXELS), views]),
        _about(measured) if measured else setting(session, NOISE),
        toggle(session, "nonnegative", "No negative values", NONNEGATIVE),
        toggle(session, "fbp", "Back projection (FBP)", FBP),
        _file(session, visitor),
    ]
    if s.picture != PHANTOM:
        if plain or not measured:
            sidebar.append(_kind(session, visitor))
        sidebar.append(back)
    sidebar.append(Fold("More settings", [*rare, setting(session, SEED)]))
    switches = list(SWITCHES)
    if measured:
        switches.remove(SHOW)  # there is no true picture to show
    above = _conversions(session, visitor, measured) if measured else []
    if measured and plain:
        above.insert(0, answers.questions(session, len(measured.degrees)))
    words = [MEASURED if measured else SIMULATED]
    if s.fbp == "yes" and not measured:
        words.append(FAVOURED)
    return Page(
        sidebar,
        Live("tomography", s.chosen, s.sliders, switches, player=True, inspect=True),
        above=above,
        below=[Note(" ".join([RAYS, *words]), "caption")],
    )


def _about(scan: Measurement) -> Note:
    views = counted(len(scan.degrees), "view")
    if not scan.is_plain:
        return Note(f"The scan has {views} over {scan.arc:.4g}°.", "caption")
    (low, high), axis = scan.degrees[[0, -1]], answers.about_the_axis(scan)
    return Note(f"The sinogram has {views}, from {low:.4g}° to {high:.4g}°. {axis}", "caption")


def _up_to(session: Session[Tomography], parameter: Parameter, most: float) -> Number:
    """Return a box for a setting that is limited to `most`, even if the link asks for more."""
    name, most = parameter.name, min(most, parameter.high)
    shown = min(getattr(session.settings, name), most)
    return number(replace(parameter, high=most), shown, lambda n: session.read({name: [str(n)]}))


def _file(session: Session[Tomography], visitor: str) -> File:
    def take(file: tuple[str, bytes | Array]) -> None:
        try:
            specimen = files.read(file[1], file[0])
        except InputError as error:
            session.warn(error)
            return
        _open(session, visitor, uploads.keep(visitor, specimen), specimen.is_array)
        if specimen.notes:
            session.warn(" ".join(specimen.notes))

    about = (
        "Upload a picture, and the page scans its middle square in grey. Or upload a sinogram from "
        "a parallel beam, as an image or an array (.npy, .npz, .mat, CSV). Or upload a measured "
        "scan, as a .mat file like those of the Helsinki Tomography Challenge 2022 "
        "(doi:10.5281/zenodo.6984868)."
    )
    most = min(MOST_FILE_BYTES, budget().matrices.file_bytes)
    pixels = pictures.MOST_KEPT, pictures.REDUCED_TO
    return File("Your picture, sinogram or scan", about, None, take, most, pixels, name="picture")


def _kind(session: Session[Tomography], visitor: str) -> Toggle:
    """Return the switch that says whether an uploaded image or array is a sinogram."""
    s = session.settings
    about = "Treats your upload as measurements to reconstruct from, not as a picture to scan."
    changed = partial(_open, session, visitor, s.picture)
    return Toggle("It is a sinogram", about, s.sinogram != "no", changed, name="is sinogram")


def _open(session: Session[Tomography], visitor: str, name: str, sinogram: bool = False) -> None:
    """Open the phantom or an upload, and forget the geometry of any earlier sinogram."""
    guess = scans.first_answers(visitor, name) if sinogram else {}
    _switch(session, visitor, picture=name, **UNANSWERED | guess)


def _switch(session: Session[Tomography], visitor: str, **changes: Any) -> None:
    """Change the picture or scan, along with the settings that should suit the new kind of data."""
    s = session.settings
    old, new = scans.measurement(visitor, s), scans.measurement(visitor, replace(s, **changes))
    if new and not old:
        changes |= FOR_A_SCAN
    if old and not new:
        changes |= FOR_A_PICTURE
    if new:
        changes |= FOR_A_SINOGRAM if new.is_plain else scans.extent(new)
    session.change(**changes)


def _conversions(session: Session[Tomography], visitor: str, scan: Measurement) -> list[Control]:
    """Return a warning for each unit that looks wrong, beside a button that converts the scan."""

    def convert(doubt: scans.Doubt) -> None:
        _switch(session, visitor, picture=scans.converted(visitor, session.settings, doubt))

    rows: list[Control] = []
    for doubt in scans.doubts(scan):
        button = Button(doubt.action, partial(convert, doubt), name=f"convert {doubt.name}")
        rows.append(Row([Note(doubt.cause, "warning"), button]))
    return rows
