"""Behind a proxy, in an iframe, and on a network that loses requests."""

import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import kaczmarz_core as kc
from tests.browser.proxy import proxying
from tests.mirror import MATRICES


@pytest.fixture
def proxy(server):
    with proxying(server) as running:
        yield running


def test_through_a_proxy_that_strips_a_prefix_and_loses_files(visit, proxy):
    lost = ("/dom.js", "/plotly.min.js", "/live.css")
    proxy.losing.update(lost)
    visitor = visit("/matrices", proxy)
    notice = visitor.page.get_by_role("alert").filter(has_text="Trying again").first
    for file in lost:  # in the order in which the page needs them
        while not proxy.lost[file]:
            visitor.page.wait_for_timeout(50)
        expect(notice).to_be_visible()
        proxy.losing.remove(file)
    visitor.shows()
    expect(notice).to_have_count(0)

    visitor.own_tab().enter("A", "[3 1; 1 2]").solve()
    assert visitor.page.url.startswith(f"{proxy.url}/?")
    visitor.type("η", 0.9)
    visitor.has_url(eta=0.9).go_to("Tune").plot("map").wait_for()
    run = kc.Problem([[3, 1], [1, 2]]).solve(eta=0.9)
    assert_allclose(visitor.shows(eta=0.9).trace("FGBK")["y"], run.rse)
    assert visitor.shared_link().startswith(f"{proxy.url}/tune?eta=0.9")

    name = "Lab/model10"  # the server downloads it from the tests' own mirror
    visitor.close_dialog().go(f"/?eta=0.9&matrix={name}").at("explore")
    curve = visitor.shows(matrix=name, eta=0.9).trace("FGBK")
    assert_allclose(curve["y"], kc.Problem(MATRICES[name]).solve(eta=0.9).rse)


def test_in_another_sites_iframe_with_no_cookies(visit, proxy):
    inner = f"{proxy.url}/matrices?embed=true"
    proxy.pages["/course"] = f'<iframe src="{inner}" width="1300" height="740"></iframe>'
    visitor = visit("/_stcore/health", proxy)
    visitor.context.clear_cookies()
    visitor.origins += (course := f"http://localhost:{proxy.server_address[1]}",)
    visitor.page.goto(f"{course}/course")
    visitor.page = visitor.page.frames[1]
    visitor.shows().own_tab().upload("A.csv", b"3,1\n1,2\n5,7\n")
    expect(visitor.page.locator(".lab-caption")).to_contain_text("A.csv · 3 × 2")
    visitor.solve().type("η", 0.9)
    run = kc.Problem([[3, 1], [1, 2], [5, 7]]).solve(eta=0.9)
    assert_allclose(visitor.shows(eta=0.9).trace("FGBK")["y"], run.rse)
    visitor.has_url(eta=0.9, embed="true")
    assert visitor.page.evaluate("document.cookie") == ""
