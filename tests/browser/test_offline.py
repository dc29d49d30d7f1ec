"""The site's service worker, on sites of two pages, and its Python worker, on the real one."""

import json
import os
import threading
from contextlib import ExitStack

import pytest

from kaczmarz_ui.publishing import folder
from kaczmarz_ui.publishing.archives import digest
from kaczmarz_ui.publishing.build import service_worker
from tests.site import SUB_PATH, hosting

INSTALL = """async () => {
  const registration = await navigator.serviceWorker.register("offline.js");
  await registration.update();
  const worker = registration.installing ?? registration.waiting ?? registration.active;
  while (!["activated", "redundant"].includes(worker.state))
    await new Promise((resolve) => setTimeout(resolve, 10));
  return worker.state;
}"""
START = """(lab) => new Promise((resolve) => {
  const heard = [];
  window.python = new Worker(`${lab}/static/site/worker.js`, { type: "module" });
  python.onmessage = ({ data }) => (heard.push(data), "loading" in data || resolve(heard));
})"""
CALL = """(message) => new Promise((resolve) => {
  python.onmessage = ({ data }) => data.progress || resolve(data);
  python.postMessage(message);
})"""
SETTLED_MS = 1300  # offline.js deletes old caches 1 s after a page has opened
RUNTIME = "python-0123456789ab/pyodide.asm.wasm"


def publish(target, word):
    """Write a small site, and return the name of its lab folder."""
    lab = f"lab-{digest({word: b''})}"
    pages = {
        "index.html": f"<title>{word} home</title>{lab}".encode(),
        "geometry/index.html": f"<title>{word} geometry</title>".encode(),
    }
    files = {RUNTIME: b"large", f"{lab}/word.txt": word.encode()} | pages
    folder.replace(target, files | {"offline.js": service_worker(files, lab, list(pages))})
    if word == "old":  # the host tells a change by the time, in whole seconds
        for path in target.rglob("*"):
            os.utime(path, (1e9, 1e9))
    return lab


def unplugged(handler):
    return True  # so the connection closes with no answer


def fetched(page, url):
    return page.evaluate("url => fetch(url).then(response => response.text())", url)


def until(page, condition):
    for _ in range(200):
        if condition():
            return
        page.wait_for_timeout(50)
    raise AssertionError(page.evaluate("caches.keys()"))


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        yield context.new_page()


@pytest.fixture
def host(page, tmp_path):
    """A small site, which the page has visited once."""
    with hosting(tmp_path / "site") as host:
        host.lab = publish(tmp_path / "site", "old")
        page.goto(host.url)
        assert page.evaluate(INSTALL) == "activated"
        yield host


@pytest.mark.parametrize("fault", [unplugged, lambda handler: handler.send_error(503) or True])
def test_after_one_visit_every_page_opens_offline(page, host, fault):
    host.fault = fault
    for link in ("/?eta=0.3", "/index.html", "/geometry/", "/geometry?a=1&a=2#b"):
        page.goto(host.url + link)
        assert page.title() == ("old geometry" if "geometry" in link else "old home")
    assert page.url == f"{host.url}/geometry/?a=1&a=2#b"
    assert fetched(page, f"../{host.lab}/word.txt") == "old"


def test_a_silent_network_is_not_waited_for(page, host):
    with ExitStack() as stack:
        stack.callback((over := threading.Event()).set)
        host.fault = lambda handler: over.wait()
        page.goto(f"{host.url}/geometry/")
        assert page.title() == "old geometry"


