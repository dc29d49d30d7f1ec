"""Thirty visitors on one server with the classroom's limits, on loopback, for a bounded time.

Thirty browsers would take both cores for their drawing, so a visitor here speaks the browser's
protocol instead: it opens a Streamlit session and asks for frames.
"""

import json
import random
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

import kaczmarz_core as kc
from kaczmarz_core.linalg.operator import Operator
from kaczmarz_ui.state.limits import CLASSROOM_VARIABLE
from kaczmarz_ui.widgets.live import STOPS

from .serving import Server, serving
from .timing import duration, table

VISITORS, PERIOD, SECONDS = 30, 2.0, 120
LARGE = "matrix=gaussian_1400_1400&method=fgbk&max_iter=1000000"
TIME_OUT = 30


@dataclass(frozen=True)
class Move:
    """One change of a slider, and the end of the FGBK curve that came back."""

    seed: int
    eta: float
    p: float
    seconds: float
    end: tuple[int, float] | None


def report(*, quick: bool) -> None:
    """Print the table. `quick` runs each class for 20 seconds."""
    seconds = 20 if quick else SECONDS
    classes = {
        "One visitor": _run(1, min(60, seconds), large=False),
        "Thirty": _run(VISITORS, seconds, large=False),
        "Thirty, and one with a large problem": _run(VISITORS, seconds, large=True),
    }
    lone = np.median([move.seconds for move in classes["One visitor"][0]])
    A = Operator(kc.gallery.bibd(16, 8))
    rows = []
    for name, (moves, memory) in classes.items():
        median, tail = np.percentile([move.seconds for move in moves], [50, 95])
        times = duration(median), duration(tail), f"{tail / lone:.1f}×"
        rows.append((name, len(moves), _wrong(moves, A), *times, " / ".join(map(str, memory))))
    table(
        "A class (targets: no errors, at most 5×, and under 1,500 MB)",
        ("Visitors", "Moves", "Errors or wrong curves", "Median", "95th percentile",
         "Over the lone median", "MB at each quarter"),
        rows,
    )  # fmt: skip


def _run(visitors: int, seconds: float, *, large: bool) -> tuple[list[Move], list[int]]:
    with serving(env={CLASSROOM_VARIABLE: "1"}) as server, ThreadPoolExecutor(visitors + 1) as pool:
        _visit(server, seed=0, start=time.monotonic(), seconds=0)  # the lecturer comes first
        start = time.monotonic() + 0.3 * visitors + 1  # when all have arrived
        students = [pool.submit(_visit, server, seed, start, seconds) for seed in range(visitors)]
        heavy = pool.submit(_keep_busy, server, start + seconds) if large else None
        memory = []
        for quarter in range(1, 5):
            time.sleep(max(0, start + seconds * quarter / 4 - time.monotonic()))
            memory.append(_megabytes(server.process.pid))
        if heavy:
            heavy.result()
        return [move for student in students for move in student.result()], memory


def _visit(server: Server, seed: int, start: float, seconds: float) -> list[Move]:
    """Each visitor has a right-hand side of their own, so that no run is shared."""
    rng, address = random.Random(seed), urlsplit(server.url).netloc
    values, moves = {"eta": 0.15, "p": 2.0}, []
    time.sleep(0.3 * seed)
    stream = f"ws://{address}/_stcore/stream"
    with connect(stream, proxy=None, max_size=None) as socket:
        _open_page(socket, f"seed={seed}")
        http = HTTPConnection(address, timeout=TIME_OUT)
        _finished(http, f"seed={seed}")
        for slot in np.arange(start, start + seconds, PERIOD):
            time.sleep(max(0, slot + rng.uniform(0, PERIOD) - time.monotonic()))
            name = rng.choice(list(values))
            values[name] = rng.choice(STOPS[name])
            link = f"seed={seed}&eta={values['eta']}&p={values['p']}"
            began = time.perf_counter()
            http.close()  # the server drops idle connections, as it does a browser's
            frame = _finished(http, link)
            taken = time.perf_counter() - began
            curve = frame.get("figures", {}).get("curves", {}).get("data", [None])[0]
            end = (curve["x"][-1], curve["y"][-1]) if curve else None
            moves.append(Move(seed, values["eta"], values["p"], taken, end))
    return moves


def _open_page(socket: Any, query: str) -> None:
    """Run Explore in a new session."""
    request = BackMsg()
    request.rerun_script.query_string = query
    socket.send(request.SerializeToString())
    while not ForwardMsg.FromString(socket.recv(TIME_OUT)).HasField("script_finished"):
        pass


def _keep_busy(server: Server, until: float) -> None:
    http, eta = HTTPConnection(urlsplit(server.url).netloc, timeout=TIME_OUT), 0.01
    while time.monotonic() < until:
        frame = _post(http, "frame/explore", {"link": f"{LARGE}&eta={eta}"})
        assert "error" not in frame, frame["error"]
        eta += 0.01 * frame["done"]


def _finished(http: HTTPConnection, link: str) -> dict[str, Any]:
    deadline = time.monotonic() + TIME_OUT
    while not (frame := _post(http, "frame/explore", {"link": link}))["done"]:
        if time.monotonic() > deadline:
            return {}
    return frame


def _post(http: HTTPConnection, route: str, body: dict[str, Any]) -> Any:
    http.request("POST", f"/lab/{route}", json.dumps(body), {"Content-Type": "application/json"})
    return json.load(http.getresponse())


def _wrong(moves: list[Move], A: Operator) -> int:
    problems = {seed: kc.Problem(A, seed=seed) for seed in {move.seed for move in moves}}

    def right(move: Move) -> bool:
        run = problems[move.seed].solve("fgbk", eta=move.eta, p=move.p)
        assert run.rse is not None
        return bool(move.end and np.allclose(move.end, (run.iterations, run.rse[-1]), 1e-6, 0))

    return sum(not right(move) for move in moves)


def _megabytes(pid: int) -> int:
    return round(int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) * 1024 / 1e6)
