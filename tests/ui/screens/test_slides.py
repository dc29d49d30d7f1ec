"""A link to a lesson, as a slide."""

import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode

import pytest

from kaczmarz_core import InputError
from kaczmarz_ui.screens.geometry.settings import Geometry, fan
from kaczmarz_ui.screens.lessons.course import FILES_VARIABLE, Course, Tour, lessons, stops
from kaczmarz_ui.screens.lessons.order import all_slides
from kaczmarz_ui.screens.lessons.slides import slide
from kaczmarz_ui.state.links import parse_query
from kaczmarz_ui.state.published import SITE_VARIABLE, checked_site, take_home
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished, trace


def moved(link, way):
    return urlencode(parse_query(link) | way, doseq=True)


@pytest.fixture
def with_no_question(monkeypatch):
    """Add a lecturer's file that has slides with no question."""
    monkeypatch.setenv(FILES_VARIABLE, str(Path(__file__).with_name("lessons") / "version-3.toml"))
    lessons.cache_clear()
    yield
    lessons.cache_clear()


def offered(content):
    """Return the names of a slide's controls."""
    controls = content["figure"]["controls"]
    names = [spec["name"] for spec in controls["sliders"] + controls["switches"]]
    others = {"step": controls["player"], "inspect": controls["inspect"], "rule": content["rule"]}
    return {*names, *(name for name, present in others.items() if present)}


def walk(link, direction, page="lessons"):
    links = [link]
    while way := slide(links[-1], page)[direction]:
        links.append(moved(links[-1], way))
    return links


