"""Write the site's folder, without touching any file that an earlier build did not write."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kaczmarz_core import InputError

from .archives import Files

MANIFEST = "kaczmarz-lab-site.json"  # lists the files that were written
PARTIAL = ".kaczmarz-lab-partial"


def own_files(folder: Path) -> set[str]:
    """Return the files that an earlier build wrote. Raise `InputError` for any other folder."""
    with _reporting(folder):
        if not os.path.lexists(folder):
            return set()
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder. Name a new or empty folder.")
        if all(path.name == PARTIAL for path in folder.iterdir()):
            return set()
        with suppress(FileNotFoundError, ValueError):
            match json.loads((folder / MANIFEST).read_bytes()):
                case {"files": list(names)} if all(_is_inside(folder, name) for name in names):
                    return set(names)
    raise InputError(
        f"{folder} has files in it, and is not a site that this command wrote. "
        "Name a new or empty folder."
    )


def replace(folder: Path, files: Files) -> None:
    """Replace the site. Files go to a temporary folder first, and are then moved in order."""
    old, partial = own_files(folder), folder / PARTIAL
    with _reporting(folder):
        for name in files:
            if obstacle := _obstacle(folder, name, old):
                raise InputError(f"The site must write a file at {obstacle}. Move what is there.")
        try:
            # Until the end, the manifest lists the files of both builds. If this build is
            # interrupted, the next build then knows that it may delete them all.
            put(partial, files | {"both": _manifest({*old, *files}), "new": _manifest(files)})
            (partial / "both").replace(folder / MANIFEST)
            for name in files:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (partial / name).replace(folder / name)
            for name in old - files.keys():
                _remove(folder, name)
            (partial / "new").replace(folder / MANIFEST)
        finally:
            shutil.rmtree(partial, ignore_errors=True)


def put(folder: Path, files: Files) -> None:
    """Write files, and the folders that they need."""
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def _manifest(names: Iterable[str]) -> bytes:
    return json.dumps({"files": sorted(names)}, indent=1).encode()


def _is_inside(folder: Path, name: object) -> bool:
    return isinstance(name, str) and folder.resolve() in (folder / name).resolve().parents


def _obstacle(folder: Path, name: str, old: set[str]) -> Path | None:
    """Return anything that is not the site's and is where a file or its folders must go."""
    path = folder / name
    if path.is_dir() or (os.path.lexists(path) and name not in old):
        return path
    parents = (folder / parent for parent in Path(name).parents[:-1])
    return next((parent for parent in parents if parent.is_symlink() or parent.is_file()), None)


def _remove(folder: Path, name: str) -> None:
    (folder / name).unlink(missing_ok=True)
    with suppress(OSError):  # it stops at the first folder that is not empty
        for parent in Path(name).parents[:-1]:
            (folder / parent).rmdir()


@contextmanager
def _reporting(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Could not write to {folder}: {error.strerror}. Choose another folder."
        ) from None
