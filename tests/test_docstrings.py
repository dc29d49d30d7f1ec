"""Every public function and class describes its arguments, and has an example that runs."""

import doctest
import inspect
import re
from dataclasses import fields, is_dataclass
from enum import Enum

import numpy as np
import pytest
import scipy.io

import kaczmarz_core as kc
import kaczmarz_ui
from kaczmarz_core.matrices import FAMILIES
from kaczmarz_core.methods import Method
from kaczmarz_core.studies.comparison import Comparison
from kaczmarz_core.studies.series import Results

# The collection's matrices that examples name. Random ones of their shapes stand in for them.
COLLECTION = {"HB/ash608": (608, 188), "HB/well1033": (1033, 320)}


def public_callables():
    modules = kc, kc.gallery, kc.suitesparse, kaczmarz_ui
    offered = [getattr(module, name) for module in modules for name in module.__all__]
    for item in filter(callable, [*offered, Method, Comparison, Results]):
        yield item
        if inspect.isclass(item):
            own = (value for name, value in vars(item).items() if not name.startswith("_"))
            yield from filter(inspect.isfunction, own)


PUBLIC = pytest.mark.parametrize(
    "item", list(public_callables()), ids=lambda f: f"{f.__module__}.{f.__qualname__}"
)


def described(item, heading):
    """Return the names that a section of the docstring lists."""
    section = inspect.getdoc(item).partition(f"\n{heading}:\n")[2].partition("\n\n")[0]
    entries = re.findall(r"(?m)^    (\w[\w, ]*): \S", section)
    return {name for entry in entries for name in entry.split(", ")}


@PUBLIC
def test_arguments_and_results_are_described(item):
    if is_dataclass(item):
        assert described(item, "Attributes") == {f.name for f in fields(item) if f.name[0] != "_"}
    elif inspect.isclass(item) and issubclass(item, Enum):
        assert described(item, "Attributes") == set(item.__members__)
    elif item not in (kc.InputError, kc.Solver):  # users get these, and do not make them
        signature = inspect.signature(item)
        assert described(item, "Args") == set(signature.parameters) - {"self"}
        if signature.return_annotation is not None:
            assert re.search(r"\AReturn |\nReturns:\n", inspect.getdoc(item))


@PUBLIC
def test_the_example_runs(item, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("KACZMARZ_DATA", str(tmp_path))
    for name, (m, n) in COLLECTION.items():
        if name in item.__doc__:
            (path := tmp_path / f"suitesparse/mat/{name}.mat").parent.mkdir(parents=True)
            A = kc.gallery.sparse_random(m, n)
            scipy.io.savemat(path, {"Problem": {"A": A, "b": np.ones((m, 1))}})
    names = {"kc": kc, "np": np}
    example = doctest.DocTestParser().get_doctest(item.__doc__, names, item.__qualname__, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted
    assert not failed


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_a_caption_is_the_first_paragraph_of_its_docstring(family):
    assert family.lesson == inspect.getdoc(family.make).partition("\n\n")[0]
