"""Compare methods on many matrices, in this thread or on an executor."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

from ..base.parameters import MAX_ITER, TOL, Parameter
from ..errors import InputError
from ..linalg.operator import Operator
from ..methods import Method, complete, find
from ..running.options import ProblemOptions
from ..running.setup import Setup, check_against
from .comparison import Comparison
from .series import Results, Series, Values

DRAWS = Parameter("draws", "draws", 5, 1, 1e6, "The number of right-hand sides.", integer=True)


@dataclass(frozen=True)
class Contest:
    """What is run on each matrix."""

    entrants: dict[str, tuple[Method, Values]]
    draws: int
    limits: tuple[float, int]
    options: ProblemOptions  # those of the first draw
    against: str
    bounds: Any
    tuned: bool


def compare(
    matrices: Mapping[str, Any],
    methods: Sequence[Any],
    *,
    draws: int = 5,
    executor: Executor | None = None,
    tuned: bool = False,
    seed: int = 0,
    tol: float = 1e-6,
    max_iter: int = 10_000,
    against: str = "x_star",
    bounds: Any = None,
    **options: Any,
) -> Comparison:
    """Run each method on each matrix. Draw j is `Problem(A, seed=s).solve(seed=s)`, s = seed + j.

    Args:
        matrices: A dict by name. Each value is A, a tuple (A, b), or a function that returns
            either. A matrix that cannot be loaded or set up is listed in the table's `errors`.
        methods: Each is a name, a result of `custom`, or a pair of a method and its parameters.
        draws: The number of runs of each method. Each has its own seed, and so its own random b.
        executor: An executor of `concurrent.futures`, or one like it. Each matrix is one task.
        tuned: Whether to choose, for each matrix, the parameters that need the least work on the
            first draw.
        seed: The seed of the first draw.
        tol, max_iter, against, bounds: As for `Problem.solve`.
        options: The other keyword arguments of `Problem`, such as `noise` and `damp`, and the
            methods' parameters, such as `eta`. A parameter goes to every method that has it.

    Returns:
        A `Comparison`, which prints as a table.

    Raises:
        InputError: If there is no matrix or no method, or an option is unknown or out of range.

    Example:
        >>> table = kc.compare({"mine": np.eye(4)}, ["cyclic", ("fgbk", {"eta": 0.2})], draws=3)
        >>> print(table["mine", "Cyclic"].iterations)
        [4 4 4]
    """
    if not isinstance(matrices, Mapping) or not matrices:
        raise InputError('matrices must be a dict from names to matrices, such as {"mine": A}.')
    # Check the arguments now, before any matrix is loaded.
    problem_options, parameters = ProblemOptions.split({"seed": seed, **options})
    entrants = _entrants(methods, parameters)
    limits = TOL.check(tol), int(MAX_ITER.check(max_iter))
    check_against(against)
    contest = Contest(
        entrants, int(DRAWS.check(draws)), limits, problem_options, against, bounds, tuned
    )
    if executor is None:
        outcomes = [_race(source, contest) for source in matrices.values()]
    else:
        futures = [executor.submit(_race, source, contest) for source in matrices.values()]
        outcomes = [future.result() for future in futures]
    cells: dict[tuple[str, str], Results] = {}
    errors: dict[str | tuple[str, str], str] = {}
    for name, outcome in zip(names := tuple(map(str, matrices)), outcomes, strict=True):
        if isinstance(outcome, str):
            errors[name] = outcome
            continue
        cells |= {(name, k): v for k, v in outcome.items() if not isinstance(v, str)}
        errors |= {(name, k): v for k, v in outcome.items() if isinstance(v, str)}
    return Comparison(names, tuple(entrants), cells, errors, tuned, problem_options.seed)


def _entrants(methods: Sequence[Any], shared: Values) -> dict[str, tuple[Method, Values]]:
    if isinstance(methods, str | Method) or not (methods := list(methods)):
        raise InputError('methods must list at least one method, such as ["fgbk", "lsqr"].')
    entrants: dict[str, tuple[Method, Values]] = {}
    for given in methods:
        pair = isinstance(given, tuple) and len(given) == 2 and isinstance(given[1], Mapping)
        method, own = (find(given[0]), given[1]) if pair else (find(given), {})
        values = {name: v for name, v in shared.items() if name in method.parameters} | dict(own)
        label, number = method.label, 1
        while label in entrants:  # a method may be listed again, with other parameters
            number += 1
            label = f"{method.label} {number}"
        entrants[label] = method, complete(method, values)
    if unused := set(shared).difference(*(values for _, values in entrants.values())):
        raise InputError(f"None of these methods has a parameter {min(unused)!r}.")
    return entrants


def _race(source: Any, contest: Contest) -> dict[str, Results | str] | str:
    """Return each method's results on one matrix. In place of results, a string gives an error."""
    first_seed = contest.options.seed
    try:
        given = source() if callable(source) and not hasattr(source, "matvec") else source
        with_b = isinstance(given, tuple) and len(given) == 2 and hasattr(given[0], "shape")
        A, b = given if with_b and len(given[0].shape) == 2 else (given, None)
        operator, seeds = Operator(A, copy=False), range(first_seed, first_seed + contest.draws)
        setups = (Setup(operator, b, replace(contest.options, seed=seed)) for seed in seeds)
        systems = [setup.system(contest.against, bounds=contest.bounds) for setup in setups]
    except Exception as error:  # the user's function may raise anything
        return str(error) or type(error).__name__
    found: dict[str, Results | str] = {}
    for label, (method, values) in contest.entrants.items():
        each = [values] * contest.draws
        try:
            series = Series(systems, method, each, *contest.limits, first_seed, tuned=contest.tuned)
            found[label] = series.finish()
        except (InputError, MemoryError) as error:
            found[label] = str(error) or type(error).__name__
    return found
