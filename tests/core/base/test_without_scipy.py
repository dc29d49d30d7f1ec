"""The library in a process that has only NumPy, as in a browser."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np

from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.matrices import FAMILIES, family_of
from tests.core.base import exercises

ROOT = Path(__file__).parents[3]


def printed(*arguments):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.check_output([sys.executable, "-W", "error", *arguments], env=environment)


def test_numpy_alone_gives_the_same_results():
    alone = pickle.loads(printed(exercises.__file__))
    assert {family_of(name).name for name in alone["gallery"]} == set(FAMILIES)
    for work in ("methods", "gallery", "scans", "files", "large"):
        for key, values in getattr(exercises, work)():
            for found, expected in zip(alone[work][key], values, strict=True):
                rounding = 1e-9 * np.abs(expected).max()
                np.testing.assert_allclose(found, expected, 0, rounding, err_msg=f"{work}: {key}")
    assert alone["peak"] < 60e6
    assert set(alone["refusals"]) == {NeedsAppError}
    assert not [name for name in alone["imports"] if "readers.text" in name or ".binary" in name]


def test_with_scipy_the_stand_in_is_not_imported():
    assert b"standin" not in printed("-c", "import sys, kaczmarz_core; print(*sys.modules)")
