"""Choose the Python files that go into the site."""

import re
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from ..paths import PACKAGE
from ..screens.theory.listing import shipped_sources
from .archives import Files, read_folder, read_zip, under, without

# The folder of each distribution. All of them work without their compiled parts.
LIBRARIES = {
    "charset-normalizer": "charset_normalizer",
    "latex2mathml": "latex2mathml",
    "markdown-it-py": "markdown_it",
    "mdit-py-plugins": "mdit_py_plugins",
    "mdurl": "mdurl",
    "segno": "segno",
    "tomlkit": "tomlkit",
}
UNUSED_OURS = "__main__.py cli.py commands/* publishing/* serving/* site/*"
UNUSED_LIBRARIES = "*/__main__.py */cli.py */cli/*"
OTHER_PLUGINS = re.compile(r"mdit_py_plugins/(?!dollarmath/)\w+/")
NEEDS_SERVER = re.compile(rb"^(from|import) (streamlit|starlette)\b", re.MULTILINE)
UNUSED_NUMPY = """
    */tests/* *_tests.* */_simd.* */_examples/* */_pyinstaller/* */f2py/* */testing/* */conftest.py
"""
UNUSED_STANDARD = """
    __phello__/* _pyrepl/* multiprocessing/* site-packages/* sqlite3/* unittest/* wsgiref/* xmlrpc/*
    bdb.py doctest.py ftplib.py imaplib.py mailbox.py optparse.py pdb.py pickletools.py poplib.py
    smtplib.py
"""


def lab() -> Files:
    """Return our packages and their libraries, without what needs a server or a terminal."""
    ui = without(read_folder(PACKAGE, "*.py", "*.toml"), *UNUSED_OURS.split())
    files = under(
        "kaczmarz_ui", {n: code for n, code in ui.items() if not NEEDS_SERVER.search(code)}
    )
    files |= shipped_sources()
    for package in ("kaczmarz_core", *LIBRARIES.values()):
        found = under(package, read_folder(_folder(package), "*.py", "*.txt"))
        files |= without(found, *UNUSED_LIBRARIES.split())
    for name in LIBRARIES:  # some look up their own version
        version = metadata.version(name)
        about = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
        files[f"{name.replace('-', '_')}-{version}.dist-info/METADATA"] = about.encode()
    return {name: data for name, data in files.items() if not OTHER_PLUGINS.match(name)}


def numpy(wheel: Files) -> Files:
    """Return NumPy's modules, without those for testing NumPy or for building extensions."""
    modules = {name: data for name, data in wheel.items() if name.endswith((".py", ".so"))}
    return without(modules, *UNUSED_NUMPY.split())


def standard_library(pyodide: Files) -> Files:
    """Return Python's standard library, without some large parts that no page uses."""
    return without(read_zip(pyodide["python_stdlib.zip"]), *UNUSED_STANDARD.split())


def _folder(package: str) -> Path:
    spec = find_spec(package)
    assert spec
    assert spec.origin
    return Path(spec.origin).parent
