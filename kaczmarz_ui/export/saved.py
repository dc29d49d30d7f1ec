"""The saved-experiment file: a zip of experiment.json and, for an upload, A and b."""

import io
import json
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from kaczmarz_core import InputError
from kaczmarz_core.base import Matrix, as_vector, is_sparse, save_npz
from kaczmarz_core.matrices import readers
from kaczmarz_core.matrices.readers import open_zip, unzip

from ..state import uploads
from ..state.limits import budget
from ..state.settings import Experiment
from ..text import stem

# Every released version must keep opening. tests/ui/export/saved has a file of each.
FORMAT = 1
MANIFEST = "experiment.json"
MANIFEST_BYTES = 100_000
NEWER = "This experiment was saved by a newer version of Kaczmarz Lab. Upgrade to open it."
UNREADABLE = (
    "This file is not a saved experiment, or it is damaged. Choose a file that ends in .kaczmarz. "
    "To upload a matrix, use “Your own”."
)


def file_name(settings: Experiment) -> str:
    """Return the name that the download gets."""
    return f"{stem(settings.file_name)}.kaczmarz"


def save(settings: Experiment, visitor: str) -> bytes:
    """Write every setting, defaults included, and the matrix if it is the visitor's own."""
    manifest: dict[str, Any] = {"format": FORMAT, "settings": settings.query(everything=True)}
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        if uploads.NAME.fullmatch(settings.matrix):
            source = uploads.find(visitor, settings.matrix)
            manifest["title"] = source.title
            archive.writestr(*_packed("A", source.A))
            if source.b is not None:
                archive.writestr(*_packed("b", source.b))
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return data.getvalue()


def restore(data: bytes, visitor: str) -> Experiment:
    """Open a saved experiment, and keep its matrix as an upload of the visitor.

    If any part of it cannot be used, raise `InputError`.
    """
    try:
        with open_zip(data) as archive:
            manifest = json.loads(_member(archive, MANIFEST, MANIFEST_BYTES))
            if manifest["format"] > FORMAT:
                raise InputError(NEWER)
            query = {name: list(map(str, texts)) for name, texts in manifest["settings"].items()}
            settings, problems = Experiment().updated(query)
            if problems:
                raise InputError(f"The saved experiment cannot be run here. {problems[0]}")
            if not uploads.NAME.fullmatch(settings.matrix):
                return settings
            source = _source(archive, str(manifest["title"]))
    except (InputError, MemoryError):
        raise
    except Exception:  # on bad bytes, the zip and JSON readers can raise any exception
        raise InputError(UNREADABLE) from None
    return replace(settings, matrix=uploads.keep(visitor, source))


def _packed(name: str, array: Matrix) -> tuple[str, memoryview]:
    member = io.BytesIO()
    if is_sparse(array):
        save_npz(member, array)
        return f"{name}.npz", member.getbuffer()
    np.save(member, array)
    return f"{name}.npy", member.getbuffer()


def _source(archive: zipfile.ZipFile, title: str) -> uploads.Source:
    limits, names = budget().matrices, archive.namelist()
    name = "A.npz" if "A.npz" in names else "A.npy"
    A = readers.read(_member(archive, name, limits.file_bytes), limits=limits).A
    if "b.npy" not in names:
        return uploads.Source(title, A)
    b = readers.read_vector(_member(archive, "b.npy", limits.file_bytes), limits=limits)
    return uploads.Source(title, A, as_vector(b, "b", A.shape[0], "row"))


def _member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytes:
    entry = archive.getinfo(name)
    if entry.file_size > most_bytes:
        raise InputError(
            f"{name} in the saved experiment is larger than the limit of {most_bytes:,} bytes."
        )
    return unzip(archive, entry)
