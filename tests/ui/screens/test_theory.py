"""Theory's view, its tabs, and its listing of the source."""

import ast
import html
import inspect
import re
import sys

import pytest

import kaczmarz_core as kc
from kaczmarz_ui.browser.forms import described
from kaczmarz_ui.forms.controls import by_name, flattened
from kaczmarz_ui.screens.theory import listing, tabs, view
from kaczmarz_ui.screens.theory.page import page
from kaczmarz_ui.state import limits
from kaczmarz_ui.state.session import Session
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished

PARTS = {part.function.__name__: part for m in kc.METHODS.values() for part in (m.rule, m.step)}


def test_the_note_counts_the_steps_that_keep_the_bound():
    frame = finished("matrix=gaussian_60_20&noise=0.5", "theory")
    steps = kc.Problem(kc.gallery.gaussian(60, 20)).solve(eta=0.15).iterations
    assert frame["steps"] == steps
    assert f"{steps} of these {steps} steps" in frame["notes"][0]


def test_a_rate_within_rounding_of_one_keeps_its_digits():
    assert "1 − 10⁻²⁰." in finished("system=1,0,1&system=0,1e-10,1e-10", "theory")["notes"][0]


def test_an_inconsistent_system_is_refused():
    assert "figures" not in finished("system=1,1&system=1,2", "theory")


def test_a_browser_refuses_only_blocks_that_would_take_it_minutes(monkeypatch):
    monkeypatch.setattr(limits, "IN_BROWSER", True)
    monkeypatch.setattr(view, "RK_SEEDS", 1)
    link = "matrix=gaussian_500_600&max_iter=200"
    assert finished(f"{link}&eta=0.001", "theory")["needs_app"]
    assert finished(f"{link}&eta=0.5", "theory")["steps"] == 200


def test_the_source_on_show_is_the_function_that_runs():
    for part in PARTS.values():
        (shown,) = ast.parse(listing.source_of(part)).body
        (whole,) = ast.parse(inspect.getsource(part.function)).body
        whole.decorator_list, whole.body = [], whole.body[1:]  # The docstring is shown as text.
        assert ast.dump(shown) == ast.dump(whole)


@pytest.mark.parametrize("name", kc.METHODS)
def test_the_last_tab_shows_the_chosen_method(name):
    session, method = Session(Experiment()), kc.METHODS[name]
    by_name(page(session, "").controls)["inspect"].choose(name)
    shown = described(list(flattened(tabs.formulas_and_source(session))))
    code = [control["text"] for control in shown if control["kind"] == "Code"]
    assert code == [listing.source_of(method.rule), listing.source_of(method.step)]
    formulas = [control for control in shown if control.get("style") == "latex"]
    for formula, part in zip(formulas, (method.rule, method.step), strict=True):
        assert formula["html"].count("<mtr>") > part.formula.count(r",\quad")
    words = html.unescape(re.sub("<[^>]*>", "", " ".join(c.get("html", "") for c in shown)))
    for part in (method.rule, method.step):
        docstring = part.function.__doc__.replace("`", "")
        assert " ".join(docstring.split()) in " ".join(words.split())


def test_the_users_rule_has_no_source_to_show():
    shown = page(Session(Experiment.parse("method=custom&inspect=custom")), "")
    assert by_name(shown.controls)["inspect"].value == "fgbk"


@pytest.fixture
def as_bytecode(tmp_path, monkeypatch):
    """Make the modules of the rules and steps look as they do on the site."""
    shipped = listing.shipped_sources()
    for path, text in shipped.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_bytes(text.replace(b"return", b"RETURN"))
        stem = path.removesuffix(listing.COPY_SUFFIX)
        module = sys.modules[stem.replace("/", ".")]
        monkeypatch.setattr(module, "__file__", str(tmp_path / f"{stem}.pyc"))
    listing._module_text.cache_clear()
    yield
    listing._module_text.cache_clear()


@pytest.mark.usefixtures("as_bytecode")
def test_beside_bytecode_the_source_comes_from_the_shipped_copies():
    assert all("RETURN" in listing.source_of(part) for part in PARTS.values())
