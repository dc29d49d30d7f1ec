"""The table of methods. The app, the command and the tests find every method here."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from difflib import get_close_matches
from enum import StrEnum
from functools import cached_property
from types import MappingProxyType
from typing import Any

from .. import kernels
from ..base.parameters import SliderParameter
from ..errors import InputError
from ..kernels import loops
from . import selection, steps
from .looks import DASH_DOT, DASHED, DOTTED, SOLID, Colour, Look
from .parts import Rule, Step

FGBK_FORMULA = "(abs(r)/norm(p))^p >= eta*max((abs(r)/norm(p))^p)"


class Family(StrEnum):
    """The headings of the app's menu of methods, in their order."""

    GREEDY_BLOCKS = "Greedy blocks"
    GREEDY_ROWS = "Greedy rows"
    ONE_ROW = "One row at a time"
    BLOCKS = "Blocks"
    NOISY_DATA = "Noisy or wrong data"
    SPARSE = "Sparse solutions"
    ALL_ROWS = "All rows at once"


@dataclass(frozen=True)
class Method:
    """A selection rule and a step: a value of `METHODS`, or a result of `custom`.

    Attributes:
        name: The name that `solve` takes and `Run.method` gives.
        label: Its short name in tables and figures.
        title: Its name in full.
        rule: How it chooses rows.
        step: How it moves x with those rows.
        source: Where it was published.
        kernel: A faster loop that takes the same steps, and runs in place of `rule` and `step`.
            Most methods have none. KACZMARZ_KERNELS=off in the environment switches all off.
        family: Its heading in the app's menu. None for a result of `custom`.
        menu_place: Its place under that heading. Methods with no place come last.
        aliases: Other names for it, in lower case.
        look: The colour and dash of its curve. If this is None, they are chosen from its name.
        typed_rule: Its rule as a formula for `custom`. The app offers this as a starting point.
        baseline: Whether it is the method that a run's message suggests when others are slow.
        has_expectation: Whether the mean of its error over all seeds follows RK's formula.
        blocks_are_views: Whether, in tomography, each of its blocks is one view of the scan.

    Example:
        >>> method = kc.METHODS["rk"]
        >>> method.title, method.random, method.parameters["omega"].range
        ('Randomized Kaczmarz', True, '(0, 2)')
    """

    name: str
    label: str
    title: str
    rule: Rule
    step: Step
    source: str
    kernel: Callable[..., Any] | None = None
    _: KW_ONLY
    family: Family | None
    menu_place: float = math.inf
    aliases: tuple[str, ...] = ()
    look: Look | None = None
    typed_rule: str | None = None
    baseline: bool = False
    has_expectation: bool = False
    blocks_are_views: bool = False

    @cached_property
    def parameters(self) -> Mapping[str, SliderParameter]:
        """The method's parameters by name, each with its range and default."""
        return MappingProxyType(self.rule.parameters | self.step.parameters)

    @property
    def formula(self) -> str:
        """The rule and the step, in LaTeX."""
        return rf"\begin{{gathered}}{self.rule.formula}\\[1ex]{self.step.formula}\end{{gathered}}"

    @property
    def random(self) -> bool:
        """Whether runs differ from seed to seed."""
        return self.rule.random

    @property
    def built_in(self) -> bool:
        """Whether it is a method of the table, and not one that the user wrote."""
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        return find, (self.name,)


