import os
from contextlib import ExitStack, contextmanager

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
    "--js-flags=--no-turbofan --no-maglev --no-flush-bytecode"
    " --min-semi-space-size=64 --initial-old-space-size=512",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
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
def visiting(browser):
    """Open a link as a new visitor, for the length of a `with` block.

    A traceback, a script error or a request to another host fails the test. A page loads in half
    the time in a context that has loaded it before, so the visitor's context is cleared and used
    again. Add scripts and routes to the visitor's page, and not to its context.
    """
    spare_contexts = {False: [], True: []}  # by whether they have a touch screen

    def new_context(url, has_touch):
        context = browser.new_context(has_touch=has_touch, reduced_motion="reduce")
        context.new_page().goto(f"{url}/_stcore/health")  # this tab keeps the process alive
        return context

    @contextmanager
    def opened(link, on, *, newcomer=False, has_touch=False, viewport=PROJECTOR, color_scheme=None):
        spare = spare_contexts[has_touch]
        context = spare.pop() if spare else new_context(on.url, has_touch)
        visitor = Visitor(browser, on.url, newcomer, profile=context)
        visitor.page.set_viewport_size(viewport)
        visitor.page.emulate_media(color_scheme=color_scheme)
        try:
            yield visitor.open(link)
        finally:
            faults = visitor.close()
            context.set_offline(False)
            spare.append(context)
        assert faults == []

    return opened


@pytest.fixture(scope="session")
def server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def new_server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def visit(visiting, request):
    """Open a link as a new visitor until the test ends, by default on the shared server."""
    with ExitStack() as visitors:

        def open_link(link, on=None, **options):
            server = on or request.getfixturevalue("server")
            return visitors.enter_context(visiting(link, server, **options))

        yield open_link
