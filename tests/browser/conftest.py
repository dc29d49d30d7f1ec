import os

import pytest
from playwright.sync_api import expect

from benchmarks.serving import BROWSER_FLAGS, chromium, find_chromium, serving
from tests.browser.driver import PROJECTOR, Visitor

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        assert not os.environ.get("CI"), "CI must run the browser tests"
        pytest.skip("needs Chromium on the PATH, or $CHROMIUM")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def profile(browser, tmp_path_factory):
    """A context that keeps the shared server's scripts compiled, which halves a page's loading."""
    context = browser.browser_type.launch_persistent_context(
        tmp_path_factory.mktemp("profile"),
        executable_path=find_chromium(),
        args=BROWSER_FLAGS,
        viewport=PROJECTOR,
    )
    yield context
    context.close()


@pytest.fixture(scope="session")
def server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def new_server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def visit(browser, request):
    """Open a link as a new visitor. A traceback, script error or outside request fails the test."""
    visitors = []

    def open_link(link, on=None, **options):
        if not (on or visitors or options.keys() - {"newcomer"}):
            options["profile"] = request.getfixturevalue("profile")
        visitors.append(Visitor(browser, (on or request.getfixturevalue("server")).url, **options))
        return visitors[-1].open(link)

    yield open_link
    assert [fault for visitor in visitors for fault in visitor.close()] == []
