"""Put the site's files together.

Apart from the HTML pages, the files are in two folders: `python-…` for Pyodide and NumPy, and
`lab-…` for the rest. Each folder's name ends in a hash of its contents, so a browser never has to
fetch the same file twice.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from kaczmarz_core.base import progress

from ..paths import STATIC
from ..screens.lessons import course
from . import bytecode, downloads, folder, licences, pages, sources
from .archives import Files, digest, read_folder, read_npm, read_zip, under, without, zipped

UNUSED_STATIC = """
    *.html app/loader.js app/parts.js app/rule.js app/typed.js class/* export/* site/offline.js
"""
FETCHED_BY_WORKER = (".wasm", ".zip")


@dataclass(frozen=True)
class Built:
    """How large the site is, and what the lecturer should know about it."""

    size: int
    warnings: list[str]


def build(target: Path, lessons: list[Path]) -> Built:
    """Write the site, with the lecturer's lessons after ours, or raise `InputError`."""
    course.load(lessons)  # report a mistake in the lessons before anything is downloaded
    folder.own_files(target)  # and refuse a folder that holds other files
    progress.report("Computing the first figures")
    first, warnings = pages.first_answers(lessons)
    downloads.fetch()
    pyodide, plotly = read_npm(downloads.PYODIDE.read()), read_npm(downloads.PLOTLY.read())
    wheel = downloads.numpy()
    numpy = read_zip(wheel.read())
    own = {f"lessons/{place}.toml": path.read_bytes() for place, path in enumerate(lessons, 1)}
    archives, why_no_bytecode = _archives(
        stdlib=sources.standard_library(pyodide),
        numpy=sources.numpy(numpy),
        lab=sources.lab() | own,
    )
    if why_no_bytecode:
        warnings.append(f"The site has no bytecode, and will start more slowly: {why_no_bytecode}.")

    runtime = _runtime(pyodide) | {f"{name}.zip": archives[name] for name in ("stdlib", "numpy")}
    runtime_name = f"python-{digest(runtime)}"
    lab = under("static", without(read_folder(STATIC, "*"), *UNUSED_STATIC.split()))
    lab |= under("first", first)
    lab |= {"plotly.min.js": plotly["plotly-cartesian.min.js"], "lab.zip": archives["lab"]}
    sizes = {n: len(data) for n, data in (runtime | lab).items() if n.endswith(FETCHED_BY_WORKER)}
    lock = json.loads(pyodide["pyodide-lock.json"]) | {"packages": {}}
    contents = {"runtime": runtime_name, "sizes": sizes, "lessons": list(own), "lock": lock}
    lab["python.json"] = json.dumps(contents).encode()
    lab_name = f"lab-{digest(lab)}"

    texts = pages.documents(lab_name)
    texts["licences/index.html"] = licences.page(wheel.version, numpy, plotly)
    documents = {name: text.encode() for name, text in texts.items()}
    files = under(runtime_name, runtime) | under(lab_name, lab) | documents
    files |= {"offline.js": service_worker(files, lab_name, list(documents)), ".nojekyll": b""}
    folder.replace(target, files)
    return Built(sum(map(len, files.values())), warnings)


def _archives(**python: Files) -> tuple[Files, str]:
    try:
        return {name: bytecode.compiled(name, files) for name, files in python.items()}, ""
    except bytecode.CannotCompileError as reason:
        return {name: zipped(files) for name, files in python.items()}, str(reason)


def _runtime(pyodide: Files) -> Files:
    """Return Pyodide's files.

    Its modules are renamed from .mjs to .js, because some hosts serve .mjs files with a type that
    browsers refuse to run.
    """
    modules = {f"{name}.js": pyodide[f"{name}.mjs"] for name in ("pyodide", "pyodide.asm")}
    return modules | {"pyodide.asm.wasm": pyodide["pyodide.asm.wasm"]}


def service_worker(files: Files, lab: str, documents: list[str]) -> bytes:
    """Return offline.js, which caches these files. Its text changes if any of them changes."""
    source = (STATIC / "site/offline.js").read_bytes()
    assets = sorted(files.keys() - documents)
    about = {"id": digest(files | {"": source}), "lab": lab, "pages": documents, "assets": assets}
    return source.replace(b'"BUILD"', json.dumps(json.dumps(about)).encode())
