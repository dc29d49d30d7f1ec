"""Real servers: few open files, two at once, a host's settings, a full class, and Ctrl+C."""

import csv
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
import requests

from benchmarks.serving import LAB, streamlit, with_open_files
from kaczmarz_ui.paths import STATIC
from kaczmarz_ui.state import seats
from kaczmarz_ui.state.limits import CLASSROOM
from tests.shared import ROOT
from tests.ui.serving import shared_room
from tests.ui.serving.shared_room import KEY, LoggedServer

room = shared_room.room

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="needs ulimit")]
LESSON = {"name": "projections", "phase": "ask"}
STUDENT = {"visitor": "0" * 32, "seen": None, "dark": False, "following": False}
INSIDE = [f"{who:032x}" for who in range(CLASSROOM.seats)]


@pytest.fixture(scope="module")
def second(tmp_path_factory):
    """A class on plain Streamlit, as on a host. Its limit of 256 open files cannot be raised.

    Its settings are Streamlit's secrets, which are read only after app.py has been imported.
    """
    folder = tmp_path_factory.mktemp("second")
    (folder / ".streamlit").mkdir()
    (folder / ".streamlit/secrets.toml").write_text('KACZMARZ_CLASSROOM = "1"\n')
    limited = with_open_files(256, hard=True)[: -len(LAB)]
    env = {"KACZMARZ_KEY": "second", "STREAMLIT_SERVER_ALLOWED_HOSTS": "127.0.0.1 *.Lab.example"}
    server = LoggedServer([*limited, *streamlit(ROOT / "app.py")], folder, env, folder / "log")
    yield server.running()
    server.stop()


@pytest.fixture
def first(room):
    return room.running()


def frame(server, link, visitor, **headers):
    asked = {"link": link, "visitor": visitor}
    return requests.post(f"{server.url}/lab/frame/matrices", json=asked, headers=headers)


def connect(server):
    return socket.create_connection(("127.0.0.1", urlsplit(server.url).port), timeout=20)


