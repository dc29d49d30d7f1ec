"""The collection, through the real ssgetpy, against a mirror on loopback."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import kaczmarz_core as kc
from kaczmarz_core.base import progress
from kaczmarz_core.matrices.suitesparse import catalogue, download, places
from tests.mirror import INDEX, MATRICES, B, own_site, site_of
from tests.shared import shared

FAULTS = ["missing", "cut", "cut quietly", "stalled", "silent", "dropped", "html"]


pytestmark = pytest.mark.usefixtures("no_child")


@pytest.fixture(scope="module")
def catalogue_file():
    """The mirror's catalogue, which ssgetpy is slow to give."""
    catalogue.refresh()
    return (places.cache() / "catalogue.json").read_bytes()


@pytest.fixture
def catalogued(catalogue_file, mirror):
    """A mirror, and a cache that holds only its catalogue."""
    places.cache().mkdir(parents=True)
    (places.cache() / "catalogue.json").write_bytes(catalogue_file)
    return mirror


def cache_files():
    return sorted(p.name for p in places.cache().rglob("*") if p.is_file())


def assert_loads(name, full_name=None):
    assert abs(kc.suitesparse.load(name) - MATRICES[full_name or name]).max() < 1e-15


def test_names_match_whole_and_files_are_fetched_once(mirror, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("Lab/model1", "model1", "lab/MODEL1"):
        assert_loads(name, "Lab/model1")
    assert mirror.requests == [INDEX, "mat/Lab/model1.mat"]
    assert download.fetch("model1").b.tolist() == B.tolist()
    assert "ssgetpy" not in sys.modules
    assert not (tmp_path / ".ssgetpy").exists()


def test_another_format_serves_where_one_is_missing(catalogued):
    assert_loads("Other/packed")
    assert cache_files() == ["catalogue.json", "packed.tar.gz"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("twin", "Lab/twin or Other/twin"),
        ("Lab/model", "Did you mean Lab/model1"),
        ("x' OR '1'='1", "no matrix"),
        ("../Lab/model1", "no matrix"),
        ("Other/huge", "too large"),
        (7, "as text"),
    ],
)
def test_names_that_cannot_be_loaded(name, words):
    with pytest.raises(kc.InputError, match=words):
        kc.suitesparse.load(name)


def test_search():
    known = catalogue.cached() or catalogue.refresh()

    def names(*arguments, **filters):
        return [entry.full_name for entry in known.search(*arguments, **filters)]

    assert names("MODEL10") == ["Lab/model10"]
    assert names("lab 1") == ["Lab/model1", "Lab/model10"]
    assert names(group="Other", most_nonzeros=10) == ["Other/twin"]
    assert names(kind="graph") == ["Other/huge"]
    assert names("%") == names("'") == []


@pytest.mark.parametrize("fault", [*FAULTS, "dripping"])
def test_a_bad_download_says_so_and_is_not_cached(catalogued, fault, monkeypatch):
    monkeypatch.setattr(places, "SILENCE_SECONDS", 0.3)
    monkeypatch.setattr(download, "SLOWEST", 10_000)
    catalogued.faults["mat/Lab/model1.mat"] = fault
    with pytest.raises(places.UnreachableError, match="Lab/model1"):
        kc.suitesparse.load("Lab/model1")
    assert cache_files() == ["catalogue.json"]
    catalogued.faults.clear()
    monkeypatch.setattr(places, "SILENCE_SECONDS", 10)
    assert_loads("Lab/model1")


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_catalogue_says_so_and_is_not_cached(mirror, fault, monkeypatch):
    monkeypatch.setattr(places, "SILENCE_SECONDS", 0.3)
    mirror.faults[INDEX] = fault
    cause = "404" if fault == "missing" else "server"  # and not a crash of the child
    with pytest.raises(places.UnreachableError, match=f"catalogue.*{cause}"):
        kc.suitesparse.load("Lab/model1")
    assert cache_files() == []


def test_the_wrong_matrix_is_reported_before_a_format_that_is_missing(catalogued):
    catalogued.files["MM/Lab/model1.tar.gz"] = catalogued.files["mat/Lab/model10.mat"]
    del catalogued.files["mat/Lab/model1.mat"]
    with pytest.raises(places.UnreachableError) as caught:
        kc.suitesparse.load("Lab/model1")
    assert caught.value.status is None
    assert cache_files() == ["catalogue.json"]


def test_an_old_cache_serves_offline(catalogued):
    mirror = catalogued
    assert_loads("Lab/model1")
    for path in places.cache().rglob("*"):
        os.utime(path, (0, 0))
    mirror.faults["*"] = "dropped"
    mirror.requests.clear()
    assert_loads("model1", "Lab/model1")
    assert len(catalogue.cached().search("model")) == 2
    assert mirror.requests == []
    with pytest.raises(places.UnreachableError):
        kc.suitesparse.load("Lab/model10")
    with pytest.raises(kc.InputError, match="Lab/new") as caught:
        kc.suitesparse.load("Lab/new")
    assert not isinstance(caught.value, places.UnreachableError)
    assert catalogue.cached()


def test_the_released_cache_layout_opens_with_no_catalogue_and_no_network(mirror):
    for path in ("mat/Lab/model1.mat", "MM/Other/packed.tar.gz"):
        file = places.cache().parent / "suitesparse" / path
        file.parent.mkdir(parents=True)
        file.write_bytes(own_site()[path])
    assert_loads("Lab/model1")
    assert_loads("Other/packed")
    assert mirror.requests == []


def test_a_damaged_cache_mends_itself(catalogued):
    assert_loads("Lab/model1")
    for path in places.cache().rglob("*.*"):
        path.write_bytes(path.read_bytes()[:200])
    assert_loads("Lab/model1")


def test_threads_may_ask_at_once_and_see_progress(mirror):
    def load(_):
        stages = []
        with progress.listening(lambda *stage: stages.append(stage)):
            assert_loads("Lab/model10")
        return stages

    with ThreadPoolExecutor(3) as pool:
        assert any(
            ("Downloading Lab/model10", 1.0) in stages for stages in pool.map(load, range(3))
        )


def test_an_unwritable_cache_is_explained(mirror, tmp_path):
    (tmp_path / "data").write_text("a file, not a folder")
    with pytest.raises(kc.InputError, match="KACZMARZ_DATA"):
        kc.suitesparse.load("Lab/model1")


def test_the_real_collection(mirror):
    mirror.files = site_of(shared("suitesparse"))
    assert len(catalogue.refresh().entries) == 2893
    expected = {"Meszaros/crew1": 46950, "stat96v5": 233921, "HB/well1033": 4732, "west0067": 294}
    assert {name: kc.suitesparse.load(name).nnz for name in expected} == expected
