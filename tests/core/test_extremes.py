"""At the ends of every argument's range: finite values and a true status, or an InputError."""

import math
import sys
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import kaczmarz_core as kc
from kaczmarz_core.base.arrays import EPS
from kaczmarz_core.linalg.system import TOO_FAR, TOO_LARGE, TOO_SMALL

TINY, HUGE = math.ulp(0.0), sys.float_info.max
STEPS = 70  # past a batch, and four reviews of the engine
# Values that have caused trouble. `ends` adds the ends of each parameter's range.
AWKWARD = {
    "eta": [1e-300, 0.5],
    "p": [1e3],
    "omega": [1e-308, 1e-160],
    "shrink": [1, 1e170],
    "size": [2, 2**31, 2**63],
}
TOLS = st.sampled_from([1e-6, 0, TINY, 1e-300, 1e-170, 1e-30, 1, 1 + EPS, 1e170, HUGE])
LIMITS = st.sampled_from([STEPS, 0, 1])
ENDLESS = [2**31, 2**63, 10**30, HUGE]
SEEDS = st.sampled_from([0, 2**32, 2**64, 10**300])
NOISES = st.sampled_from([0, TINY, 1, 1e170, HUGE])
SIZES = st.just(1.0) | st.sampled_from(
    [0, TINY, 1e-315, 1e-300, 1e-170, 1e-100, 1e100, 1e170, 1e300, HUGE]
)
STORES = st.sampled_from([np.array, sp.csr_array])
METHODS = pytest.mark.parametrize("method", kc.METHODS)


def matrices():
    rng = np.random.default_rng(0)
    tall = rng.uniform(-1, 1, (7, 3))
    return {
        "wide": rng.uniform(-1, 1, (3, 6)),
        "tall": tall,
        "identity": np.eye(3),
        "one entry": np.ones((1, 1)),
        "zero row": np.array([[1, 0.5], [0, 0], [0.25, 1]]),
        "rank one": np.ones((3, 2)),
        "nearly singular": np.array([[1, 1], [1, 1 - 2**-10]]),
        "uneven rows": tall[:3] * [[1], [1e-45], [1e-90]],
        "complex": tall[:3] / 2 + 0.5j * tall[3:6],
    }


MATRICES = matrices()


@st.composite
def systems(draw):
    """Draw A, b and x₀, each of any size."""
    A = MATRICES[draw(st.sampled_from(list(MATRICES)))]
    (m, n), rng = A.shape, np.random.default_rng(draw(st.integers(0, 3)))
    b = draw(st.sampled_from([A @ rng.uniform(-1, 1, n) / n, rng.uniform(-1, 1, m), np.ones(m)]))
    x0 = draw(st.sampled_from([None, rng.uniform(-1, 1, n), np.ones(n)]))
    return A * draw(SIZES), b * draw(SIZES), None if x0 is None else x0 * draw(SIZES)


def ends(parameter):
    """Return the values at and next to the ends of a range, the default, and awkward values."""
    low, high = parameter.low, min(parameter.high, HUGE)
    near = [] if parameter.integer else [math.nextafter(low, high), math.nextafter(high, low)]
    closed = [
        end
        for end, is_open in ((low, parameter.low_open), (high, parameter.high_open))
        if not is_open
    ]
    return sorted({*closed, *near, parameter.default, *AWKWARD.get(parameter.name, [])})


def options(method, limits=LIMITS):
    own = {name: st.sampled_from(ends(p)) for name, p in kc.METHODS[method].parameters.items()}
    return st.fixed_dictionaries({"tol": TOLS, "max_iter": limits, "seed": SEEDS} | own)


def exact(v):
    """Return the real parts and then the imaginary parts as fractions, which cannot overflow."""
    return np.vectorize(Fraction, [object])(np.concatenate([v.real, v.imag]).astype(float))


def square(v):
    return (v * v).sum()


def is_within(distance2, allowed2, size2):
    """Say whether a distance is what is allowed, but for rounding in terms of this size."""
    return distance2 <= Fraction(1.001) * allowed2 + Fraction(1e-24) * size2


