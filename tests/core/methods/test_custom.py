"""Rules that users write, against the built-in ones and against plain Python."""

import math
import pickle
import random
import statistics

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.ending import Advice
from kaczmarz_core.methods import FormulaError
from kaczmarz_core.methods.formula.words import NAMES
from kaczmarz_core.result import ending
from kaczmarz_core.running import Inspector, Setup, passes
from tests.core.systems import make, values_to_try

A = kc.gallery.gaussian(9, 4)
PROBLEM = kc.Problem(A)
TYPED = {name: method.typed_rule for name, method in kc.METHODS.items() if method.typed_rule}


def first_rows(rule, problem=PROBLEM, **values):
    run = problem.solve(kc.custom(rule), max_iter=1, **values)
    return run.rows(0).tolist() if run.iterations else []


@pytest.mark.parametrize("kind", ["tall", "wide complex sparse"])
@pytest.mark.parametrize("name", TYPED)
def test_a_built_in_rule_typed_out_takes_the_same_steps(name, kind):
    problem = kc.Problem(make(kind))
    typed = kc.custom(TYPED[name])
    values = {key: v for key, v in values_to_try(name).items() if key in typed.parameters}
    ours, theirs = (problem.solve(method, max_iter=25, **values) for method in (typed, name))
    assert ours.iterations == theirs.iterations
    for k in range(ours.iterations):
        assert_array_equal(ours.rows(k), theirs.rows(k))
    assert_allclose(ours.x, theirs.x, atol=1e-9)
    assert_allclose(passes(ours), passes(theirs))
    # A step on one row is charged as a projection. With ω that has one more product.
    single = ours.block_sizes == 1
    assert_allclose(np.diff(ours.work)[~single], np.diff(theirs.work)[~single])
    if kc.METHODS[name].step.single_row:
        assert_allclose(np.diff(ours.work), np.diff(theirs.work), rtol=0, atol=4)


@pytest.mark.parametrize(
    ("step", "name"), [("block", "gbk"), ("average", "fdbk"), ("momentum", "fgbk_momentum")]
)
def test_each_step(step, name):
    mine = kc.custom(TYPED["fgbk" if step == "momentum" else "fdbk"], step)
    assert_allclose(PROBLEM.solve(mine).rse, PROBLEM.solve(name).rse, 1e-5, 1e-20)


@pytest.mark.parametrize(("size_of_a", "size_of_b"), [(1, 1), (1e60, 1e3), (1e-60, 1e-40)])
def test_names_mean_what_they_do_in_the_users_own_units(size_of_a, size_of_b):
    given = np.insert(A, 2, 0, axis=0) * size_of_a
    b = np.insert(PROBLEM.b, 2, 0) * size_of_b
    real = [i for i in range(10) if i != 2]
    r = {i: b[i] for i in real}
    d = {i: b[i] ** 2 / sum(v * v for v in given[i]) for i in real}
    level, mid = statistics.median(d.values()), np.quantile(list(r.values()), 0.3)
    length = 3 * size_of_a
    for rule, holds in {
        f"r > {0.1 * size_of_b}": lambda i: r[i] > 0.1 * size_of_b,
        f"sqrt(d) >= {math.sqrt(level) * 1.001}": lambda i: d[i] > level,
        f"norm(1) < {length}": lambda i: sum(abs(given[i])) < length,
        "d <= median(d) and not i == 1": lambda i: d[i] <= level and i != 0,
        "r > quantile(r, .3) or i % 5 == k": lambda i: r[i] > mid or i in {4, 9},
        "2 < i <= m": lambda i: 2 < i + 1 <= 9,
        "d > mean(d)": lambda i: d[i] > sum(d.values()) / 9,
        "top(-d, 2^2 - 1)": lambda i: d[i] <= sorted(d.values())[2],
        "top(sqrt(5 - i), 1)": lambda i: i == 0,  # the later rows' values are NaN
        "top(1, 2)": lambda i: i < 2,
        "max(r, 0) != 0": lambda i: r[i] > 0,
        "i > sum((r > 0) + (r > 0)) - 2**3**0": lambda i: (
            i + 1 > 2 * sum(v > 0 for v in r.values()) - 2
        ),
        "log(d) == log(min(d))": lambda i: d[i] == min(d.values()),
        "-2^2 < −3 · η": lambda i: True,
    }.items():
        assert first_rows(rule, kc.Problem(given, b)) == list(filter(holds, real)), rule


