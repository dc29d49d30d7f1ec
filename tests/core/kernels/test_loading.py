"""Numba arrives when it pays, and a run is the same when it does not."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

import kaczmarz_core as kc
from kaczmarz_core.kernels import cache, loading

RUN = "kc.Problem(kc.gallery.bibd(9, 4)).solve('rk').iterations"
WAIT = "from kaczmarz_core import kernels; kernels.load_in_background().join()"
# The real kernels take many seconds to compile. Tests of the cache use this one in their place.
SMALL_KERNEL = """
def first(x: Vector) -> float:
    return x[0]

KERNELS = (first,)
"""
USE_THE_SMALL_KERNEL = (
    "import subprocess, numpy; call = subprocess.call",  # print the exit code of each child
    "subprocess.call = lambda *a, **k: print(code := call(*a, **k), flush=True) or code",
    WAIT,
    "print(kernels.is_compiled(), kernels.call(kernels.loops.first, numpy.array([2.5])))",
)


def started(*lines, cwd=None, **environment):
    code = "\n".join(["import sys, kaczmarz_core as kc", *lines])
    safe_path = ["-P"] if cwd else []
    return subprocess.Popen(
        [sys.executable, *safe_path, "-W", "error", "-c", code],
        env=os.environ | environment, cwd=cwd,
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
    )  # fmt: skip


def output_of(program):
    try:
        output, errors = program.communicate(timeout=200)
    finally:
        program.kill()
    assert (program.returncode, errors) == (0, "")
    return output.split()


def printed(*lines, **options):
    return output_of(started(*lines, **options))


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """Return options for a program that uses a copy of the library with one small kernel."""
    pytest.importorskip("numba")
    library, folder = tmp_path_factory.mktemp("library"), tmp_path_factory.mktemp("program")
    shutil.copytree(Path(kc.__file__).parent, library / "kaczmarz_core")
    with (library / "kaczmarz_core/kernels/loops.py").open("a") as file:
        file.write(SMALL_KERNEL)
    # The child that compiles must not import this file in place of the standard library's.
    (folder / "random.py").write_text("raise SystemExit('random.py was run')")
    return {"cwd": folder, "PYTHONPATH": str(library), "NUMBA_CACHE_DIR": str(folder / "cache")}


@pytest.fixture(scope="module")
def filled_cache(small):
    assert printed(*USE_THE_SMALL_KERNEL, **small) == ["0", "True", "2.5"]
    (folder,) = Path(small["NUMBA_CACHE_DIR"]).glob("kernels/*")
    return folder


def test_a_short_job_does_not_import_numba_and_a_long_job_loads_it_without_waiting(
    small, filled_cache
):
    lines = (
        f"{RUN}; print('numba' in sys.modules)",
        "run = kc.Problem(kc.gallery.gaussian(50, 5), noise=1).start('rk', max_iter=10**9)",
        "while not kc.kernels.loading._loader: run.advance(steps=1000)",
        "print(kc.kernels.is_compiled())",
        "kc.kernels.loading._loader.join(); print(kc.kernels.is_compiled())",
    )
    assert printed(*lines, **small) == ["False", "False", "True"]


@pytest.mark.parametrize(
    ("first", "environment"),
    [("sys.modules['numba'] = None", {}), ("", {"NUMBA_DISABLE_JIT": "1"})],
    ids=["absent", "switched off"],
)
def test_without_numba_the_run_is_the_same(first, environment):
    steps = kc.Problem(kc.gallery.bibd(9, 4)).solve("rk").iterations
    found = printed(first, WAIT, f"print(kernels.is_compiled(), {RUN})", **environment)
    assert found == ["False", str(steps)]


def test_a_private_folder_replaces_a_cache_that_cannot_be_written(tmp_path, monkeypatch):
    pytest.importorskip("numba")
    (file := tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(file / "cache"))
    folder = loading._cache_folder()
    assert list(folder.iterdir()) == []
    assert os.access(folder, os.W_OK)


def test_a_program_waits_for_another_that_is_compiling_and_uses_its_work(small, filled_cache):
    checksum = filled_cache / cache.CHECKSUM
    with FileLock(filled_cache / cache.LOCK):  # this test acts as the other program
        unfinished = checksum.rename(filled_cache / "unfinished")
        program = started(*USE_THE_SMALL_KERNEL, **small)
        first_child = program.stdout.readline()
        unfinished.rename(checksum)
    assert [first_child.strip(), *output_of(program)] == [str(cache.BUSY), "True", "2.5"]


def test_a_damaged_cache_is_compiled_again(small, filled_cache):
    for path in filled_cache.rglob("*.nbc"):
        content = bytearray(path.read_bytes())
        content[1000:5096] = bytes(4096)
        path.write_bytes(content)
    assert not cache.is_intact(filled_cache)
    assert printed(*USE_THE_SMALL_KERNEL, **small) == ["0", "True", "2.5"]
    assert cache.is_intact(filled_cache)


def test_each_kind_of_processor_has_its_own_cache(tmp_path, monkeypatch):
    binding = pytest.importorskip("llvmlite.binding")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    folders = [loading._cache_folder(), loading._cache_folder()]
    monkeypatch.setattr(binding, "get_host_cpu_name", lambda: "another")
    folders.append(loading._cache_folder())
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    folders.append(loading._cache_folder())
    assert folders[0] == folders[1]
    assert len(set(folders)) == 3


@pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows cannot fork")
def test_a_worker_forked_while_numba_loads_gets_its_kernels(small, filled_cache):
    lines = (
        "import os, signal, time, warnings; from kaczmarz_core import kernels",
        "warnings.filterwarnings('ignore', '.*multi-threaded')",
        "kernels.load_in_background()",
        "while 'numba' not in sys.modules: time.sleep(0.001)",
        "if not os.fork():",
        "    signal.alarm(100); import numba; kernels.load_in_background().join()",
        "    print(kernels.is_compiled(), flush=True); os._exit(0)",
        "os.wait()",
    )
    assert printed(*lines, **small) == ["True"]
