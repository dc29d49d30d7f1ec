"""Read an upload on Tomography, which may be an image, a measured scan or a plain array."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from kaczmarz_core import InputError
from kaczmarz_core.base import Array, dense
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.matrices import Limits, Measurement, may_be_scan, read_scan, readers
from kaczmarz_core.matrices.readers import NO_RHS

from ...state.limits import IN_BROWSER, budget
from ...state.uploads import Specimen
from . import angles
from .pictures import flattened
from .remarks import Kind, Remark, refusal

PICTURE, ARRAY = "Uploaded picture", "Uploaded array"
MOST_ENTRIES = 8_000_000
FEWEST_LABELS = 5  # a line of up to this many numbers may be evenly spaced by chance
# Patterns for the first bytes of a file.
IMAGE = rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|BM.{13}\0\0\0|RIFF....WEBP"
TIFF = rb"II[*+]\0|MM\0[*+]"
UNSUPPORTED = {
    rb"....ftyp(.{4}){0,8}?avi[fs]": "an AVIF picture",
    rb"....ftyp(hei[cmsx]|hev[cmsx]|m[is]f1)": "a HEIC picture (the format of iPhones)",
    rb"....ftypcrx |FUJIFILMCCD|IIRO|IIU\0": "a camera's raw file",
    rb"....ftyp": "a video",
    rb"\xff\x0a|....JXL ": "a JPEG XL picture",
    rb"\xff\x4f\xff\x51|....jP  ": "a JPEG 2000 picture",
    rb".{128}DICM": "a DICOM file",
    rb"8BPS": "a Photoshop file",
    rb"%PDF": "a PDF document",
    rb".{0,3}\s*(<[?!].*)?<svg": "an SVG drawing",
}
DAMAGED = {
    TIFF: "This TIFF is damaged or incomplete, or is of a rare kind such as 64-bit.",
    IMAGE: "This picture is damaged or incomplete.",
}
SINOGRAM_FORMATS = ".npy" if IN_BROWSER else "a 32-bit TIFF or as .npy"
SAVE_AS = (
    "Save a picture as JPEG or PNG, or upload a screenshot of it. Save a sinogram as "
    f"{SINOGRAM_FORMATS}, because JPEG and PNG do not keep its exact values."
)
SAVE_NUMBERS = "Save only the sinogram's numbers, with numpy.save or as CSV without headings."


def read(data: bytes | Array, name: str = "") -> Specimen:
    """Return what a file holds, with notes on what was guessed or left out.

    If the browser has already decoded an image, `data` holds each pixel's grey value and opacity.
    """
    if not isinstance(data, bytes):
        return Specimen(PICTURE, flattened(data[..., 0], data[..., 1]))
    if picture := _image(data):
        return picture
    if may_be_scan(data):
        try:
            return of_scan(read_scan(data, budget().matrices))
        except InputError:
            # A file with `parameters` was meant as a scan. Any other may be a plain sinogram.
            if any("parameters" in variable.split(".") for variable in _variables(data)):
                raise
    return _plain_sinogram(data, name)


def _plain_sinogram(data: bytes, name: str) -> Specimen:
    """Read a file of numbers as a sinogram, with its angles if the file has them."""
    limits = budget().matrices
    limits = replace(limits, dense_entries=min(limits.dense_entries, MOST_ENTRIES))
    try:
        loaded = _array(data, name, limits)
    except InputError as error:
        cause = _without_options(readers.Note.of(error))
        words = f"This file is not a picture, and cannot be read as a sinogram. {cause}"
        error_type = NeedsAppError if isinstance(error, NeedsAppError) else InputError
        raise error_type(Remark(Kind.UNREADABLE, words)) from None
    rows, columns = loaded.A.shape
    if rows * columns > limits.dense_entries:  # the reader allows a sparse matrix to be larger
        words = (
            f"This array has over {limits.dense_entries:,} entries, counting the zeros, which is "
            "too many for a sinogram. Save fewer views or fewer cells."
        )
        error_type = limits.error if rows * columns <= MOST_ENTRIES else InputError
        raise error_type(Remark(Kind.TOO_LARGE, words))
    sinogram = _without_labels(dense(loaded.A))
    doubts = [_without_options(note) for note in loaded.notes if note.doubtful]
    doubts += loaded.notes_of(readers.Kind.EMPTY_COLUMNS)  # a view may be missing
    notes = [Remark(Kind.DOUBTFUL_READING, doubt) for doubt in doubts]
    sinogram = replace(sinogram, notes=(*sinogram.notes, *notes))
    return _with_other_variables(sinogram, data, list(loaded.skipped))


def _without_options(note: readers.Note) -> str:
    """Word a reader's note. This page has no reader's options, so replace advice to set one."""
    return f"{note.statement} {SAVE_NUMBERS}" if note.advice else note.statement


def _with_other_variables(sinogram: Specimen, data: bytes, others: list[str]) -> Specimen:
    """Take the angles from one of the file's other variables, and note that the rest are unused."""
    if len(named := list(filter(angles.NAME.fullmatch, others))) == 1:
        with suppress(InputError):
            found = readers.read(data, limits=budget().matrices, variable=named[0], rhs=NO_RHS)
            sinogram = angles.given_to(sinogram, dense(found.A), readers.listed(named))
            others.remove(named[0])
    if not others:
        return sinogram
    words = f"The file also holds {readers.listed(others)}, which the page does not use."
    unused = Remark(Kind.VARIABLES_UNUSED, words)
    return replace(sinogram, notes=(*sinogram.notes, unused))