# Add a new method at the end. If two methods in one figure have the same colour, the one that
# comes first here keeps that colour.
_TABLE = (
    Method("fgbk", "FGBK", "Fast greedy block Kaczmarz",
           selection.near_the_largest, steps.average, "Xiao, Yin and Zheng, arXiv:2210.05128",
           loops.greedy_averages,
           family=Family.GREEDY_BLOCKS, menu_place=1, look=Look(Colour.BLUE, SOLID),
           typed_rule=FGBK_FORMULA),
    Method("fdbk", "FDBK", "Fast deterministic block Kaczmarz",
           selection.above_the_midpoint, steps.average, "Chen and Huang, 2022",
           family=Family.GREEDY_BLOCKS, look=Look(Colour.ORANGE, DASHED),
           typed_rule="d >= max(d)/2 + sum(abs(r)^2)/sum(norm(2)^2)/2"),
    Method("gbk", "GBK", "Greedy block Kaczmarz",
           selection.above_the_midpoint, steps.block_projection, "Niu and Zheng, 2020",
           family=Family.GREEDY_BLOCKS, look=Look(Colour.GREEN, DOTTED)),
    Method("cyclic", "Cyclic", "Classical Kaczmarz",
           selection.in_turn, steps.relaxed_projection, "Kaczmarz, 1937", loops.projections,
           family=Family.ONE_ROW, menu_place=1, look=Look(Colour.PINK, DASH_DOT),
           aliases=("art", "kaczmarz"), typed_rule="i == k % m + 1"),
    Method("rk", "RK", "Randomized Kaczmarz",
           selection.by_norm, steps.relaxed_projection, "Strohmer and Vershynin, 2009",
           loops.projections,
           family=Family.ONE_ROW, look=Look(Colour.YELLOW, SOLID),
           typed_rule="draw(norm(2)^2, 1)", has_expectation=True),
    Method("motzkin", "Motzkin", "Maximal-distance Kaczmarz",
           selection.farthest, steps.projection, "Agmon, 1954; Motzkin and Schoenberg, 1954",
           family=Family.GREEDY_ROWS, look=Look(Colour.SKY, DASHED), typed_rule="top(d, 1)"),
    Method("grk", "GRK", "Greedy randomized Kaczmarz",
           selection.greedy_random, steps.projection, "Bai and Wu, 2018",
           family=Family.GREEDY_ROWS, look=Look(Colour.PINK, DOTTED)),
    Method("block", "Block", "Cyclic block Kaczmarz",
           selection.blocks_in_turn, steps.block_projection, "Elfving, 1980",
           family=Family.BLOCKS, look=Look(Colour.ORANGE, DASH_DOT)),
    Method("rbk", "RBK", "Randomized block Kaczmarz",
           selection.random_block, steps.block_projection, "Needell and Tropp, 2014",
           family=Family.BLOCKS, look=Look(Colour.GREEN, SOLID)),
    Method("rabk", "RABK", "Randomized average block Kaczmarz",
           selection.random_subset, steps.extrapolated_mean, "Necoara, 2019, adaptive step",
           family=Family.BLOCKS, look=Look(Colour.GREY, DASHED)),
    Method("grabk", "GRABK", "Greedy randomized average block Kaczmarz",
           selection.greedy_random_block, steps.average, "After Miao and Wu, 2022",
           family=Family.GREEDY_BLOCKS, look=Look(Colour.BLUE, DOTTED)),
    Method("rek", "REK", "Randomized extended Kaczmarz",
           selection.by_norm, steps.extended_projection, "Zouzias and Freris, 2013",
           family=Family.NOISY_DATA, menu_place=1, look=Look(Colour.GREEN, DASH_DOT)),
    Method("cimmino", "Cimmino", "Cimmino's simultaneous projections",
           selection.every_row, steps.mean_projection, "Cimmino, 1938",
           family=Family.ALL_ROWS, menu_place=1, look=Look(Colour.ORANGE, SOLID)),
    Method("fgbk_momentum", "FGBK+momentum", "FGBK with the least-error momentum step",
           selection.near_the_largest, steps.average_with_momentum,
           "FGBK's rule with a step akin to published adaptive heavy-ball methods",
           family=Family.GREEDY_BLOCKS, menu_place=2, look=Look(Colour.PINK, DASHED)),
    Method("lsqr", "LSQR", "LSQR, the Krylov baseline",
           selection.every_row, steps.krylov, "Paige and Saunders, 1982",
           family=Family.ALL_ROWS, look=Look(Colour.GREY, DOTTED), baseline=True),
    Method("shuffled", "Shuffled", "Kaczmarz with random reshuffling",
           selection.in_shuffled_order, steps.relaxed_projection, "Random reshuffling",
           loops.projections,
           family=Family.ONE_ROW, menu_place=2, look=Look(Colour.BLUE, DASHED)),
    Method("skm", "SKM", "Sampling Kaczmarz–Motzkin",
           selection.farthest_of_some, steps.projection,
           "After De Loera, Haddock and Needell, 2017",
           family=Family.GREEDY_ROWS, look=Look(Colour.BLUE, DASH_DOT)),
    Method("quantile", "Quantile", "Quantile randomized Kaczmarz",
           selection.one_trusted, steps.projection,
           "After Haddock, Needell, Rebrova and Swartworth, 2022",
           family=Family.NOISY_DATA, menu_place=3, look=Look(Colour.ORANGE, DOTTED)),
    Method("quantile_block", "Quantile block", "Quantile block Kaczmarz",
           selection.all_trusted, steps.average, "The quantile rule with FGBK's step",
           family=Family.NOISY_DATA, look=Look(Colour.GREEN, DASHED),
           typed_rule="d <= quantile(d, q)"),
    Method("sparse_rk", "Sparse RK", "Randomized sparse Kaczmarz",
           selection.by_norm, steps.shrunk_projection, "After Schöpfer and Lorenz, 2019",
           family=Family.SPARSE, look=Look(Colour.YELLOW, DASHED)),
    Method("rk_tail", "Tail RK", "Tail-averaged randomized Kaczmarz",
           selection.by_norm, steps.tail_mean, "After Epperly, Goldshlager and Webber",
           family=Family.NOISY_DATA, menu_place=2, look=Look(Colour.YELLOW, DOTTED)),
    Method("cgmn", "CGMN", "Kaczmarz sweeps with conjugate gradients",
           selection.every_row, steps.conjugate_sweeps, "After Björck and Elfving, 1979",
           family=Family.ALL_ROWS, menu_place=3, look=Look(Colour.YELLOW, DASH_DOT)),
    Method("sart", "SART", "Simultaneous algebraic reconstruction technique",
           selection.blocks_in_turn, steps.weighted_backprojection, "After Andersen and Kak, 1984",
           family=Family.BLOCKS, look=Look(Colour.GREY, SOLID), blocks_are_views=True),
    Method("sirt", "SIRT", "Simultaneous iterative reconstruction technique",
           selection.every_row, steps.weighted_backprojection, "SART with one block",
           family=Family.ALL_ROWS, menu_place=2, look=Look(Colour.GREY, DASH_DOT)),
    Method("gearhart_koshy", "Gearhart–Koshy", "Kaczmarz sweeps with a least-error search",
           selection.every_row, steps.extrapolated_sweep,
           "After Gearhart and Koshy, and Rieger",
           family=Family.ALL_ROWS, menu_place=4, look=Look(Colour.SKY, SOLID)),
    Method("uniform", "Uniform", "Kaczmarz with uniformly drawn rows",
           selection.uniformly, steps.relaxed_projection, "RK on rows of norm 1",
           loops.projections,
           family=Family.ONE_ROW, look=Look(Colour.SKY, DOTTED)),
    Method("quantile_window", "Quantile window", "Quantile Kaczmarz with a sliding window",
           selection.trusted_by_window, steps.projection,
           "After Haddock, Needell, Rebrova and Swartworth, 2022",
           family=Family.NOISY_DATA, menu_place=4, look=Look(Colour.SKY, DASH_DOT)),
)  # fmt: skip

