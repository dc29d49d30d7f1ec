import threading
import time

import numpy as np
import pytest

from kaczmarz_core import InputError
from kaczmarz_core.base import progress
from kaczmarz_ui.compute import cache
from kaczmarz_ui.compute.cache import Cache, PendingError


def test_slow_work_reports_progress_and_is_done_once():
    kept, reported, go, calls = Cache(10**6), threading.Event(), threading.Event(), []

    def make():
        calls.append(1)
        progress.report("Working", 0.5)
        reported.set()
        return go.wait(10)

    with pytest.raises(PendingError):
        kept.get(("a",), make, 0)
    reported.wait(10)
    with pytest.raises(PendingError) as pending:
        kept.get(("a",), make, 0)
    go.set()
    assert (pending.value.stage, pending.value.fraction) == ("Working", 0.5)
    assert kept.get(("a",), make, 10) is True
    assert calls == [1]


def test_work_that_nobody_asks_about_is_abandoned_and_can_start_again(monkeypatch):
    monkeypatch.setattr(cache, "UNWANTED_SECONDS", 0.05)
    kept = Cache(10**6)

    def endless():
        for _ in range(1000):
            progress.report("Working")
            time.sleep(0.01)

    with pytest.raises(PendingError):
        kept.get(("a",), endless, 8)
    assert kept.get(("a",), lambda: 7, 10) == 7


def test_an_error_reaches_the_caller_and_is_not_kept():
    def fail():
        raise InputError("no")

    kept = Cache(10**6)
    with pytest.raises(InputError):
        kept.get(("a",), fail, 10)
    assert kept.get(("a",), lambda: 7, 10) == 7


def test_a_trail_of_runs_used_once_does_not_push_out_those_of_a_student_who_paused(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(cache, "monotonic", lambda: now[0])
    kept = Cache(10 * 105_000)

    def use(*keys):
        for key in keys:
            now[0] += 2
            kept.get(key, lambda: np.zeros(100_000, np.uint8), 10, quick=True)

    use(*[("gbk",)] * 5, *[(eta,) for eta in range(15)])
    assert kept.peek(("gbk",)) is not None
    assert kept.peek((0,)) is None
    use(*[(eta,) for eta in range(15, 60)])
    assert kept.peek(("gbk",)) is None


def test_old_entries_go_before_those_they_depend_on(monkeypatch):
    clock = iter(range(0, 10**6, 10))
    monkeypatch.setattr(cache, "monotonic", lambda: next(clock))
    kept = Cache(350_000)
    for key in [("a",), ("b",), *[("a", run) for run in range(6)], ("a",)]:
        kept.get(key, lambda: np.zeros(100_000, np.uint8), 10)
    assert set(kept._entries) == {("a",), ("a", 4), ("a", 5)}
    assert kept._held <= kept.capacity
