import pytest

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.matrices import UnreachableError
from kaczmarz_core.methods import FormulaError
from kaczmarz_ui.compute import failures
from kaczmarz_ui.compute.cache import Cache
from kaczmarz_ui.compute.frames import FrameRequest, answer


@pytest.mark.parametrize(
    ("error", "tried_at"),
    [(UnreachableError("A", "no network"), [0, 12, 70]), (InputError("Too large."), [0, 70])],
)
def test_a_download_is_tried_again_at_the_next_visit(error, tried_at, monkeypatch):
    tried = []
    monkeypatch.setattr(failures, "_failures", {})
    for now in (0, 2, 4, 6, 12, 13, 70):  # one visit's frames follow each other closely
        monkeypatch.setattr(failures, "monotonic", lambda now=now: now)
        with pytest.raises(InputError, match=str(error)), failures.remembering("key"):  # noqa: PT012
            tried.append(now)
            raise error
    assert tried == tried_at


@pytest.mark.parametrize("kind", [InputError, NeedsAppError])
def test_an_error_keeps_its_kind_on_the_way_to_the_frame(kind, monkeypatch):
    monkeypatch.setattr(failures, "_failures", {})
    cache, tries = Cache(), []

    def make():
        tries.append(kind)
        raise kind("Too large.")

    def view(request):
        with failures.remembering("key"):
            return cache.get(("key",), make, seconds=30)

    first, remembered = (answer(view, FrameRequest("")) for _ in range(2))
    assert len(tries) == 1
    assert first == remembered
    assert (first["error"], "needs_app" in first) == ("Too large.", kind is NeedsAppError)


def test_a_remembered_error_keeps_its_data_but_no_traceback(monkeypatch):
    monkeypatch.setattr(failures, "_failures", {})
    for _ in range(2):
        with pytest.raises(FormulaError) as caught, failures.remembering("key"):
            raise FormulaError("it is unknown", "r > q", 4, 5)
        assert (caught.value.start, caught.value.end) == (4, 5)
    assert failures._failures["key"].error.__traceback__ is None
