"""A problem's options, as one value, and how they make b.

The app's cache, `compare`, the command's flags and exported scripts all take their list of
options from the fields of `ProblemOptions`.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ..base.arrays import Array, Rows, frozen
from ..base.backend import norm
from ..base.inputs import as_vector
from ..base.parameters import CORRUPT, DAMP, NOISE, NONZEROS, SEED, Parameter
from ..base.seeds import Stream, generator
from ..errors import InputError
from ..linalg.operator import Operator

CORRUPTION = 10  # the usual error in a corrupted entry, over the root mean square of b


def _number(parameter: Parameter, *, describes_x: bool = False) -> Any:
    """Declare an option that is a number. One that describes x cannot go with a given b."""
    facts = {"number": parameter, "describes_x": describes_x}
    return field(default=parameter.default, metadata=facts)


def _switch(explanation: str, *, describes_x: bool = False) -> Any:
    """Declare an option that is either on or off. It is off by default."""
    return field(default=False, metadata={"switch": explanation, "describes_x": describes_x})


class RightHandSide(NamedTuple):
    """b, and what is known about how it was made."""

    b: Array
    x_true: Array | None  # None if b was given
    corrupted: Rows


@dataclass(frozen=True)
class ProblemOptions:
    """The keyword arguments of `Problem`. With the same A and b, equal options give equal problems.

    x, the noise and the corruption use separate random streams, so that changing one leaves the
    others as they were.
    """

    seed: int = _number(SEED)
    noise: float = _number(NOISE)
    corrupt: float = _number(CORRUPT)
    nonzeros: int | None = field(default=None, metadata={"number": NONZEROS, "describes_x": True})
    nonnegative: bool = _switch("The x that makes b has no negative entries.", describes_x=True)
    damp: float = _number(DAMP)

    def __post_init__(self) -> None:
        for name, parameter in NUMBER_OPTIONS.items():
            if parameter is not NONZEROS:  # its range depends on A, so `_solution` checks it
                object.__setattr__(self, name, parameter.check(getattr(self, name)))

    @classmethod
    def split(cls, arguments: Mapping[str, Any]) -> tuple[Self, dict[str, Any]]:
        """Return the options among some keyword arguments, and the remaining arguments."""
        own = {name: value for name, value in arguments.items() if name in DEFAULTS}
        others = {name: value for name, value in arguments.items() if name not in DEFAULTS}
        return cls(**own), others

    @property
    def arguments(self) -> dict[str, Any]:
        """The keyword arguments of `Problem`: the seed, and all that differ from their defaults."""
        changed = {name: value for name, value in asdict(self).items() if value != DEFAULTS[name]}
        return {"seed": self.seed} | changed

    def for_given_b(self) -> Self:
        """Return these options, with the defaults in place of those that describe x."""
        return replace(self, **X_DEFAULTS)

    def right_hand_side(self, A: Operator, b: Any = None) -> RightHandSide:
        """Make b from a random x unless b is given. Then add the noise and the corruption."""
        m, x_true = A.given.shape[0], None
        with np.errstate(over="ignore", invalid="ignore"):
            if b is None:
                x_true = frozen(self._solution(A))
                b = A.given @ x_true
                if not np.isfinite(b).all():
                    raise InputError("A is too large: Ax overflows. Divide A by a power of ten.")
            else:
                self._require_no_x()
            b = as_vector(b, "b", m, "row").copy()
            size = norm(b)
            if self.noise:
                direction = _gaussian(generator(self.seed, Stream.NOISE), m, b.dtype)
                b += self.noise * size / norm(direction) * direction
            rng = generator(self.seed, Stream.CORRUPTION)
            corrupted = rng.choice(m, round(self.corrupt * m), replace=False)
            b[corrupted] += CORRUPTION * size / np.sqrt(m) * _gaussian(rng, len(corrupted), b.dtype)
        if not np.isfinite(b).all():
            raise InputError("The noise makes b overflow. Use less noise, or a smaller b.")
        return RightHandSide(frozen(b), x_true, corrupted)

    def _solution(self, A: Operator) -> Array:
        """Draw the x that makes b."""
        if self.nonzeros is None:
            x = _gaussian(generator(self.seed, Stream.SOLUTION), A.n, A.dtype)
        else:
            allowed = replace(NONZEROS, high=A.n, default=min(A.n, NONZEROS.default))
            count, rng = int(allowed.check(self.nonzeros)), generator(self.seed, Stream.SUPPORT)
            entries = rng.choice([-1, 1], count) * rng.uniform(1, 2, count)
            x = np.zeros(A.n, A.dtype)
            x[rng.choice(A.n, count, replace=False)] = entries
        return abs(x) if self.nonnegative else x

    def _require_no_x(self) -> None:
        if self.nonnegative:
            raise InputError(
                "nonnegative describes the x that makes b, but b was given. To keep the iterates "
                "nonnegative, leave out nonnegative and solve with bounds=(0, None)."
            )
        for name, default in X_DEFAULTS.items():
            if not np.array_equal(getattr(self, name), default):
                raise InputError(
                    f"{name} describes the x that makes b, but b was given. "
                    f"Leave out either {name} or b."
                )


_OPTIONS = fields(ProblemOptions)
DEFAULTS: dict[str, Any] = {option.name: option.default for option in _OPTIONS}
# The range and help of each number, and the help of each switch.
NUMBER_OPTIONS: dict[str, Parameter] = {
    option.name: option.metadata["number"] for option in _OPTIONS if "number" in option.metadata
}
SWITCH_OPTIONS: dict[str, str] = {
    option.name: option.metadata["switch"] for option in _OPTIONS if "switch" in option.metadata
}
X_DEFAULTS: dict[str, Any] = {
    option.name: option.default for option in _OPTIONS if option.metadata["describes_x"]
}


def _gaussian(rng: np.random.Generator, size: int, dtype: np.dtype[Any]) -> Array:
    values = rng.standard_normal(size)
    return values + 1j * rng.standard_normal(size) if dtype.kind == "c" else values
