"""Sets of files in memory: read them from archives and folders, zip them, and name them."""

import hashlib
import io
import tarfile
import zipfile
from fnmatch import fnmatchcase
from pathlib import Path

Files = dict[str, bytes]  # by relative path, with forward slashes


def read_folder(folder: Path, *patterns: str) -> Files:
    """Return the files, at any depth, whose names match a pattern and are not hidden."""
    found = (path for pattern in patterns for path in folder.rglob(pattern) if path.is_file())
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}
    return without(files, ".*", "*/.*")


def read_npm(package: bytes) -> Files:
    """Return the files of an npm package."""
    with tarfile.open(fileobj=io.BytesIO(package)) as archive:
        opened = ((member.name, archive.extractfile(member)) for member in archive)
        return {name.removeprefix("package/"): file.read() for name, file in opened if file}


def read_zip(data: bytes) -> Files:
    """Return the files of a zip archive or a wheel."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}


def zipped(files: Files) -> bytes:
    """Return a zip archive whose bytes do not depend on when or where it was made."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def without(files: Files, *patterns: str) -> Files:
    """Leave out the paths that match a pattern. In a pattern, * also matches a slash."""
    return {n: data for n, data in files.items() if not any(fnmatchcase(n, p) for p in patterns)}


def under(folder: str, files: Files) -> Files:
    """Return the same files with a folder's name before their paths."""
    return {f"{folder}/{name}": data for name, data in files.items()}


def digest(files: Files) -> str:
    """Return a short hash, which changes if any path or any content changes."""
    summary = hashlib.sha256()
    for name in sorted(files):
        summary.update(f"{name}\0{len(files[name])}\0".encode() + files[name])
    return summary.hexdigest()[:12]
