import threading
import time

import numpy as np
import pytest

from kaczmarz_core import InputError
from kaczmarz_core.base import progress
from kaczmarz_ui.compute import store
from kaczmarz_ui.compute.store import PendingError, Store


def test_slow_work_reports_progress_and_is_done_once():
    cache, reported, go, calls = Store(10**6), threading.Event(), threading.Event(), []

    def make():
        calls.append(1)
        progress.report("Working", 0.5)
        reported.set()
        return go.wait(10)

    with pytest.raises(PendingError):
        cache.get(("a",), make, 0)
    reported.wait(10)
    with pytest.raises(PendingError) as pending:
        cache.get(("a",), make, 0)
    go.set()
    assert (pending.value.stage, pending.value.fraction) == ("Working", 0.5)
    assert cache.get(("a",), make, 10) is True
    assert calls == [1]


def test_work_that_nobody_asks_about_is_abandoned_and_can_start_again(monkeypatch):
    monkeypatch.setattr(store, "UNWANTED_SECONDS", 0.05)
    cache = Store(10**6)

    def endless():
        for _ in range(1000):
            progress.report("Working")
            time.sleep(0.01)

    with pytest.raises(PendingError):
        cache.get(("a",), endless, 8)
    assert cache.get(("a",), lambda: 7, 10) == 7


def test_an_error_reaches_the_caller_and_is_not_kept():
    def fail():
        raise InputError("no")

    cache = Store(10**6)
    with pytest.raises(InputError):
        cache.get(("a",), fail, 10)
    assert cache.get(("a",), lambda: 7, 10) == 7


def test_a_trail_of_runs_used_once_does_not_push_out_those_of_a_student_who_paused(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(store, "monotonic", lambda: now[0])
    cache = Store(10 * 105_000)

    def use(*keys):
        for key in keys:
            now[0] += 2
            cache.get(key, lambda: np.zeros(100_000, np.uint8), 10, quick=True)

    use(*[("gbk",)] * 5, *[(eta,) for eta in range(15)])
    assert cache.peek(("gbk",)) is not None
    assert cache.peek((0,)) is None
    use(*[(eta,) for eta in range(15, 60)])
    assert cache.peek(("gbk",)) is None


def test_old_entries_go_before_those_they_depend_on(monkeypatch):
    clock = iter(range(0, 10**6, 10))
    monkeypatch.setattr(store, "monotonic", lambda: next(clock))
    cache = Store(350_000)
    for key in [("a",), ("b",), *[("a", run) for run in range(6)], ("a",)]:
        cache.get(key, lambda: np.zeros(100_000, np.uint8), 10)
    assert set(cache._entries) == {("a",), ("a", 4), ("a", 5)}
    assert cache._held <= cache.capacity