METHODS: Mapping[str, Method] = MappingProxyType({method.name: method for method in _TABLE})

_IN_MENU_ORDER = sorted(_TABLE, key=lambda method: method.menu_place)
# The app's menu: the names of the methods under each heading.
FAMILIES = {
    family.value: tuple(method.name for method in _IN_MENU_ORDER if method.family is family)
    for family in Family
}
_NAME_OF_ALIAS = {alias: method.name for method in _TABLE for alias in method.aliases}

# Our names for options that SciPy and other solvers name differently.
OUR_NAMES = {
    **dict.fromkeys(["maxiter", "iter_lim", "max_iters", "maxit", "iterations"], "max_iter"),
    **dict.fromkeys(["rtol", "atol", "btol", "tolerance"], "tol, and is relative"),
    **dict.fromkeys(["rng", "random_state"], "seed"),
}


def find(name: object) -> Method:
    """Return the method with this name or alias, or raise `InputError`.

    An alias may be in upper or lower case. A `Method` is returned as it is.
    """
    if isinstance(name, Method):
        return name
    if callable(name):
        raise InputError("A function is not a method. Make it into one with kc.custom(function).")
    if isinstance(name, str) and (found := METHODS.get(_NAME_OF_ALIAS.get(name.lower(), name))):
        return found
    known = {word.lower(): m.name for m in _TABLE for word in (m.title, m.label, m.name)}
    known |= _NAME_OF_ALIAS
    close = get_close_matches(str(name).lower()[:60], known, n=1)
    advice = f"Did you mean {known[close[0]]}? The" if close else "The"
    raise InputError(f"Unknown method {name!r:.40}. {advice} methods are {', '.join(METHODS)}.")


def find_to_run(name: object) -> Method:
    """Return what `find` does, but without the method's kernel if kernels are switched off."""
    method = find(name)
    if method.kernel and kernels.switched_off():
        return replace(method, kernel=None)
    return method


def complete(method: Method, given: Mapping[str, object]) -> dict[str, float]:
    """Check the parameters given for a method, and fill in the defaults of the others."""
    for name in given:
        if name not in method.parameters:
            takes = ", ".join(method.parameters) or "no parameters"
            ours = f" Here {name} is called {OUR_NAMES[name]}." if name in OUR_NAMES else ""
            raise InputError(f"{method.name} has no parameter {name!r}.{ours} It takes {takes}.")
    return {name: p.check(given.get(name, p.default)) for name, p in method.parameters.items()}
