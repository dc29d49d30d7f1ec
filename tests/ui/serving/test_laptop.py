"""Real servers on an ordinary laptop: few open files, a second server, Ctrl+C and a restart."""

import csv
import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
import requests

from benchmarks.serving import Server, with_open_files
from kaczmarz_ui.paths import STATIC

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="needs ulimit")]
LESSON = {"name": "projections", "phase": "ask"}
STUDENT = {"visitor": "0" * 32, "seen": None, "dark": False, "following": True}


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    """The first may raise its limit of 256 open files, and the second may not."""
    folder = tmp_path_factory.mktemp("laptop")
    with ExitStack() as stack:
        both = []
        for key, hard in (("first", False), ("second", True)):
            env = {"KACZMARZ_KEY": key, "KACZMARZ_CLASSROOM": "1", "KACZMARZ_DATA": str(folder)}
            both.append(server := Server(with_open_files(256, hard=hard), None, env))
            server.log = folder / key
            stack.callback(server.stop)
            server.start(stack.enter_context(server.log.open("wb")))
        yield both


def connect(server):
    return socket.create_connection(("127.0.0.1", urlsplit(server.url).port), timeout=20)


def test_the_limit_on_files_is_raised_or_else_stated(servers):
    with ExitStack() as stack:
        lines = [stack.enter_context(connect(servers[0])) for _ in range(200)]
        for line in lines:  # each takes a file for its socket
            line.sendall(b"GET /lab/static/dom.js HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        assert {line.recv(12) for line in lines} == {b"HTTP/1.1 200"}
    assert "open files" not in servers[0].log.read_text()
    assert "256 open files, so only about 32 browsers" in servers[1].log.read_text()


def test_one_browser_leads_two_servers(servers):
    browser = requests.Session()

    def statuses():
        return [browser.post(f"{s.url}/lab/class/lead", json={}).status_code for s in servers]

    browser.get(f"{servers[0].url}/?key=first")
    assert statuses() == [200, 403]
    browser.get(f"{servers[1].url}/?key=first")
    assert statuses() == [200, 403]
    browser.get(f"{servers[1].url}/?key=second")
    assert statuses() == [200, 200]


@pytest.mark.parametrize("stuck", [False, True])
def test_ctrl_c_ends_a_class_quietly_and_its_vote_is_kept(servers, stuck):
    server, lecturer = servers[0], requests.Session()
    routes = f"{server.url}/lab/class"
    lecturer.get(f"{server.url}/?key=first")
    stage = {"view": "explore", "link": "matrix=bibd_5_3", "lesson": LESSON}
    lecturer.post(f"{routes}/lead", json={"visitor": "", "stage": stage, "order": "vote open"})
    status = requests.post(f"{routes}/watch", json=STUDENT).json()
    requests.post(f"{routes}/vote", json=STUDENT | {"vote": status["vote"]["name"], "option": 2})

    def present():
        return lecturer.post(f"{routes}/lead", json={}).json()["present"]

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

    with server.log.open("wb") as log:
        server.start(log)
    assert lecturer.post(f"{routes}/lead", json={}).json()["tallies"]
    lines = csv.DictReader(lecturer.get(f"{routes}/tallies.csv").text.splitlines())
    assert [line["votes"] for line in lines][-3:] == ["0", "0", "1"]


@pytest.mark.parametrize("encoding", ["gzip", "identity"])
def test_a_file_is_sent_once_and_then_confirmed(servers, encoding):
    def get(path, **headers):
        headers["Accept-Encoding"] = encoding
        return requests.get(f"{servers[0].url}/lab/{path}", headers=headers, timeout=20)

    first = get("static/live/live.js")
    assert first.content == (STATIC / "live/live.js").read_bytes()
    assert first.headers.get("Content-Encoding", "identity") == encoding
    assert first.headers["Content-Type"] == "text/javascript; charset=utf-8"
    assert first.headers["Cache-Control"] == "no-cache"
    kept = {"If-None-Match": first.headers["ETag"]}
    assert get("again/2/live/live.js", **kept).status_code == 304
    assert get("static/dom.js", **kept).status_code == 200
    assert get("static/live").status_code == get("static/absent.js").status_code == 404
    assert get("static/..%2Fpaths.py").status_code == 400
    assert get("static/%00").status_code in {400, 404}
    assert get(f"static/{'a' * 300}").status_code == 404
