"""The settings of an experiment, which Explore and Tune share and a link restores."""

from dataclasses import dataclass, replace
from typing import Any

from kaczmarz_core import methods
from kaczmarz_core.base import Parameter, parameters
from kaczmarz_core.matrices import number_text
from kaczmarz_core.running import AGAINST, NUMBER_OPTIONS, SWITCH_OPTIONS, ProblemOptions

from . import sources, typed_system, uploads
from .choices import DAMP, Choice, method_name
from .links import key, lines, number, one_of
from .sliders import Sliders

SEED = replace(parameters.SEED, high=2**32)
NOISE = replace(parameters.NOISE, high=10)
CORRUPT = parameters.CORRUPT
NONZEROS = replace(
    parameters.NONZEROS, default=0, low=0, high=1e7,
    help="The x that makes b has only this many nonzero entries. With 0, all entries are nonzero.",
)  # fmt: skip
TOL = replace(parameters.TOL, low=1e-30, high=1)
MAX_ITER = replace(parameters.MAX_ITER, low=1, high=1e6)
REPEATS = Parameter(
    "repeats", "runs of a random method", 1, 1, 25, integer=True,
    help="Runs each random method with this many seeds, and plots the median and the range.",
)  # fmt: skip
DRAWS = Parameter(
    "draws", "draws of x", 1, 1, 15, integer=True,
    help="Takes the median over this many right-hand sides, since a single one can mislead.",
)  # fmt: skip

X_AXES = {"iterations": "Iterations", "work": "Work", "passes": "Rows read", "time": "Time"}
Y_AXES = {"rse": "RSE", "residual": "Residual"}
MAPS = {"iterations": "Iterations", "work": "Work", "block": "Mean block size"}
MOST_PINS = 4
# The paper tunes η in steps of 0.05; this grid is finer below that, and coarser near 1.
GRID_ETAS = (0.005, 0.01, 0.025, *(n / 20 for n in range(1, 15)), 0.8, 0.9, 1.0)
GRID_PS = (1.0, 1.5, 2.0, 2.5, 3.0, 4.0)


@dataclass(frozen=True)
class Switch:
    """A choice among a few words that a figure follows at once. The first is the default."""

    name: str
    label: str
    help: str
    options: dict[str, str]


Y_AXIS = Switch(
    "y", "", "RSE is the squared error divided by that of x₀. The residual is ‖b − Ax‖/‖b‖.", Y_AXES
)
X_AXIS = Switch(
    "x",
    "against",
    "Steps differ in cost, so you can also compare methods by flops, by rows read or by time.",
    X_AXES,
)
MAP = Switch(
    "map", "Map", "What the cells of the map show. Brighter cells have smaller values.", MAPS
)
SCALE = Switch(
    "scale",
    "",
    "With a logarithmic x axis, short runs stay visible beside long ones.",
    {"linear": "Linear", "log": "Log"},
)


@dataclass(frozen=True)
class Conditions(Sliders):
    """How a problem is made from a matrix, and when a run on it ends."""

    b: str = key("random", one_of("b", ("random", "given")))
    seed: int = number(SEED, always=True)
    noise: float = number(NOISE)
    corrupt: float = number(CORRUPT)
    nonzeros: int = number(NONZEROS)
    against: str = key("x_star", one_of("against", AGAINST))
    tol: float = number(TOL)
    max_iter: int = number(MAX_ITER)
    damp: float = number(DAMP)
    nonnegative: str = key("no", one_of("nonnegative", ("no", "yes")))

    @property
    def problem_options(self) -> ProblemOptions:
        """The options of the problem. Each comes from the key of the same name."""
        values: dict[str, Any] = {name: getattr(self, name) for name in NUMBER_OPTIONS}
        values |= {name: getattr(self, name) == "yes" for name in SWITCH_OPTIONS}
        values["nonzeros"] = self.nonzeros or None  # in a link, 0 stands for no limit
        return ProblemOptions(**values)

    @property
    def bounds(self) -> tuple[int, None] | None:
        """The bounds that x is clipped to, if any."""
        return (0, None) if self.nonnegative == "yes" else None

    @property
    def targets(self) -> dict[str, str]:
        """Words for each value of `against`."""
        if self.bounds:
            best = "damped x ≥ 0" if self.damp else "the best x ≥ 0"
        else:
            best = "the damped x" if self.damp else "A⁺b"
        return {"x_star": best, "x_true": "the true x"}

    @property
    def restrictions(self) -> list[str]:
        """Words for the damping and the bounds, and then for what errors are measured against."""
        used = []
        if self.damp:
            used.append(f"damp = {number_text(self.damp)}")
        if self.bounds:
            used.append("x clipped at 0")
        return [*used, f"error against {self.targets[self.against]}"] if used else []

    def refusal(self, choice: Choice) -> str | None:
        """Say why a method cannot take the damping or the bounds, if it cannot."""
        return methods.refusal(choice.method, damped=bool(self.damp), bounded=bool(self.bounds))

    @property
    def nothing_to_run(self) -> str | None:
        """Say why no method can be run, if none can."""
        reasons = [self.refusal(self.choice(name)) for name in self.method]
        if not all(reasons):
            return None
        return " ".join(dict.fromkeys(map(str, reasons))) or "Choose at least one method."


@dataclass(frozen=True)
class Experiment(Conditions):
    """A problem, the methods to run on it, and how to show them."""

    UPLOAD_KEYS = ("matrix", "b")

    matrix: str = key("bibd_16_8", sources.checked_name, always=True)
    method: tuple[str, ...] = key(("fgbk", "fdbk", "gbk"), method_name, always=True, most=50)
    system: tuple[str, ...] = lines(typed_system.checked)  # if set, it replaces matrix and b
    repeats: int = number(REPEATS)
    x: str = key("iterations", one_of("x", X_AXES))
    y: str = key("rse", one_of("y", Y_AXES))
    scale: str = key("linear", one_of("scale", SCALE.options))
    pin: tuple[Choice, ...] = key((), Choice.parse, most=MOST_PINS)
    inspect: str = key("fgbk", method_name)
    map: str = key("iterations", one_of("map", MAPS))
    draws: int = number(DRAWS)
    modes: str = key("no", one_of("modes", ("no", "yes")))

    @property
    def subject(self) -> str | tuple[str, ...]:
        """The typed equations or, if there are none, the name of the matrix."""
        return self.system or self.matrix

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        own = self.system or uploads.NAME.fullmatch(self.matrix)
        return f"{'own' if own else self.matrix}-{super().file_name}"