def of_scan(scan: Measurement) -> Specimen:
    """Return a measured scan in the form in which uploads are stored."""
    return Specimen("Measured scan", scan.sinogram, None, scan)


def of_array(values: Array) -> Specimen:
    """Check that an array can be a sinogram, and return it in the form in which uploads are stored.

    Its values are scaled to at most 1, and kept in single precision to fit a browser tab's storage.
    """
    if np.iscomplexobj(values):
        raise refusal(Kind.COMPLEX, "The array is complex, but a sinogram must hold real numbers.")
    if min(values.shape) == 1:
        raise refusal(
            Kind.ONE_LINE,
            "The array has only one row or column. A sinogram needs a row or column for each view.",
        )
    if values.max() <= 0 or (values / abs(values).max()).mean() < 0:
        raise refusal(
            Kind.NEGATIVE,
            "The array is zero or mostly negative. A sinogram must hold −log(I/I₀), which is "
            "positive where a ray crosses the object. Check the sign of your values.",
        )
    return Specimen(ARRAY, (values / abs(values).max()).astype(np.float32), is_array=True)


def _image(data: bytes) -> Specimen | None:
    """Return the picture in grey, or None if the file is not an image."""

    def begins(start: bytes) -> bool:
        return bool(re.match(start, data[:1000], re.DOTALL))

    if IN_BROWSER and begins(TIFF):
        words = f"This browser cannot open a TIFF, but the app can. {SAVE_AS}"
        raise NeedsAppError(Remark(Kind.UNSUPPORTED_FORMAT, words))
    if not IN_BROWSER and (begins(IMAGE) or begins(TIFF)):
        from . import decoding  # a browser has no Pillow

        if (grey := decoding.grey(data)) is not None:
            return Specimen(PICTURE, grey, notes=decoding.left_out(data))
    for start, description in UNSUPPORTED.items():
        if begins(start):
            words = f"This file is {description}, which the page cannot read. {SAVE_AS}"
            raise refusal(Kind.UNSUPPORTED_FORMAT, words)
    for start, cause in DAMAGED.items():
        if begins(start):
            raise refusal(Kind.DAMAGED_IMAGE, f"{cause} {SAVE_AS}")
    return None


def _without_labels(values: Array) -> Specimen:
    """Remove a first row or column of evenly spaced numbers. If they are the angles, use them."""
    lines = {}
    for line in ("row", "column"):
        first = values[0].real / (abs(values[0]).max() or 1)
        steps = np.diff(first[1:])  # the corner may belong to the other labels
        if min(values.shape) > FEWEST_LABELS and np.ptp(steps) < 0.02 * abs(steps.mean()):
            lines[line], values = values[0].real, values[1:]
        values = values.T
    sinogram = of_array(values)
    for line, labels in lines.items():
        views = sinogram.A.T if line == "row" else sinogram.A
        without_corner = labels[-len(views) :]
        if angles.are_angles(without_corner, views):
            sinogram = angles.given_to(sinogram, without_corner, f"the first {line}")
        else:
            words = (
                f"The first {line} is left out, because its numbers are evenly spaced like labels."
            )
            note = Remark(Kind.LABELS_REMOVED, words)
            sinogram = replace(sinogram, notes=(*sinogram.notes, note))
    return sinogram


def _variables(data: bytes) -> list[str]:
    """Return the names of a MATLAB file's variables.

    The reader lists them in its error when it is asked for a variable that does not exist.
    """
    try:
        readers.read(data, limits=budget().matrices, variable="")
    except readers.AmbiguousError as question:
        return list(question.choices)
    return []


def _array(data: bytes, name: str, limits: Limits, **options: str) -> readers.Loaded:
    """Read a file's only matrix, or the one whose name says that it is the sinogram."""
    try:
        return readers.read(data, name, limits=limits, rhs=NO_RHS, **options)
    except readers.AmbiguousError as question:
        named = [choice for choice in question.choices if "sino" in choice.lower()]
        # A line of labels is read as data, and then left out by `_without_labels`.
        answers = ["no"] if question.option in {"header", "index"} else named
        if question.option not in options and len(answers) == 1:
            return _array(data, name, limits, **options, **{question.option: answers[0]})
        raise InputError(f"{question.cause} {SAVE_NUMBERS}") from None
