"""Behind a proxy, in an iframe, and on a network that loses requests."""

import json
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import kaczmarz_core as kc
from benchmarks.serving import LAB, serving
from tests.browser.proxy import proxying
from tests.mirror import mirroring, site_of
from tests.shared import collection_matrix, shared

SMALL = "/?matrix=bibd_8_4"


@pytest.fixture
def proxy(server):
    with proxying(server) as running:
        yield running


def test_a_typed_system_through_a_proxy_that_strips_a_prefix(visit, proxy):
    visitor = visit("/matrices", proxy).shows().own_tab().enter("A", "[3 1; 1 2]").solve()
    assert visitor.page.url.startswith(f"{proxy.url}/?")
    visitor.type("η", 0.9)
    visitor.has_url(eta=0.9).go_to("Tune").plot("map").wait_for()
    run = kc.Problem([[3, 1], [1, 2]]).solve(eta=0.9)
    assert_allclose(visitor.shows(eta=0.9).trace("FGBK")["y"], run.rse)
    assert visitor.shared_link().startswith(f"{proxy.url}/tune?eta=0.9")


def test_crew1_from_a_mirror_through_the_proxy(visit, tmp_path):
    with mirroring(site_of(shared("suitesparse"))) as mirror:
        env = {"KACZMARZ_SUITESPARSE_URL": mirror.url, "KACZMARZ_DATA": str(tmp_path)}
        with serving(env=env) as server, proxying(server) as proxy:
            visitor = visit(f"{SMALL}&eta=0.3&method=fgbk", proxy).shows()
            visitor.choose("Matrix", "Meszaros/crew1")
            curve = visitor.shows(matrix="Meszaros/crew1").trace("FGBK")
    assert_allclose(curve["y"], kc.Problem(collection_matrix("Meszaros/crew1")).solve(eta=0.3).rse)


def test_in_another_sites_iframe_with_no_cookies(visit, proxy):
    inner = f"{proxy.url}/matrices?embed=true"
    proxy.pages["/course"] = f'<iframe src="{inner}" width="1300" height="740"></iframe>'
    visitor = visit("/", proxy)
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


@pytest.mark.parametrize("file", ["plotly.min.js", "dom.js", "live.css"])
def test_a_lost_file_is_reported_and_fetched_again(visit, proxy, file):
    proxy.losing.add(f"/{file}")
    visitor = visit(SMALL, proxy)
    notice = visitor.page.get_by_role("alert").filter(has_text="Trying again")
    expect(notice).to_have_count(1)
    proxy.losing.clear()
    visitor.shows().type("η", 0.5)
    visitor.shows(eta=0.5).has_url(eta=0.5)
    expect(notice).to_have_count(0)


def test_the_qr_codes_name_the_addresses_that_were_given(visit):
    flags = ("--address", "https://lab.example/week3", "--site", "https://site.example/lab")
    with serving((*LAB[:-1], *flags, "--port")) as server:
        visitor = visit("/geometry", server).shows()
        links = visitor.dialog().locator("pre code")
        starts = [
            "https://site.example/lab/geometry/?eta",
            "https://lab.example/week3/geometry?eta",
        ]
        expect(links).to_contain_text(starts)
        expect(visitor.dialog().get_by_test_id("stImage")).to_have_count(2)
        visitor.choose("Address", f"{server.url}/", escape=False)
        expect(links.last).to_contain_text(server.url)
        page = visitor.open("/lessons?lesson=greed&phase=explain&evidence=2").shows().page
        expect(page.get_by_alt_text("The link as a QR code")).to_be_in_viewport(ratio=1)
        home = page.get_by_role("link", name="Take it home").get_attribute("href")
        assert home == "https://site.example/lab/lessons/?lesson=greed&phase=explain&evidence=2"


def answer(server, verb, path, body=None, **headers):
    http = HTTPConnection(urlsplit(server.url).netloc, timeout=30)
    http.request(verb, path, body, {"Content-Type": "application/json"} | headers)
    response = http.getresponse()
    http.close()
    return response


@pytest.mark.parametrize(("padding", "status"), [(19_000, 200), (21_000, 413)])
@pytest.mark.parametrize("chunked", [False, True])
def test_a_requests_bytes_are_counted(server, chunked, padding, status):
    pieces = [json.dumps({"link": "matrix=bibd_5_3"}).encode(), b" " * padding]
    body = iter(pieces) if chunked else b"".join(pieces)
    assert answer(server, "POST", "/lab/frame/matrices", body).status == status


def test_other_sites_may_not_upload(server):
    asking = {"Origin": "http://a.example", "Access-Control-Request-Method": "PUT"}
    reply = answer(server, "OPTIONS", "/_stcore/upload_file/session/file", **asking)
    assert reply.getheader("Access-Control-Allow-Origin") not in {"*", "http://a.example"}


def test_the_routes_admit_only_streamlits_hosts():
    with serving(env={"STREAMLIT_SERVER_ALLOWED_HOSTS": "127.0.0.1 *.Lab.example"}) as server:
        for host, status in {"127.0.0.1:1": 200, "a.lab.example": 200, "b.example": 400}.items():
            frame = answer(server, "POST", "/lab/frame/matrices", '{"link": ""}', Host=host)
            script = answer(server, "GET", "/lab/static/dom.js", Host=host)
            assert frame.status == script.status == status
