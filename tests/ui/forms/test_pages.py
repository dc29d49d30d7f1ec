"""The list of pages, and what holds for the description of every page."""

import ast
import re

import pytest

import kaczmarz_core as kc
from kaczmarz_core.methods import FormulaError
from kaczmarz_ui.browser.forms import described
from kaczmarz_ui.fastjson import dumps
from kaczmarz_ui.forms import controls
from kaczmarz_ui.forms.page import Live
from kaczmarz_ui.paths import PACKAGE, STATIC
from kaczmarz_ui.state.pages import PAGES
from kaczmarz_ui.widgets.form import balanced
from tests.shared import ROOT
from tests.ui.forms.visit import Visit

LINKS = ["", "method=custom&matrix=conditioned_30_20&table=full", "system=2,1,4&system=1,3,7"]


def test_the_list_names_every_folder_of_screens_and_every_script():
    folders = {path.parent.name for path in PACKAGE.glob("screens/*/__init__.py")}
    assert folders == {path.stem for path in ROOT.glob("pages/*.py")} == PAGES.keys()


@pytest.mark.parametrize("name", PAGES)
def test_a_pages_script_only_shows_its_description(name):
    script = ast.parse((ROOT / "pages" / f"{name}.py").read_text("utf-8"))
    assert ast.get_docstring(script)
    assert sorted(ast.unparse(statement) for statement in script.body[1:]) == [
        f"from kaczmarz_ui.screens.{name}.page import page",
        "from kaczmarz_ui.widgets.page import show_page",
        "show_page(page)",
    ]


@pytest.mark.parametrize("entry", PAGES.values(), ids=PAGES)
def test_a_page_is_what_the_list_says_and_is_in_the_manual(entry):
    live = Visit(entry.name).page.live
    assert isinstance(live, Live) == entry.has_view
    if entry.has_view:
        assert live.view == entry.name
        assert tuple(live.switches) == entry.switches
    if entry.in_lessons:
        assert ("step" in entry.stepping, "inspect" in entry.stepping) == (
            live.player,
            live.inspect,
        )
    manual = (ROOT / "docs/app.md").read_text("utf-8")
    assert re.search(rf"^## .*\b{entry.title}\b", manual, re.MULTILINE | re.IGNORECASE)


@pytest.mark.parametrize("name", PAGES)
def test_controls_have_distinct_names_and_can_be_sent_to_the_site(name):
    for link in LINKS:
        form = Visit(name, link).page.controls
        names = [c.name for c in controls.flattened(form) if isinstance(c, controls.Named)]
        assert len(names) == len(set(names))
        assert dumps(described(form))


def test_the_site_can_draw_every_kind_of_control():
    kinds = {
        name
        for name, value in vars(controls).items()
        if isinstance(value, type) and issubclass(value, controls.Control)
    }
    source = "".join(
        (STATIC / "site" / name).read_text("utf-8") for name in ("form.js", "inputs.js")
    )
    drawn = set(re.findall(r"^  ([A-Z]\w+)\(", source, re.MULTILINE))
    assert kinds - drawn == {"Named", "Input", "Task"}  # two bases, and one that only the app has


@pytest.mark.parametrize(
    ("page", "has_editor"),
    [("explore", True), ("tune", True), ("compare", True), ("theory", False), ("matrices", False)],
)
def test_the_rule_editor_is_there_if_the_view_runs_the_rule(page, has_editor):
    assert "rule" not in Visit(page).controls
    assert ("rule" in Visit(page, "method=custom").controls) == has_editor


def test_the_rule_editor_keeps_the_last_good_rule():
    visit = Visit("explore").set("own rule", True).set("rule", {"rule": "top(d, 3)"})
    with pytest.raises(FormulaError) as raised:
        visit.set("rule", {"rule": "top(d, sise)"})
    assert (raised.value.start, raised.value.end) == (7, 11)
    shown = visit.set("rule", {"move": "block"}).controls["rule"].value
    assert (shown["text"], shown["move"], shown["fault"]) == ("top(d, 3)", "block", None)
    assert visit.settings.inspect == "custom"


def test_a_page_with_room_for_two_methods_drops_the_oldest():
    visit = Visit("geometry", "method=rk&method=cyclic").set("method", ("fgbk", True))
    assert visit.settings.method == ("cyclic", "fgbk")
    assert visit.set("method", ("cyclic", False)).settings.method == ("fgbk",)


def test_the_list_of_methods_offers_them_all():
    groups = Visit("explore").controls["method"].groups
    assert sorted(name for group in groups.values() for name in group) == sorted(kc.METHODS)


@pytest.mark.parametrize("heights", [[4], [5, 3, 6, 2, 4, 2, 3], [3] * 9, [9, 2, 2, 2, 2, 2, 2, 2]])
def test_any_number_of_families_fills_the_columns_evenly(heights):
    places = balanced(heights, 3)
    totals = [sum(h for h, p in zip(heights, places, strict=True) if p == c) for c in range(3)]
    assert (places[0], sum(totals)) == (0, sum(heights))
    assert max(totals) <= max(*heights, sum(heights) / 3 + min(heights))


def test_a_menu_of_several_choices_takes_new_values_only_if_it_should():
    taken = []
    for accepts_new in (False, True):
        menu = controls.MultiSelect(
            "Menu", "", ["c"], taken.append, {"a": "A"}, accepts_new=accepts_new, name="menu"
        )
        menu.choose(["b", "a"])
    assert taken == [["a"], ["b", "a"]]
    assert menu.with_chosen == {"a": "A", "c": "c"}


def test_wrong_data_has_the_error_measured_against_the_true_x_once():
    visit = Visit("explore").set("corrupt", 0.1)
    assert visit.settings.against == "x_true"
    assert visit.set("against", "x_star").set("corrupt", 0.2).settings.against == "x_star"
