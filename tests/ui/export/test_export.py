import io
import json
import random
import runpy
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.compute.workspace import Workspace
from kaczmarz_ui.export import saved
from kaczmarz_ui.export.script import script
from kaczmarz_ui.state import uploads
from kaczmarz_ui.state.choices import Choice
from kaczmarz_ui.state.settings import Experiment
from kaczmarz_ui.state.uploads import Source
from tests.core.matrices.readers.files import refusal_and_peak, understated, unzipped, zipped
from tests.core.systems import make
from tests.ui.frames import finished, trace

AWKWARD_TITLE = "\"''' </script>\n=1+1 ü.csv"
SOURCES = {
    "dense": Source(AWKWARD_TITLE, make("tall"), np.arange(45.0)),
    "sparse": Source("s", make("wide complex sparse")),
    "row": Source("r", np.array([[1.0, 2.0]]), np.array([3.0])),
    "column": Source("c", sp.csr_array([[1.0], [0.0], [2.0]]), np.array([1.0, 0, 2])),
}
SETTINGS = Experiment(
    method=("fgbk", "grk"),
    eta=0.37,
    p=1.3,
    theta=0.2,
    seed=5,
    noise=0.01,
    max_iter=60,
    corrupt=0.1,
    nonzeros=1,
    against="x_true",
    b="given",
)


def errors(settings, visitor):
    frame = finished(str(settings), visitor=visitor)
    return [trace(frame, label)["y"] for label in ("FGBK", "GRK")]


def experiment(matrix):
    name = uploads.keep("ann", SOURCES[matrix]) if matrix in SOURCES else matrix
    return replace(SETTINGS, matrix=name)


@pytest.mark.parametrize("matrix", [*SOURCES, "conditioned_20_9_5_3", "Lab/model1"])
def test_a_saved_experiment_opens_for_another_visitor_with_the_same_results(matrix):
    settings = replace(experiment(matrix), pin=(Choice("rk", (1.5,)),))
    opened = saved.restore(saved.save(settings, "ann"), "bob")
    assert replace(opened, matrix=settings.matrix) == settings
    assert errors(opened, "bob") == errors(settings, "ann")


def test_a_version_1_file_opens_whole():
    data = (Path(__file__).parent / "saved" / "version-1.kaczmarz").read_bytes()
    settings = saved.restore(data, "cy")
    source = uploads.find("cy", settings.matrix)
    assert source.title == "three lines.csv"
    assert_array_equal(source.A.toarray(), [[-1, 0], [1, -2], [-3, -1]])
    assert_array_equal(source.b, [0, -2, -1])
    assert settings == Experiment(
        matrix=settings.matrix, method=("fgbk", "rk"), eta=0.3, p=1, omega=1.2, seed=7, b="given",
        tol=1e-8, x="work", pin=(Choice("fgbk", (1.0, 2.0)),),
    )  # fmt: skip
    frame = finished(str(settings), visitor="cy")
    assert_allclose(trace(frame, "FGBK")["y"][:3], [1, 1 / 26, 1 / 26**2])
    # A seed must keep giving the run that it gave when the file was saved.
    assert frame["rows"][1]["cells"][1] == "22"


def with_manifest(manifest):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(saved.MANIFEST, json.dumps(manifest))
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"1,2\n3,4\n", saved.UNREADABLE),
        (with_manifest([]), saved.UNREADABLE),
        (with_manifest({"format": 2}), saved.NEWER),
        (with_manifest({"format": 1, "settings": {"eta": ["0"]}}), "eta"),
        (
            with_manifest({"format": 1, "settings": {"matrix": ["upload_" + "0" * 12]}}),
            saved.UNREADABLE,
        ),
    ],
    ids=range(5),
)
def test_files_that_cannot_be_opened(data, words):
    with pytest.raises(kc.InputError, match=words):
        saved.restore(data, "bob")


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_file_that_was_zipped_again_opens(method):
    whole = saved.save(experiment("dense"), "ann")
    assert saved.restore(zipped(unzipped(whole), method), "bob") == saved.restore(whole, "bob")


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
@pytest.mark.parametrize("name", [saved.MANIFEST, "A.npy"])
def test_a_member_that_understates_its_size_takes_little_memory(method, name):
    members = unzipped(saved.save(experiment("row"), "ann"))
    del members[name]
    data = understated(zipped(members | {name: bytes(16 << 20)}, method), 100)
    message, peak = refusal_and_peak(lambda: saved.restore(data, "bob"))
    assert message == saved.UNREADABLE
    assert peak < 8 << 20


def test_a_damaged_file_is_refused_or_opens_unchanged():
    whole, rng = saved.save(experiment("sparse"), "ann"), random.Random(0)
    expected, refused = saved.restore(whole, "bob"), 0
    for _ in range(300):
        data = bytearray(whole)
        data[rng.choice([rng.randrange(len(data)), -rng.randrange(1, 200)])] = rng.randrange(256)
        try:
            assert saved.restore(bytes(data), "bob") == expected
        except kc.InputError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    "matrix", ["dense", "sparse", "bibd_7_3", "sparse_random_30_9_0.5", "Lab/model1"]
)
def test_the_script_repeats_the_runs(matrix, tmp_path, monkeypatch):
    settings = experiment(matrix)
    expected = errors(settings, "ann")
    text = script(Workspace(settings, FrameRequest("", visitor="ann")))
    monkeypatch.chdir(tmp_path)
    Path("experiment.py").write_text(text)
    Path(saved.file_name(settings)).write_bytes(saved.save(settings, "ann"))
    for run, rse in zip(runpy.run_path("experiment.py")["runs"], expected, strict=True):
        assert_allclose(run.rse, rse, 1e-12)
    assert len(text.splitlines()) < 30
    assert "=1+1" not in text
