"""One tab on the site that the tests share, since Python takes seconds to start in a browser."""

import pytest

from tests.browser.driver import SiteVisitor


@pytest.fixture(scope="session")
def shared_tab(browser, site):
    visitor = SiteVisitor(browser, site).open("/").shows().warm()
    yield visitor
    visitor.close()


@pytest.fixture
def tab(shared_tab):
    """The shared tab. Use `tab.go`, which keeps Python running. A script error fails the test."""
    yield shared_tab
    faults, shared_tab.faults[:] = shared_tab.faults[:], []
    assert faults == []
