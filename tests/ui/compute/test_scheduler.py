"""Who computes when, in a class."""

import threading
import time

import pytest

from kaczmarz_core.base import progress
from kaczmarz_ui.compute import cache, priority_lock, scheduler, workspace
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.state import limits, sources
from kaczmarz_ui.state.settings import Experiment


@pytest.fixture(autouse=True)
def patient_class(monkeypatch):
    monkeypatch.setenv(limits.CLASSROOM_VARIABLE, "1")
    monkeypatch.setattr(priority_lock, "LONGEST_WAIT", 30)
    monkeypatch.setattr(priority_lock, "LONGEST_HOLD", 30)


def queued(rank, work):
    """Start a thread that wants the lock, and wait until it is in the queue."""

    def run():
        with priority_lock.held(rank):
            work()

    before = len(priority_lock._waiting)
    (thread := threading.Thread(target=run)).start()
    while len(priority_lock._waiting) == before:
        time.sleep(0.01)
    return thread


def test_the_lecturer_goes_first_then_short_runs_and_otherwise_the_earliest():
    order, ranks = (
        [],
        (
            priority_lock.LONG,
            priority_lock.SHORT,
            priority_lock.LONG,
            priority_lock.SHORT,
            priority_lock.LECTURER,
        ),
    )
    with priority_lock.held(priority_lock.SHORT):
        threads = [queued(rank, lambda at=at: order.append(at)) for at, rank in enumerate(ranks)]
        assert priority_lock.outranked()
    for thread in threads:
        thread.join()
    assert order == [4, 1, 3, 0, 2]


def test_one_who_holds_the_lock_too_long_loses_it_to_the_most_urgent(monkeypatch):
    now, order = [0.0], []
    monkeypatch.setattr(priority_lock, "LONGEST_HOLD", 0.02)
    monkeypatch.setattr(priority_lock, "monotonic", lambda: now[0])
    monkeypatch.setattr(priority_lock, "_counted", 0.0)
    with priority_lock.held(priority_lock.SHORT):
        ranks = (priority_lock.SHORT, priority_lock.LECTURER)
        threads = [queued(rank, lambda rank=rank: order.append(rank)) for rank in ranks]
        now[0] = 1.0
        for thread in threads:
            thread.join(20)
        assert order == [priority_lock.LECTURER, priority_lock.SHORT]
    assert (priority_lock._holders, priority_lock._waiting) == ({}, [])


@pytest.mark.parametrize(
    ("rank", "had", "expected"),
    [
        (priority_lock.SHORT, 0, ["slice", "slice", "other"]),
        (priority_lock.SHORT, 2 * scheduler.MIDDLING, ["slice", "other", "slice"]),
        (priority_lock.SHORT, 2 * scheduler.LONG, ["other", "slice", "slice"]),
        (priority_lock.LECTURER, 2 * scheduler.MIDDLING, ["slice", "slice", "other"]),
    ],
)
def test_the_longer_a_run_has_had_the_sooner_it_lets_others_by(rank, had, expected):
    order = []

    class TwoSlices:
        seconds = had
        running = property(lambda _: order.count("slice") < 2)

        def proceed(self, _):
            order.append("slice")

    with priority_lock.held(rank):
        other = queued(priority_lock.SHORT, lambda: order.append("other"))
        scheduler.share_time([TwoSlices()], 30)
    other.join()
    assert order == expected


def test_long_set_up_waits_while_a_frame_is_made(monkeypatch):
    monkeypatch.setattr(scheduler, "LONG", 0)
    kept = cache.Cache(10**6)

    def make():
        progress.report("Working")
        return "made"

    def ask():
        with pytest.raises(cache.PendingError):
            kept.get(("a",), make, 0.05)

    with priority_lock.held(priority_lock.SHORT):
        (asker := threading.Thread(target=ask)).start()
        asker.join()
        assert kept.peek(("a",)) is None
    assert kept.get(("a",), make, 10) == "made"


def test_one_who_waits_for_a_matrix_holds_up_nobody_else(monkeypatch):
    monkeypatch.setattr(workspace, "CACHE", cache.Cache(10**8))
    begun, go, load, order = threading.Event(), threading.Event(), sources.load, []

    def slowly(name, visitor):
        if name == "bibd_7_3":
            begun.set()
            go.wait(10)
            order.append("slow")
        return load(name, visitor)

    def fetch(name):
        unhurried = FrameRequest("", began=time.perf_counter() + 30)
        with priority_lock.held(priority_lock.SHORT):
            order.append(workspace.Workspace(Experiment(matrix=name), unhurried).operator.m)

    monkeypatch.setattr(sources, "load", slowly)
    (waiter := threading.Thread(target=fetch, args=["bibd_7_3"])).start()
    begun.wait(10)
    fetch("bibd_6_3")
    go.set()
    waiter.join()
    assert order == [15, "slow", 21]
