import ast
import re
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


def test_every_package_that_is_imported_is_declared():
    own = ("kaczmarz_core", "kaczmarz_ui", "pages")
    files = [path for folder in own for path in (ROOT / folder).rglob("*.py")]
    modules = {name.partition(".")[0] for path in files for name in imported(path)}
    providers = packages_distributions()
    needed = {providers[name][0] for name in modules - {*own, *sys.stdlib_module_names}}
    declared = re.findall(r"^[\w-]+", (ROOT / "requirements.txt").read_text(), re.MULTILINE)
    assert {name.lower().replace("_", "-") for name in needed} <= set(declared)