def is_extreme(*values):
    """Say whether sizes excuse an InputError. No other argument that is in its range does."""
    return any(abs(math.log10(np.abs(v).max() or 1)) > 40 for v in values if v is not None)


def check(run, tol, max_iter):
    histories = [run.residuals, run.work, run.times, *([] if run.rse is None else [run.rse])]
    assert np.isfinite(run.x).all()
    for values in histories:
        assert len(values) == run.iterations + 1
        assert np.isfinite(values).all()
        assert (values >= 0).all()
    assert not {"nan", "inf"} & set(run.message.replace(".", " ").split())
    assert run.iterations <= max_iter
    reached = (run.residuals if run.rse is None else run.rse)[-1]
    if run.status == "converged":
        assert reached <= tol
    else:
        assert reached >= tol * (1 - 1e-6)
    if run.status == "max_iter":
        assert run.iterations == max_iter


@METHODS
@settings(max_examples=15)
@given(store=STORES, data=st.data())
def test_solve(method, store, data):
    (A, b, x0), chosen = data.draw(systems()), data.draw(options(method))
    try:
        run = kc.solve(store(A), b, method, x0=x0, **chosen)
    except kc.InputError:
        assert is_extreme(A, b, x0)
        return
    check(run, chosen["tol"], chosen["max_iter"])
    assert run.status not in {"running", "cancelled"}
    if run.status == "converged":
        real_A, x = np.hstack([exact(A), exact(1j * A)]), exact(run.x)
        reference2 = square(exact(b)) or (0 if x0 is None else square(real_A @ exact(x0)))
        allowed2 = Fraction(chosen["tol"]) ** 2 * reference2
        size2 = square(abs(real_A) @ abs(x)) + reference2
        assert is_within(square(exact(b) - real_A @ x), allowed2, size2)


@METHODS
@settings(max_examples=15)
@given(store=STORES, data=st.data())
def test_problem(method, store, data):
    A, b, x0 = data.draw(systems())
    chosen = data.draw(options(method, LIMITS | st.sampled_from(ENDLESS)))
    b, seed, noise = data.draw(st.tuples(st.sampled_from([b, None]), SEEDS, NOISES))
    try:
        problem = kc.Problem(store(A), b, seed=seed, noise=noise)
        if chosen["max_iter"] <= STEPS:
            run = problem.solve(method, x0=x0, **chosen)
        else:
            solver = problem.start(method, x0=x0, **chosen)
            check(solver.advance(steps=3), chosen["tol"], chosen["max_iter"])
            run = solver.advance(steps=STEPS)
        x_star = problem.x_star
    except kc.InputError:
        assert is_extreme(A, b, x0, max(1, noise))
        return
    check(run, chosen["tol"], chosen["max_iter"])
    assert run.status != "running" or run.iterations == STEPS + 3
    assert np.isfinite(x_star).all()
    if run.status == "converged" and x0 is None and run.rse[0]:
        size2 = square(exact(x_star))
        assert is_within(
            square(exact(run.x) - exact(x_star)), Fraction(chosen["tol"]) * size2, size2
        )


@settings(max_examples=25)
@given(store=STORES, system=systems(), tol=TOLS, max_iter=LIMITS, noise=NOISES)
def test_sweep(store, system, tol, max_iter, noise):
    try:
        problem = kc.Problem(store(system[0]), system[1], noise=noise)
        sweep = problem.sweep([TINY, 0.5, 1], [1, 2, HUGE], tol=tol, max_iter=max_iter)
    except kc.InputError:
        assert is_extreme(*system[:2], max(1, noise))
        return
    assert np.isfinite([sweep.work, sweep.mean_block_size]).all()
    assert not set(sweep.status.flat) & {"running", "cancelled"}
    assert (sweep.iterations.data <= max_iter).all()
    assert (sweep.iterations.data[sweep.status == "max_iter"] == max_iter).all()
    assert tol <= 1 or sweep.converged.all()


