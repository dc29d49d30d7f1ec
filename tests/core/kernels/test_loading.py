"""Numba arrives when it pays, and a run is the same when it does not."""

import os
import subprocess
import sys

import pytest

import kaczmarz_core as kc

RUN = "kc.Problem(kc.gallery.bibd(9, 4)).solve('rk').iterations"
WAIT = "from kaczmarz_core import kernels; kernels.load_in_background().join()"


def printed(*lines, **environment):
    code = "\n".join(["import sys, kaczmarz_core as kc", *lines])
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code],
        env=os.environ | environment, capture_output=True, text=True, check=True, timeout=200,
    )  # fmt: skip
    assert done.stderr == ""
    return done.stdout.split()


def test_a_short_job_does_not_import_numba():
    assert printed(RUN, "print('numba' in sys.modules)") == ["False"]


def test_a_long_job_brings_it_in_without_waiting():
    pytest.importorskip("numba")
    lines = (
        "from kaczmarz_core import kernels",
        "run = kc.Problem(kc.gallery.gaussian(50, 5), noise=1).start('rk', max_iter=10**9)",
        "while not kernels.loading._loader: run.advance(steps=1000)",
        "print(kernels.is_compiled())",
        "kernels.loading._loader.join(); print(kernels.is_compiled())",
    )
    assert printed(*lines) == ["False", "True"]


@pytest.mark.parametrize(
    ("first", "environment"),
    [("sys.modules['numba'] = None", {}), ("", {"NUMBA_DISABLE_JIT": "1"})],
    ids=["absent", "switched off"],
)
def test_without_numba_the_run_is_the_same(first, environment):
    steps = kc.Problem(kc.gallery.bibd(9, 4)).solve("rk").iterations
    found = printed(first, WAIT, f"print(kernels.is_compiled(), {RUN})", **environment)
    assert found == ["False", str(steps)]


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    pytest.importorskip("numba")
    (file := tmp_path / "file").touch()
    found = printed(WAIT, "print(kernels.is_compiled())", NUMBA_CACHE_DIR=str(file / "cache"))
    assert found == ["True"]