def test_a_new_build_replaces_the_old_and_spares_open_tabs_and_other_sites(page, host, tmp_path):
    host.folders = {f"{SUB_PATH}/other": tmp_path / "other"} | host.folders
    other = publish(tmp_path / "other", "other")
    tab = page.context.new_page()
    tab.goto(f"{host.url}/other/")
    assert tab.evaluate(INSTALL) == "activated"

    new, host.asked = publish(tmp_path / "site", "new"), []
    tab.goto(f"{host.url}/")
    assert tab.title() == "new home"
    assert tab.evaluate(INSTALL) == "activated"
    assert f"{SUB_PATH}/{RUNTIME}" not in host.asked
    host.fault = unplugged
    tab.reload()
    tab.wait_for_timeout(SETTLED_MS)  # no event says that the worker has chosen to delete nothing
    assert (tab.title(), fetched(tab, f"{new}/word.txt")) == ("new home", "new")
    assert fetched(page, f"{host.lab}/word.txt") == "old"

    page.close()
    tab.reload()
    until(tab, lambda: host.lab not in str(tab.evaluate("caches.keys()")))
    assert [fetched(tab, path) for path in (RUNTIME, f"{new}/word.txt")] == ["large", "new"]
    tab.goto(f"{host.url}/other/")
    assert (tab.title(), fetched(tab, f"{other}/word.txt")) == ("other home", "other")


@pytest.mark.parametrize("late", ["asset", "asset, with a page in its place", "home page"])
def test_a_build_that_is_half_uploaded_does_not_replace_the_cached_one(page, host, tmp_path, late):
    home = (tmp_path / "site/index.html").read_bytes()
    new = publish(tmp_path / "site", "new")
    if late == "home page":
        (tmp_path / "site/index.html").write_bytes(home)
    else:
        (asset := tmp_path / "site" / new / "word.txt").unlink()
        if late != "asset":
            asset.mkdir()  # which the host lists
    assert page.evaluate(INSTALL) == "redundant"
    host.fault = unplugged
    page.reload()
    assert (page.title(), fetched(page, f"{host.lab}/word.txt")) == ("old home", "old")


@pytest.fixture
def real(page, site_folder):
    """The real site on a host of its own. The page is at its root, but has started nothing."""
    with hosting(site_folder) as host:
        host.lab = next(site_folder.glob("lab-*")).name
        page.goto(f"{host.url}/licences/")
        page.evaluate("history.replaceState(null, '', '../')")
        yield host


def test_python_starts_on_a_poor_host_is_fetched_once_and_goes_on_after_an_error(page, real):
    def knows_few_types(handler):
        handler.extensions_map = {".wasm": "text/plain", ".mjs": "text/plain"}

    real.fault, said = knows_few_types, []
    page.on("console", lambda message: said.append(message.text))
    *loading, last = page.evaluate(START, real.lab)
    assert last == {"ready": True}
    fractions = [message["loading"] for message in loading]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1], len(fractions) > 5) == (0, 1, True)
    assert page.evaluate(INSTALL) == "activated"
    large = [path for path in real.asked if path.endswith((".wasm", ".zip"))]
    assert len(large) == len(set(large)) == 4

    failure = page.evaluate(CALL, {"id": 1, "route": "slide", "request": "{"})
    assert (failure["id"], "JSONDecodeError" in failure["failed"]) == (1, True)
    request = json.dumps({"page": "lessons", "link": "lesson=over-relaxation"})
    answer = page.evaluate(CALL, {"id": 2, "route": "slide", "request": request})["answer"]
    assert "Just look" in answer  # the lecturer's own
    assert said == []


@pytest.mark.parametrize(
    ("file", "fault", "reason"),
    [
        ("python.json", "no answer", "could not be downloaded"),
        ("pyodide.asm.js", "no answer", "could not be downloaded"),
        ("stdlib.zip", "another file", "could not be downloaded"),
        ("pyodide.asm.wasm", "not understood", "too old"),
    ],
)
def test_a_failure_to_start_is_reported(page, real, site_folder, file, fault, reason):
    def spoil(handler):
        if handler.path.endswith(file) and fault != "no answer":
            size = next(site_folder.glob(f"*/{file}")).stat().st_size
            handler.send_response(200)
            handler.end_headers()
            handler.wfile.write(bytes(size if fault == "not understood" else 100))
        return handler.path.endswith(file)

    real.fault = spoil
    assert reason in page.evaluate(START, real.lab)[-1]["failed"]
    assert reason in page.evaluate(CALL, {"id": 1, "route": "slide", "request": "{}"})["failed"]
