import pytest
from hypothesis import given
from hypothesis import strategies as some

from kaczmarz_core.matrices.names import FAMILIES, Recipe
from kaczmarz_ui.forms.controls import Select
from kaczmarz_ui.state.choices import Choice
from kaczmarz_ui.state.links import parse_query
from kaczmarz_ui.state.session import Session
from kaczmarz_ui.state.settings import Experiment
from kaczmarz_ui.text import told_apart

# Released links rely on these keys and defaults.
DEFAULTS = (
    "matrix=bibd_16_8&method=fgbk&method=fdbk&method=gbk&eta=0.15&p=2&seed=0&omega=1&theta=0.5"
    "&size=10&step=-1&noise=0&tol=1e-6&max_iter=10000&repeats=1&x=iterations&y=rse&pin="
    "&inspect=fgbk&map=iterations&draws=1&b=random"
)


def test_released_keys_and_defaults():
    assert Experiment().updated(parse_query(DEFAULTS)) == (Experiment(), [])
    assert set(parse_query(DEFAULTS)) <= set(vars(Experiment()))


@pytest.mark.parametrize(
    ("short", "whole"),
    [
        ("bibd", "bibd_16_8"),
        ("gaussian", "gaussian_250_500"),
        ("sparse_random_90", "sparse_random_90_500_0.01"),
        ("conditioned_30_10_1e3_7", "conditioned_30_10_1000_7"),
        ("nearly_parallel", "nearly_parallel_200_20_0.2"),
        ("badly_scaled", "badly_scaled_200_50_1000"),
        ("tomography", "tomography_32_45"),
        ("mixed_sparsity_150_400_0", "mixed_sparsity_150_400"),
    ],
)
def test_released_matrix_names(short, whole):
    assert Experiment.parse(f"matrix={short}").matrix == whole


@pytest.mark.parametrize("name", FAMILIES)
def test_a_familys_size_is_known_before_it_is_made(name):
    recipe = Recipe.parse(name)
    A, size = recipe.make(), recipe.size
    assert A.shape == (size.m, size.n)
    assert A.size == pytest.approx(size.entries, rel=0.05)
    assert recipe.family.lesson.endswith(".")


@given(some.floats(1e-300, 1), some.floats(1, 1e300), some.integers(0, 2**32), some.booleans())
def test_a_link_restores_its_settings_exactly(eta, p, seed, empty):
    pin = (Choice("fgbk_momentum", (eta, p)), Choice("lsqr", ()))
    settings = Experiment(eta=eta, p=p, seed=seed, pin=pin, method=() if empty else ("rk", "gbk"))
    assert Experiment.parse(str(settings)) == settings


@pytest.mark.parametrize(
    "link",
    [
        *("eta=0", "eta=", "eta=1.5", "p=nan", "p=inf", "p=1e999", "seed=-1", "seed=1.5", "tol=0"),
        *("max_iter=1e12", "x=up", "method=nope", "pin=fgbk", "pin=fgbk:2:2", "seed=" + "9" * 9000),
        *("matrix=bibd_60_30", "matrix=bibd_1000_500", "matrix=bibd_3_8", "matrix=bibd_5_3_1"),
        *("matrix=gaussian_99999_99999", "matrix=/etc/hostname", "matrix=http://a.example/x"),
        *("matrix=gaussian_", "matrix=gaussianx", "size=²"),
    ],
)
def test_a_bad_value_gives_one_short_notice_and_the_default(link):
    settings, notices = Experiment().updated(parse_query(link))
    assert settings == Experiment()
    assert len(notices) == 1
    assert len(notices[0]) < 300


@given(some.sampled_from(sorted(vars(Experiment()))), some.text())
def test_no_text_breaks_the_reader(name, text):
    settings, _ = Experiment().updated({name: [text]})
    assert Experiment.parse(str(settings)) == settings


def test_a_notice_outlasts_a_slider_that_the_server_had_not_heard_of():
    session = Session(Experiment())
    session.warn("That file failed.")
    session.follow("eta=0.4")
    assert (session.settings.eta, session.notices) == (0.4, ["That file failed."])
    session.follow("eta=0.5", session.revision)
    assert session.notices == []


@pytest.mark.parametrize(
    "bad",
    [
        {"against": None},
        {"against": "A⁺b"},  # a label, as a stale radio button reports it
        {"tol": 0.0},
        {"seed": None},
        {"max_iter": 10**9},
        {"method": ("fgbk", "nope")},
        {"matrix": "gaussian_99999_99999"},
        {"rule": "d >"},
    ],
)
def test_a_value_from_a_widget_is_checked_as_one_from_a_link(bad):
    session = Session(Experiment(eta=0.3))
    session.change(noise=0.5, **bad)
    assert (session.settings, len(session.notices)) == (Experiment(eta=0.3), 1)
    session.follow("eta=0.4")  # which makes the edit again
    assert session.settings == Experiment(eta=0.4)


def test_a_menu_takes_only_what_it_offers():
    taken = []
    for placeholder in ("", "Nothing"):
        menu = Select("Menu", "", "a", taken.append, {"a": "A", "b": "B"}, placeholder, name="m")
        for reported in ("b", "B", None):
            menu.choose(reported)
    assert taken == ["b", "b", None]


def test_options_with_one_label_are_told_apart():
    labels = {"a": "x", "b": "x (2)", "c": "x", "d": "y"}
    assert list(told_apart(labels).values()) == ["x", "x (2)", "x (3)", "y"]
