"""A problem's options are one value, which agrees with the public signature."""

import inspect
from dataclasses import asdict, replace

import numpy as np
import pytest

import kaczmarz_core as kc
from kaczmarz_core.running import NUMBER_OPTIONS, SWITCH_OPTIONS, ProblemOptions, Setup


def changed(name):
    """Return options that differ from the defaults in one field."""
    if name in SWITCH_OPTIONS:
        return ProblemOptions(**{name: True})
    return ProblemOptions(**{name: 2 if NUMBER_OPTIONS[name].integer else 0.25})


def test_the_fields_are_the_keywords_of_problem():
    parameters = inspect.signature(kc.Problem).parameters.values()
    keywords = {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}
    assert asdict(ProblemOptions()) == keywords
    assert {*NUMBER_OPTIONS, *SWITCH_OPTIONS} == keywords.keys()


@pytest.mark.parametrize("name", asdict(ProblemOptions()))
def test_each_option_changes_the_problem_and_is_passed_on(name):
    A, options = kc.gallery.gaussian(12, 5), changed(name)
    problem = kc.Problem(A, **options.arguments)
    assert options.arguments.keys() == {"seed", name}
    assert not np.allclose(problem.x_star, kc.Problem(A).x_star)
    assert np.array_equal(problem.x_star, Setup(A, None, options).x_star)
    table = kc.compare({"A": A}, ["lsqr"], draws=1, **options.arguments)
    assert table["A", "LSQR"].work == problem.solve("lsqr").work[-1]


def test_equal_options_are_one_key():
    assert len({ProblemOptions(noise=1, seed=2.0), ProblemOptions(noise=1.0, seed=2)}) == 1
    assert len({ProblemOptions(), *map(changed, asdict(ProblemOptions()))}) == 1 + len(
        asdict(ProblemOptions())
    )


def test_a_bad_number_is_refused_without_a_matrix():
    with pytest.raises(kc.InputError, match="corrupt"):
        ProblemOptions(corrupt=2)


def test_options_are_split_from_other_arguments():
    assert ProblemOptions.split({"eta": 0.5, "damp": 2}) == (ProblemOptions(damp=2), {"eta": 0.5})


def test_a_given_b_keeps_only_the_options_that_do_not_describe_x():
    kept = ProblemOptions(seed=1, noise=0.1, corrupt=0.5, damp=2)
    options = replace(kept, nonzeros=1, nonnegative=True)
    assert options.for_given_b() == kept
    with pytest.raises(kc.InputError, match="describes the x that makes b"):
        Setup(np.eye(2), [1, 2], options)
    assert Setup(np.eye(2), [1, 2], kept).x_true is None
