"""Who computes when, in a class."""

import threading
import time

import pytest

from kaczmarz_core.base import progress
from kaczmarz_ui.compute import bench, floor, store, turns
from kaczmarz_ui.compute.frames import Ask
from kaczmarz_ui.state import limits, sources
from kaczmarz_ui.state.settings import Experiment


@pytest.fixture(autouse=True)
def patient_class(monkeypatch):
    monkeypatch.setenv(limits.CLASSROOM_VARIABLE, "1")
    monkeypatch.setattr(floor, "PATIENCE", 30)


def queued(rank, work):
    """Start a thread that wants the floor, and wait until it is in the queue."""

    def run():
        with floor.held(rank):
            work()

    before = len(floor._waiting)
    (thread := threading.Thread(target=run)).start()
    while len(floor._waiting) == before:
        time.sleep(0.01)
    return thread


def test_the_lecturer_goes_first_then_short_runs_and_otherwise_the_earliest():
    order, ranks = [], (floor.LONG, floor.SHORT, floor.LONG, floor.SHORT, floor.LECTURER)
    with floor.held(floor.SHORT):
        threads = [queued(rank, lambda at=at: order.append(at)) for at, rank in enumerate(ranks)]
        assert floor.outranked()
    for thread in threads:
        thread.join()
    assert order == [4, 1, 3, 0, 2]


@pytest.mark.parametrize(
    ("rank", "had", "expected"),
    [
        (floor.SHORT, 0, ["turn", "turn", "other"]),
        (floor.SHORT, 2 * turns.MIDDLING, ["turn", "other", "turn"]),
        (floor.SHORT, 2 * turns.LONG, ["other", "turn", "turn"]),
        (floor.LECTURER, 2 * turns.MIDDLING, ["turn", "turn", "other"]),
    ],
)
def test_the_longer_a_run_has_had_the_sooner_it_lets_others_by(rank, had, expected):
    order = []

    class TwoTurns:
        seconds = had
        running = property(lambda _: order.count("turn") < 2)

        def proceed(self, _):
            order.append("turn")

    with floor.held(rank):
        other = queued(floor.SHORT, lambda: order.append("other"))
        turns.share_time([TwoTurns()], 30)
    other.join()
    assert order == expected


def test_long_set_up_waits_while_a_frame_is_made(monkeypatch):
    monkeypatch.setattr(turns, "LONG", 0)
    cache = store.Store(10**6)

    def make():
        progress.report("Working")
        return "made"

    def ask():
        with pytest.raises(store.PendingError):
            cache.get(("a",), make, 0.05)

    with floor.held(floor.SHORT):
        (asker := threading.Thread(target=ask)).start()
        asker.join()
        assert cache.peek(("a",)) is None
    assert cache.get(("a",), make, 10) == "made"


def test_one_who_waits_for_a_matrix_holds_up_nobody_else(monkeypatch):
    monkeypatch.setattr(bench, "STORE", store.Store(10**8))
    begun, go, load, order = threading.Event(), threading.Event(), sources.load, []

    def slowly(name, visitor):
        if name == "bibd_7_3":
            begun.set()
            go.wait(10)
            order.append("slow")
        return load(name, visitor)

    def fetch(name):
        unhurried = Ask("", began=time.perf_counter() + 30)
        with floor.held(floor.SHORT):
            order.append(bench.Bench(Experiment(matrix=name), unhurried).operator.m)

    monkeypatch.setattr(sources, "load", slowly)
    (waiter := threading.Thread(target=fetch, args=["bibd_7_3"])).start()
    begun.wait(10)
    fetch("bibd_6_3")
    go.set()
    waiter.join()
    assert order == [15, "slow", 21]
