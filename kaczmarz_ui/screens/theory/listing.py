"""Find the source code of a rule or a step, in the app and on the site.

The site carries our Python as bytecode, from which `inspect.getsource` cannot get any text. So it
also carries a text copy of each module that defines a rule or a step.
"""

import ast
import sys
from functools import cache
from pathlib import Path
from typing import Any

from kaczmarz_core.methods import METHODS, Part

COPY_SUFFIX = ".py.txt"  # A file that ended in .py would be compiled and then deleted.


def source_of(part: Part[Any]) -> str:
    """Return the function that defines a rule or a step, without its decorator and docstring."""
    lines = _module_text(part.function.__module__).splitlines()
    definition = _definitions(part.function.__module__)[part.function.__name__]
    if ast.get_docstring(definition) is None:
        return "\n".join(lines[definition.lineno - 1 : definition.end_lineno])
    docstring = definition.body[0]
    signature = lines[definition.lineno - 1 : docstring.lineno - 1]
    return "\n".join([*signature, *lines[docstring.end_lineno : definition.end_lineno]])


def shipped_sources() -> dict[str, bytes]:
    """Return the text copies that the site must carry, by their paths in its archive."""
    parts = [part for method in METHODS.values() for part in (method.rule, method.step)]
    modules = sorted({part.function.__module__ for part in parts})
    return {name.replace(".", "/") + COPY_SUFFIX: _module_text(name).encode() for name in modules}


@cache
def _module_text(module: str) -> str:
    loaded_from = Path(str(sys.modules[module].__file__))
    path = loaded_from if loaded_from.suffix == ".py" else loaded_from.with_suffix(COPY_SUFFIX)
    return path.read_text("utf-8")


@cache
def _definitions(module: str) -> dict[str, ast.FunctionDef]:
    statements = ast.parse(_module_text(module)).body
    return {node.name: node for node in statements if isinstance(node, ast.FunctionDef)}
