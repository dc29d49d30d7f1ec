import os
import queue
import socket
import threading
import time
import webbrowser
from dataclasses import replace
from types import SimpleNamespace

import pytest
from streamlit.web import cli

from kaczmarz_core import InputError
from kaczmarz_core.base import progress
from kaczmarz_ui.cli import main
from kaczmarz_ui.compute import cache
from kaczmarz_ui.serving import launcher
from kaczmarz_ui.state import limits, network, seats
from kaczmarz_ui.state.links import parse_query
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished


@pytest.fixture
def classroom(monkeypatch):
    monkeypatch.setenv(limits.CLASSROOM_VARIABLE, "1")


@pytest.fixture
def adapters(monkeypatch):
    found = {
        "lo": "127.0.0.1",
        "docker0": "198.51.100.1",
        "wlan0": "192.0.2.7",
        "v6": ("::1", 0, 0),
    }
    fake = [SimpleNamespace(nice_name=n, ips=[SimpleNamespace(ip=ip)]) for n, ip in found.items()]
    monkeypatch.setattr(network.ifaddr, "get_adapters", lambda: fake)


@pytest.mark.parametrize("flags", [[], ["--classroom"]])
def test_only_the_classroom_flag_opens_the_network(flags, adapters, monkeypatch, capsys):
    started = []
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(cli, "main", lambda arguments, *_, **__: started.extend(arguments))
    monkeypatch.setattr(launcher, "require_free", lambda *_: None)
    main(["--port", "9000", "--no-browser", *flags])
    assert f"--server.address={'0.0.0.0' if flags else '127.0.0.1'}" in started
    assert "--browser.gatherUsageStats=False" in started
    assert ("Students open http://192.0.2.7:9000" in capsys.readouterr().out) == bool(flags)
    assert limits.budget().shared == bool(flags)


@pytest.mark.parametrize("flags", [[], ["--classroom"]])
def test_a_taken_port_is_one_sentence_and_no_invitation(flags, monkeypatch, capsys):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(cli, "main", lambda *_, **__: pytest.fail("it started"))
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert main(["--port", str(port), "--no-browser", *flags]) == 2
    out, err = capsys.readouterr()
    sentence, _, free = err.partition("--port ")
    assert (out, sentence) == (
        "",
        f"kaczmarz-lab: Port {port} is taken: stop what is using it, or add ",
    )
    assert int(free.strip(".\n")) != port


def test_the_addresses_on_offer(adapters, monkeypatch):
    local, wifi, docker = (f"http://{h}:8501/" for h in ("127.0.0.1", "192.0.2.7", "198.51.100.1"))
    assert network.for_others(local, listening=True) == [wifi, docker, local]
    assert network.for_others(docker, listening=True) == [docker, wifi]
    assert network.for_others(local, listening=False) == [local]
    assert network.for_others("https://lab.example/", listening=True) == ["https://lab.example/"]
    monkeypatch.setenv(network.ADDRESS_VARIABLE, docker)
    assert network.for_others(local, listening=True) == [docker, wifi, local]


@pytest.mark.parametrize(
    ("text", "root"),
    [
        ("192.0.2.7", "http://192.0.2.7:9000/"),
        ("lab.example:80/", "http://lab.example:80/"),
        ("https://lab.example", "https://lab.example/"),
        ("https://hub.example/user/a/proxy/8501?x=1", "https://hub.example/user/a/proxy/8501/"),
    ],
)
def test_a_given_address_becomes_a_root(text, root):
    assert network.checked_address(text, 9000) == root


@pytest.mark.parametrize("text", ["", "ftp://lab.example", "a b", "http://", "host:port", "[::"])
def test_a_bad_address_is_refused(text):
    with pytest.raises(InputError, match="not an address"):
        network.checked_address(text, 9000)


def test_a_class_has_the_papers_sparse_matrices_but_no_large_ones(classroom):
    assert Experiment().updated(parse_query("matrix=bibd_17_8"))[1] == []
    assert "too large" in Experiment().updated(parse_query("matrix=gaussian_2000_2000"))[1][0]
    assert "too large" in finished("pixels=160&angles=180", "tomography")["error"]
    assert "too large" in finished("table=full&run=10000", "paper")["notes"][0]


@pytest.mark.parametrize("view", ["explore", "tune"])
def test_an_endless_run_meets_the_time_limit(classroom, monkeypatch, view):
    monkeypatch.setattr(limits, "CLASSROOM", replace(limits.CLASSROOM, seconds=0.1))
    frame = finished("matrix=gaussian_77_9&noise=0.1&max_iter=1000000&method=fgbk", view)
    assert frame["rows"][0]["cells"][-1] == "time limit"
    assert any("0.1 s" in note for note in frame["notes"])


def test_endless_set_up_meets_its_time_limit(classroom, monkeypatch):
    monkeypatch.setattr(limits, "CLASSROOM", replace(limits.CLASSROOM, setup_seconds=0.05))

    def endless():
        for _ in range(1000):
            progress.report("Working")
            time.sleep(0.01)

    with pytest.raises(InputError, match="too long"):
        cache.Cache(10**6).get(("a",), endless, 8)


def test_a_new_matrix_waits_while_memory_is_in_use(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(cache, "monotonic", lambda: now[0])
    kept = cache.Cache(100_000)
    kept.get(("large",), lambda: SimpleNamespace(nbytes=200_000), 10)
    now[0] += 1
    with pytest.raises(cache.PendingError, match="memory"):
        kept.get(("next",), int, 0)
    now[0] += cache.IN_USE_SECONDS
    assert kept.get(("next",), int, 10) == 0


def test_a_full_class_keeps_its_own_and_gives_up_only_idle_seats(classroom, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(seats, "monotonic", lambda: now[0])
    monkeypatch.setattr(seats, "_last_seen", {})
    monkeypatch.setattr(limits, "CLASSROOM", replace(limits.CLASSROOM, seats=2))
    assert [seats.admit(name) for name in "abcab"] == [True, True, False, True, True]
    now[0] += seats.IDLE_SECONDS
    assert [seats.admit(name) for name in "acba"] == [True, True, False, True]


def test_a_plain_start_is_headless_and_opens_the_port_that_was_found_free(monkeypatch):
    opened, started = queue.Queue(), []
    monkeypatch.setattr(cli, "main", lambda arguments, *_, **__: started.extend(arguments))
    monkeypatch.setattr(webbrowser, "open", opened.put)
    monkeypatch.setattr(launcher, "BOUND", threading.Event())
    main([])
    assert "--server.headless=True" in started
    with socket.create_server(("127.0.0.1", 0)) as server:
        options = {"server.port": (port := server.getsockname()[1]), "server.baseUrlPath": ""}
        monkeypatch.setattr("streamlit.get_option", options.get)
        launcher.BOUND.set()
        assert opened.get(timeout=20) == f"http://127.0.0.1:{port}/"


def test_the_classroom_flag_opens_the_browser_with_the_key(adapters, monkeypatch):
    opened = queue.Queue()
    monkeypatch.setattr(os, "environ", dict(os.environ, KACZMARZ_KEY="a b"))
    monkeypatch.setattr(cli, "main", lambda *_, **__: None)
    monkeypatch.setattr(webbrowser, "open", opened.put)
    monkeypatch.setattr(launcher, "require_free", lambda *_: None)  # the socket plays the server
    with socket.create_server(("127.0.0.1", 0)) as server:
        main(["--classroom", "--port", str(port := server.getsockname()[1])])
        assert opened.get(timeout=20) == f"http://127.0.0.1:{port}/?key=a+b"