@pytest.mark.parametrize("step", ["average", "block"])
@pytest.mark.parametrize(
    "rule",
    ["draw(i^2 - size, 1)", "draw(1, 1)", "i == (3*k)^2 % 7 + 2", "i == k + 2", "i == k/2 + 2"],
)
def test_an_order_known_in_advance_gives_the_steps_taken_one_by_one(rule, step):
    problem = kc.Problem(np.insert(A, 0, 0, axis=0), noise=0.1)
    quick, plain = (
        problem.solve(kc.custom(text, step), max_iter=150) for text in (rule, f"{rule} and m > 0")
    )
    assert (quick.status, quick.iterations) == (plain.status, plain.iterations)
    assert all(quick.rows(k) == plain.rows(k) for k in range(plain.iterations))
    assert_allclose(quick.rse, plain.rse, 1e-6)
    assert_allclose(quick.residuals, plain.residuals, 1e-6)


def test_draws_follow_the_weights_and_the_seed():
    rule = "draw(i * (i < 4), 2)"
    drawn = [first_rows(rule, seed=seed) for seed in range(600)]
    # Without replacement from weights 1, 2, 3, the first row is left out 7 times in 12.
    assert np.mean([rows == [1, 2] for rows in drawn]) == pytest.approx(7 / 12, abs=0.06)
    assert {len(rows) for rows in drawn} == {2}
    assert first_rows(rule, seed=5) == drawn[5]


@pytest.mark.parametrize("rule", ["d < 0", "d > 9^9^9^9", "d > 0/0", "top(d, 0)", "draw(-d, 1)"])
def test_no_row_is_a_status(rule):
    run = PROBLEM.solve(kc.custom(rule))
    assert (run.status, run.iterations) == ("no_rows", 0)
    assert Advice.EMPTY_SELECTION in ending(run).advice


def test_a_rule_that_changes_with_k_goes_on_past_a_satisfied_row():
    run = kc.solve(np.eye(3), [0, 0, 1], kc.custom("i == k + 1"))
    assert (run.status, run.iterations) == ("converged", 3)
    stuck = kc.solve(np.eye(3), [0, 0, 1], kc.custom("i == 1"))
    assert stuck.status == "stalled"
    assert Advice.SELECTED_ROWS_SATISFIED in ending(stuck).advice


@pytest.mark.parametrize(
    ("rule", "marked", "advice"),
    [
        ("d >= eta * maen(d)", "maen", "Did you mean mean?"),
        ("d_i > 0", "d_i", "Did you mean d?"),
        ("d = max(d)", "=", "=="),
        ("d > 2 eta", "eta", "operator"),
        ("d > (max(d)", "(", "never closed"),
        ("d > max(d))", ")", "no opening bracket"),
        ("d >= ", "", "incomplete"),
        ("d / max(d)", "d / max(d)", "Compare it"),
        ("top(d)", "top(d)", "top(d, size)"),
        ("top(d, r^2)", "r^2", "one number"),
        ("d > 0 and  eta", "eta", "comparisons"),
        ("d > max", "max", "function"),
        ("|r| > 1", "|", "abs(r)"),
        ("d > * 2", "*", "out of place"),
        ("d > 1e999", "1e999", "too large"),
        ("__import__('os')", "__import__", "no name"),
        ("d.real > 0", ".", "no meaning"),
        ("-" * 40 + "d > 0", "-" * 11 + "d", "nested"),
        ("d" + " " * 300, " ", "300 characters"),
    ],
)
def test_a_mistake_is_marked_with_advice(rule, marked, advice):
    with pytest.raises(FormulaError) as caught:
        kc.custom(rule)
    fault = pickle.loads(pickle.dumps(caught.value))
    assert rule[fault.start : fault.end] in {marked, marked.strip()}
    assert advice in str(fault)


