"""What each method and each parameter must declare, and the facts of the released ones."""

import inspect
import pickle

import pytest

import kaczmarz_core as kc
from kaczmarz_core.base.parameters import DAMP, METHOD_PARAMETERS
from kaczmarz_core.methods import FAMILIES, refusal
from tests.core.reference import LOOPS, STEP_HAS_ITS_OWN_TEST

RELEASED_MENU = {
    "Greedy blocks": ["fgbk", "fgbk_momentum", "fdbk", "gbk", "grabk"],
    "Greedy rows": ["motzkin", "grk", "skm"],
    "One row at a time": ["cyclic", "shuffled", "rk", "uniform"],
    "Blocks": ["block", "rbk", "rabk", "sart"],
    "Noisy or wrong data": ["rek", "rk_tail", "quantile", "quantile_window", "quantile_block"],
    "Sparse solutions": ["sparse_rk"],
    "All rows at once": ["cimmino", "sirt", "cgmn", "gearhart_koshy", "lsqr"],
}
RELEASED = [kc.METHODS[name] for names in RELEASED_MENU.values() for name in names]


@pytest.mark.parametrize("method", kc.METHODS.values(), ids=kc.METHODS)
def test_every_method_has_a_reference_and_a_random_one_states_its_distribution(method):
    assert method.name in LOOPS, "Add it to LOOPS in tests/core/reference.py."
    loop = LOOPS[method.name]
    stated = [way for way in ("rows", "odds", "draws") if getattr(loop, way)]
    assert stated in ([["odds"], ["draws"]] if method.random else [["rows"]])
    assert (loop.step is None) == (method.name in STEP_HAS_ITS_OWN_TEST)


def test_every_method_is_in_one_family_and_the_menu_keeps_its_order():
    assert sorted(name for names in FAMILIES.values() for name in names) == sorted(kc.METHODS)
    menu = [(family, name) for family, names in FAMILIES.items() for name in names]
    released = [(family, name) for family, names in RELEASED_MENU.items() for name in names]
    assert [entry for entry in menu if entry in released] == released


def test_no_two_methods_share_a_name_an_alias_or_a_label():
    names = [name for method in kc.METHODS.values() for name in (method.name, *method.aliases)]
    assert len(set(names)) == len(names)
    assert len({method.label for method in kc.METHODS.values()}) == len(kc.METHODS)


def test_the_facts_of_the_released_methods():
    """Other tests choose their methods by these facts, so a wrong one would excuse a method."""

    def those(fact):
        return {method.name for method in RELEASED if fact(method)}

    weighted = {"sparse_rk", "sart", "sirt"}
    quantiles = {"quantile", "quantile_block", "quantile_window"}
    recurrences = {"lsqr", "cgmn", "gearhart_koshy", "sparse_rk", "rk_tail"}
    assert those(lambda m: m.step.limit) == weighted
    assert those(lambda m: m.rule.trust) == quantiles
    assert those(lambda m: refusal(m, damped=True, bounded=False)) == weighted | quantiles
    assert those(lambda m: refusal(m, damped=False, bounded=True)) == recurrences
    assert those(lambda m: m.step.if_inconsistent is None) == {"rek", "rk_tail", "lsqr"}
    assert those(lambda m: m.step.needs_consistency) == {"gearhart_koshy"}
    typed = {"fgbk", "fdbk", "motzkin", "cyclic", "rk", "quantile_block"}
    assert those(lambda m: m.typed_rule) >= typed


def test_each_definition_names_the_first_method_that_uses_it():
    first_user = {}
    for method in kc.METHODS.values():
        for part in (method.rule, method.step):
            first_user.setdefault(part.function, method.label)
    for function, label in first_user.items():
        assert label in inspect.getdoc(function), function.__name__


@pytest.mark.parametrize("parameter", [*METHOD_PARAMETERS.values(), DAMP], ids=lambda p: p.name)
def test_the_values_that_a_parameter_offers_are_in_its_range(parameter):
    in_app = parameter.in_the_app()
    for value in (*parameter.stops, *parameter.tuning, parameter.default, in_app.default):
        assert parameter.check(value) == in_app.check(value) == value
    assert list(parameter.stops) == sorted(set(parameter.stops))
    assert in_app.default in parameter.stops
    assert len(parameter.tuning) > 1 or parameter is DAMP
    assert pickle.loads(pickle.dumps(parameter)) == parameter
