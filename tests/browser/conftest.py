import os

import pytest
from playwright.sync_api import expect

from benchmarks.serving import chromium, find_chromium, serving
from tests.browser.driver import PROJECTOR, Visitor
from tests.browser.site_tab import shared_tab, tab  # noqa: F401

expect.set_options(timeout=20_000)

# A test's tab lives for seconds, so optimising its JavaScript costs more than it gains. Tabs of
# one context share a process, which keeps the scripts of Streamlit and Plotly compiled.
THRIFTY_FLAGS = (
    "--process-per-site",
    "--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64 --initial-old-space-size=512",
    "--disable-gpu-compositing",
    "--disable-software-rasterizer",
    "--num-raster-threads=1",
)


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        assert not os.environ.get("CI"), "CI must run the browser tests"
        pytest.skip("needs Chromium on the PATH, or $CHROMIUM")
    with chromium(*THRIFTY_FLAGS) as running:
        yield running


@pytest.fixture(scope="session")
def spare_contexts(browser):
    """Contexts that no test is using, by whether they have a touch screen.

    A page loads in less than half the time in a context that has loaded it before.
    """
    return {False: [], True: []}


@pytest.fixture(scope="session")
def server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def new_server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def visit(browser, spare_contexts, request):
    """Open a link as a new visitor. A traceback, script error or outside request fails the test.

    The visitor's context is cleared and used again by later tests, so add scripts and routes to
    the visitor's page, and not to its context.
    """
    visitors = []

    def context_for(url, has_touch):
        if spare_contexts[has_touch]:
            return spare_contexts[has_touch].pop()
        context = browser.new_context(viewport=PROJECTOR, has_touch=has_touch)
        context.new_page().goto(f"{url}/_stcore/health")  # this tab keeps the process alive
        return context

    def open_link(
        link, on=None, *, newcomer=False, has_touch=False, viewport=None, color_scheme=None
    ):
        url = (on or request.getfixturevalue("server")).url
        visitor = Visitor(browser, url, newcomer, profile=context_for(url, has_touch))
        visitors.append((visitor, has_touch))
        if viewport:
            visitor.page.set_viewport_size(viewport)
        if color_scheme:
            visitor.page.emulate_media(color_scheme=color_scheme)
        return visitor.open(link)

    yield open_link
    faults = []
    for visitor, has_touch in reversed(visitors):
        faults += visitor.close()
        visitor.context.set_offline(False)
        spare_contexts[has_touch].append(visitor.context)
    assert faults == []