def test_a_slide_needs_neither_streamlit_nor_the_server():
    script = (
        "import sys; sys.modules.update(streamlit=None, starlette=None)\n"
        "from kaczmarz_ui.screens.lessons.slides import slide\n"
        "print(slide('lesson=invent&phase=run')['rule']['text'])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "top(d, size)\n"


@pytest.mark.parametrize("plan", [(), ("rays", "greed")])
def test_the_slides_of_a_plan_forwards_and_backwards(plan):
    expected = []
    for name in plan or lessons():
        lesson = lessons()[name]
        evidence = [item.settings for item in lesson.evidence] or [lesson.settings]
        expected += [(name, "ask", lesson.teaser[1]), (name, "run", lesson.settings)]
        expected += [(name, "explain", settings) for settings in evidence]
    forwards = walk(urlencode({"plan": plan}, doseq=True), "next")
    for links in (forwards, walk(forwards[-1], "previous")[::-1]):
        found = [
            (s["words"]["name"], s["words"]["phase"], s["figure"]["link"])
            for s in map(slide, links)
        ]
        assert found == [(name, phase, str(settings)) for name, phase, settings in expected]


def test_changes_last_as_long_as_their_experiment():
    links = walk("plan=blocks&plan=p&changed=eta=0.3", "next")
    assert [Course.parse(link).changed for link in links[:3]] == [("eta=0.3",), ("eta=0.3",), ()]


def test_odd_links_open_the_nearest_slide():
    assert slide("lesson=none&phase=tally&plan=none") == slide("")
    last = len(lessons()["blocks"].evidence)
    assert slide("lesson=blocks&phase=explain&evidence=99") == slide(
        f"lesson=blocks&phase=explain&evidence={last}"
    )
    unplanned = slide("lesson=p&phase=explain&evidence=99&plan=greed")
    assert unplanned["next"]["lesson"] == ["greed"]


def test_a_rule_brings_its_sliders_and_a_mistake_leaves_the_lessons_own():
    def rewritten(rule):
        found = slide(urlencode({"lesson": "invent", "phase": "run", "changed": f"rule={rule}"}))
        return found["rule"], [spec["name"] for spec in found["figure"]["controls"]["sliders"]]

    rule, sliders = rewritten("d >= eta * max(d)")
    assert (rule["fault"], sliders) == (None, ["eta"])
    rule, sliders = rewritten("top(d, sise)")
    assert (rule["text"], sliders) == ("top(d, size)", ["size"])
    assert "sise" in rule["fault"]["marked"]


@pytest.mark.parametrize("site", ["https://example.org/lab", "example.org/lab/index.html?x=1"])
def test_a_lessons_last_slide_has_a_code_that_leads_to_the_same_slide_on_the_site(
    site, monkeypatch
):
    assert slide("lesson=greed&phase=explain")["words"]["home"] is None
    monkeypatch.setenv(SITE_VARIABLE, site)
    homes = [slide(link)["words"]["home"] for link in walk("plan=greed", "next")]
    assert [home and bool(home["code"]) for home in homes] == [None, None, False, True]
    address, _, link = homes[-1]["link"].partition("?")
    assert address == "https://example.org/lab/lessons/"
    assert slide(link)["figure"] == slide("lesson=greed&phase=explain&evidence=2")["figure"]


@pytest.mark.parametrize(
    ("page", "link", "offered"),
    [
        ("explore", "method=custom&rule=d>=max(d)/2", True),
        ("explore", "matrix=HB/ash608", False),
        ("tomography", "picture=upload_0123456789ab", False),
    ],
)
def test_only_what_the_site_can_show_is_offered_to_take_home(page, link, offered, monkeypatch):
    monkeypatch.setenv(SITE_VARIABLE, "https://example.org")
    assert take_home(page, link) == (f"https://example.org/?{link}" if offered else None)


@pytest.mark.parametrize("site", ["", "ftp://example.org", "javascript:alert(1)", "my site"])
def test_a_site_that_is_no_web_address_is_refused(site):
    with pytest.raises(InputError, match="not an address"):
        checked_site(site)


def test_a_lesson_with_no_question_is_one_slide_of_a_plan(with_no_question):
    forwards = walk("plan=look&plan=a-question-between-slides&plan=still", "next")
    for links in (forwards, walk(forwards[-1], "previous")[::-1]):
        phases = [slide(link)["words"]["phase"] for link in links]
        assert phases == ["show", "ask", "run", "explain", "show"]
    assert slide("lesson=look&phase=explain&evidence=3") == slide("lesson=look")
    words = slide("lesson=look")["words"]
    assert "<em>past</em>" in words["text"]
    assert (words["question"], words["options"], words["answer"]) == ("", [], None)


def test_a_slide_with_no_question_has_only_the_controls_that_it_names(with_no_question):
    assert offered(slide("lesson=look")) == {"omega"}
    assert offered(slide("lesson=still")) == set()
    # The rule brings a slider for its parameter.
    assert offered(slide("lesson=everything")) == {"rule", "size", "step", "inspect", "x"}


@pytest.mark.parametrize("page", ["lessons", "tour"])
def test_the_list_of_all_slides_is_the_walk_from_a_bare_link(page, with_no_question):
    listed = [slide(str(here), page) for here in all_slides(page)]
    assert listed == [slide(link, page) for link in walk("", "next", page)]


@pytest.mark.parametrize(
    ("stop", "view", "settings", "controls"),
    [
        (1, "geometry", Geometry(method=("cyclic",), line=fan(20, 65)), {"step"}),
        (2, "geometry", Geometry(method=("fgbk",)), {"step"}),
        (3, "explore", Experiment(method=("fgbk",)), {"eta"}),
    ],
)
def test_the_released_stops_of_the_tour_keep_their_figures(stop, view, settings, controls):
    content = slide(f"stop={stop}", "tour")
    assert (content["figure"]["view"], content["figure"]["link"]) == (view, str(settings))
    assert offered(content) == controls


def test_the_tour_is_apart_from_the_lessons_and_ends_with_a_way_to_them():
    assert stops().keys().isdisjoint(lessons())
    assert not any(stop.has_question for stop in stops().values())
    links = walk("changed=eta=0.3", "next", "tour")
    assert [Tour.parse(link).changed for link in links[:2]] == [("eta=0.3",), ()]
    *earlier, last = ([door["page"] for door in slide(link, "tour")["exits"]] for link in links)
    assert all(exits == ["explore"] for exits in earlier)
    assert last == ["lessons", "explore"]
    assert slide("stop=99", "tour") == slide("", "tour")
    assert slide("stop=2.0", "tour") == slide("stop=02", "tour") == slide("stop=2", "tour")


def test_at_the_tours_last_figure_the_best_eta_is_at_neither_end():
    link = slide("stop=3", "tour")["figure"]["link"]
    frames = (finished(f"{link}&eta={eta}") for eta in (0.001, 0.15, 1))
    least, between, most = (trace(frame, "FGBK")["x"][-1] for frame in frames)
    assert between < min(least, most)
