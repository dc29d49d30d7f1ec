import gc
import platform
import sys

import pytest
from hypothesis import settings

from kaczmarz_core import kernels
from tests.mirror import mirroring, own_site
from tests.site import built_once, hosting

# These start browsers, servers or many child processes.
SLOW = {"browser", "commands", "test_suitesparse", "test_fuzz", "test_shared_files", "test_make"}
SLOW |= {"test_loading", "test_build", "test_downloads"}
# These take seconds each.
SLOW |= {"test_extremes", "test_measured", "test_where_rows_win"}

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_configure(config):
    # Apple's BLAS raises these flags on sound products (numpy/numpy#28687).
    if (sys.platform, platform.machine()) == ("darwin", "arm64"):
        for flag in ("divide by zero", "overflow", "invalid value"):
            config.addinivalue_line(
                "filterwarnings", f"ignore:{flag} encountered in matmul:RuntimeWarning"
            )


def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW & {item.path.parent.name, item.path.stem}:
            item.add_marker("slow")


def pytest_collection_finish():
    gc.freeze()  # the collector need not look through the imported modules again and again


@pytest.fixture(scope="session", autouse=True)
def loopback_only(tmp_path_factory):
    """Give every test and server a mirror on loopback, and a cache that is not the user's."""
    with mirroring(own_site()) as shared_mirror, pytest.MonkeyPatch.context() as patch:
        patch.setenv("KACZMARZ_SUITESPARSE_URL", shared_mirror.url)
        patch.setenv("KACZMARZ_DATA", str(tmp_path_factory.mktemp("data")))
        patch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels(pytestconfig):
    """Tests and their servers share one cache of kernels, which is not the user's either."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(pytestconfig.rootpath / ".numba_cache"))
        kernels.load_in_background().join()
        yield


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    """A mirror and an empty cache for one test."""
    with mirroring(own_site()) as own:
        monkeypatch.setenv("KACZMARZ_SUITESPARSE_URL", own.url)
        monkeypatch.setenv("KACZMARZ_DATA", str(tmp_path / "data"))
        yield own


@pytest.fixture(scope="session")
def site_folder(tmp_path_factory):
    """The site, with the lessons of `tests.site.LESSONS`. It is shared: change nothing in it."""
    return built_once(tmp_path_factory.getbasetemp())


@pytest.fixture(scope="session")
def site(site_folder):
    """That site on loopback, under a sub-path. Its `url` has no slash at the end."""
    with hosting(site_folder) as host:
        yield host