def test_the_limit_on_files_is_raised_or_else_stated(first, second):
    with ExitStack() as stack:
        lines = [stack.enter_context(connect(first)) for _ in range(200)]
        for line in lines:  # each takes a file for its socket
            line.sendall(b"GET /lab/static/dom.js HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        assert {line.recv(12) for line in lines} == {b"HTTP/1.1 200"}
    assert "open files" not in first.log.read_text()
    assert "256 open files, so only about 32 browsers" in second.log.read_text()


def test_one_browser_leads_two_servers(first, second):
    browser = requests.Session()

    def statuses():
        return [
            browser.post(f"{s.url}/lab/class/lead", json={}).status_code for s in (first, second)
        ]

    browser.get(f"{first.url}/?key={KEY}")
    assert statuses() == [200, 403]
    browser.get(f"{second.url}/?key={KEY}")
    assert statuses() == [200, 403]
    browser.get(f"{second.url}/?key=second")
    assert statuses() == [200, 200]


@pytest.mark.parametrize("encoding", ["gzip", "identity"])
def test_a_file_is_sent_once_and_then_confirmed(first, encoding):
    def get(path, **headers):
        headers["Accept-Encoding"] = encoding
        return requests.get(f"{first.url}/lab/{path}", headers=headers, timeout=20)

    sent = get("static/live/live.js")
    assert sent.content == (STATIC / "live/live.js").read_bytes()
    assert sent.headers.get("Content-Encoding", "identity") == encoding
    assert sent.headers["Content-Type"] == "text/javascript; charset=utf-8"
    assert sent.headers["Cache-Control"] == "no-cache"
    kept = {"If-None-Match": sent.headers["ETag"]}
    assert get("again/2/live/live.js", **kept).status_code == 304
    assert get("static/dom.js", **kept).status_code == 200
    assert get("static/live").status_code == get("static/absent.js").status_code == 404
    assert get("static/..%2Fpaths.py").status_code == 400
    assert get("static/%00").status_code in {400, 404}
    assert get(f"static/{'a' * 300}").status_code == 404


def test_no_limit_is_read_while_the_app_is_imported():
    script = "from kaczmarz_ui.state import limits; limits.budget = None; import app"
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_a_secret_makes_it_a_class(second):
    while not (found := frame(second, "matrix=gaussian_3000_1000", INSIDE[0]).json())["done"]:
        pass
    assert found["shared"]
    assert "3,000" not in found["caption"]  # a link to too large a matrix opens the default one
    assert f"{second.url}/?key=second" in second.log.read_text("utf-8")


def test_the_routes_admit_only_streamlits_hosts(second):
    for host, status in {"127.0.0.1:1": 200, "a.lab.example": 200, "b.example": 400}.items():
        script = requests.get(f"{second.url}/lab/static/dom.js", headers={"Host": host})
        figure = frame(second, "matrix=bibd_5_3", INSIDE[0], Host=host)
        assert figure.status_code == script.status_code == status


def test_newcomers_are_told_that_the_class_is_full(second):
    with requests.Session() as session:
        for who in INSIDE:  # this is the cheapest request that takes a seat
            asked = STUDENT | {"visitor": who}
            assert "error" not in session.post(f"{second.url}/lab/class/watch", json=asked).json()
    late = frame(second, "matrix=bibd_5_3", "late").json()
    assert (late["error"], late["retry"]) == (seats.FULL, True)
    assert "error" not in frame(second, "matrix=bibd_5_3", INSIDE[0]).json()
    for cookie, status in ((INSIDE[1], 200), ("", 503)):
        headers = {"Accept": "text/html", "Cookie": f"kaczmarz_visitor={cookie}"}
        assert requests.get(f"{second.url}/class", headers=headers).status_code == status


@pytest.mark.parametrize("stuck", [False, True])
def test_ctrl_c_ends_a_class_quietly_and_its_vote_is_kept(first, stuck):
    server, lecturer = first, requests.Session()
    routes = f"{server.url}/lab/class"
    lecturer.get(f"{server.url}/?key={KEY}")
    stage = {"view": "explore", "link": "matrix=bibd_5_3", "lesson": LESSON}
    lecturer.post(f"{routes}/lead", json={"visitor": "", "stage": stage, "order": "vote open"})
    status = requests.post(f"{routes}/watch", json=STUDENT).json()
    requests.post(f"{routes}/vote", json=STUDENT | {"vote": status["vote"]["name"], "option": 2})

    def present():
        return lecturer.post(f"{routes}/lead", json={}).json()["present"]

    # Students of earlier tests count for a few seconds more.
    while requests.post(f"{routes}/watch", json=STUDENT).ok and present() > 1:
        time.sleep(0.2)

    with ThreadPoolExecutor() as pool, connect(server) as phone:
        body = STUDENT | {"seen": status["name"], "visitor": "1" * 32}
        waiting = pool.submit(requests.post, f"{routes}/watch", json=body)
        if stuck:  # it left the network in the middle of a request
            head = "POST /lab/class/vote HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 9\r\n"
            phone.sendall(f"{head}Content-Type: application/json\r\n\r\n".encode())
        while requests.post(f"{routes}/watch", json=STUDENT).ok and present() < 2:
            time.sleep(0.05)
        for _ in range(1 + stuck):
            server.process.send_signal(signal.SIGINT)
            time.sleep(0.2)
        assert server.process.wait(15) == 130  # a waiting student would have held it for 20 s
        assert waiting.result().status_code == 503
    assert "Traceback" not in server.log.read_text()

    server.start()
    assert lecturer.post(f"{routes}/lead", json={}).json()["tallies"]
    lines = csv.DictReader(lecturer.get(f"{routes}/tallies.csv").text.splitlines())
    assert [line["votes"] for line in lines][-3:] == ["0", "0", "1"]