@METHODS
@pytest.mark.parametrize(
    ("store", "tol"), [(np.array, 0), (sp.csr_array, TINY), (np.array, 1e-170)]
)
def test_a_tolerance_out_of_reach_leaves_the_iterates_alone(method, store, tol):
    problem = kc.Problem(store(kc.gallery.gaussian(30, 20)))
    run = kc.solve(problem.A, 100 * problem.b, method, tol=tol, max_iter=17, seed=1)
    usual = kc.solve(problem.A, 100 * problem.b, method, tol=1e-15, max_iter=17, seed=1)
    # CGMN is down to rounding sooner.
    assert (run.status, run.iterations) == ("max_iter", 17) or run.residuals[-1] < 1e-13
    np.testing.assert_allclose(run.x, usual.x, rtol=1e-9)


@pytest.mark.parametrize("max_iter", ENDLESS)
def test_an_endless_limit_is_no_limit(max_iter):
    problem = kc.Problem(MATRICES["tall"])
    methods = kc.METHODS if max_iter == HUGE else ["fgbk", "rk", "rabk"]  # one for each stepper
    for method in methods:
        assert kc.solve(problem.A, problem.b, method, max_iter=max_iter).status == "converged"
    assert problem.sweep([0.5], [2], max_iter=max_iter).converged.all()


@pytest.mark.parametrize("method", ["cyclic", "rk"])
@pytest.mark.parametrize("omega", [1e-160, 1e-180, 1e-307])
def test_a_tiny_omega_still_moves_x(method, omega):
    run = kc.solve([[1e3]], [1e3], method, omega=omega, max_iter=3)
    np.testing.assert_allclose(run.x, [3 * omega], rtol=1e-14)


@pytest.mark.parametrize(
    ("A", "b", "x0", "cause"),
    [
        ([[1, 1], [1, 0.5]], [HUGE, 0], None, TOO_LARGE),
        ([[1e300]], [1e-300], None, TOO_SMALL),
        ([[3]], [1e-320], None, TOO_SMALL),
        ([[1]], [1e-300], [1e300], TOO_FAR),
        ([[1]], [1e-200], [1], TOO_FAR),
    ],
)
def test_what_floating_point_cannot_hold_is_refused_with_its_cause(A, b, x0, cause):
    with pytest.raises(kc.InputError) as refused:
        kc.solve(A, b, "gbk", x0=x0)
    assert str(refused.value) == cause


def test_a_tiny_b_is_solved_where_floating_point_holds_x():
    assert kc.solve(np.eye(2), [TINY, 1e-315]).x.tolist()[1] == 1e-315
    assert kc.Problem(np.zeros((1, 1)), [TINY]).solve().status == "converged"


def test_an_overflow_in_making_b_is_not_blamed_on_b():
    with pytest.raises(kc.InputError, match="The noise makes b overflow"):
        kc.Problem([[1]], [10], noise=HUGE)
    with pytest.raises(kc.InputError, match="A is too large"):
        kc.Problem(HUGE * np.eye(50))


@pytest.mark.parametrize("method", ["cyclic", "motzkin"])
def test_the_ends_of_a_piece(method):
    def taken(**piece):
        solver = kc.Problem(kc.gallery.gaussian(30, 20)).start(method, tol=0, max_iter=200)
        solver.advance(steps=100)
        return solver.advance(**piece).iterations - 100

    assert [taken(steps=s) for s in (-(10**400), -1, 0, 0.5, 2.5)] == [0, 0, 0, 0, 2]
    assert [taken(steps=s) for s in (np.int8(127), HUGE, math.inf, 10**400)] == [100] * 4
    assert [taken(seconds=s) for s in (HUGE, math.inf, 10**400)] == [100] * 3
    assert all(0 < taken(seconds=s) < 100 for s in (-math.inf, 0, TINY))
    for name in ("steps", "seconds"):
        for bad in (math.nan, "3", 1j):
            with pytest.raises(kc.InputError, match=f"{name} must be a number"):
                taken(**{name: bad})