def grown(rng, depth):
    if not depth:
        return rng.choice(["r", "d", "i", "k", "m", "eta", "p", "size", "0", "1", "2.5", "1e300"])
    a, b = grown(rng, depth - 1), grown(rng, rng.randrange(depth))
    one = rng.choice(["abs", "sqrt", "log", "max", "min", "mean", "median", "sum", "norm", "-"])
    two = rng.choice(["top", "draw", "quantile", "max", "min"])
    sign = rng.choice([*"+-*/%^<>", ">=", "<=", "==", "!="])
    return rng.choice([f"{one}({a})", f"{two}({a}, {b})", f"({a} {sign} {b})"])


def test_any_text_is_refused_or_runs():
    rng, ran, setup = random.Random(0), 0, Setup(A)
    pieces = [*NAMES, *"+-*/%^()<>=,.[] 019", "**", "((", "if", "is", "\0", "٣", "²", "1e", "'"]
    for _ in range(1200):
        text = f"{grown(rng, 3)} {rng.choice(['>=', '<', '!='])} {grown(rng, 2)}"
        for _ in range(rng.choice([0, 0, 1, 3])):
            place = rng.randrange(len(text))
            text = text[:place] + rng.choice(pieces) + text[place + rng.randrange(3) :]
        try:
            method = kc.custom(text)
            job = setup.start(method, max_iter=3)
            run, moment = job.finish(), Inspector(job).at(0)
        except kc.InputError:
            continue
        ran += 1
        assert np.isfinite([*run.x, *moment.scores, moment.threshold or 0]).all(), text
        assert method.formula.count("{") == method.formula.count("}"), text
    assert ran > 200


@pytest.mark.parametrize(
    ("rule", "typeset"),
    [
        ("d - (r - 1) > -(2^k)^2", r"d_i - \left(r_i - 1\right) > -\left(2^{k}\right)^{2}"),
        (
            "(r + 1) * 2 <= abs(r)/norm(p)",
            r"\left(r_i + 1\right) \cdot 2 \le \frac{\left|r_i\right|}{\|a_i\|_{p}}",
        ),
        ("θ * eta > size - 1e-9", r"\theta \cdot \eta > \mathit{size} - 1 \cdot 10^{-9}"),
    ],
)
def test_typesetting_keeps_the_meaning(rule, typeset):
    assert typeset in kc.custom(rule).formula


def test_a_function_sees_and_names_the_users_rows():
    given, seen = np.insert(A, 0, 0, axis=0) * 1e50, []
    b = np.insert(PROBLEM.b, 0, 0.25)

    def farthest_two(s):
        seen.append((s.k, s.r.copy()))
        return np.argsort(abs(s.r[1:]))[-2:] + 1

    xs = [np.zeros(4)]
    run = kc.solve(given, b, kc.custom(farthest_two, label="Two"), max_iter=5, callback=xs.append)
    assert (run.method, run.iterations) == ("Two", 5)
    for k, r in seen:
        assert_allclose(r, b - given @ xs[k], atol=1e-12)
        assert set(run.rows(k)) == set(np.argsort(abs(r[1:]))[-2:] + 1)


@pytest.mark.parametrize("rows", [3, [3, 3], {3}, np.arange(9) == 3, np.where(np.arange(9) == 3)])
def test_the_forms_that_a_function_may_return(rows):
    assert first_rows(lambda s: rows) == [3]


@pytest.mark.parametrize("rows", [[9], [-1], [0.5], None, "1", [True], [[1], [1, 2]], [2**70]])
def test_bad_rows_name_the_step(rows):
    with pytest.raises(kc.InputError, match="At step 2"):
        PROBLEM.solve(kc.custom(lambda s: rows if s.k == 2 else [s.k]))
