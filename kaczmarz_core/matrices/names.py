"""Gallery matrices by name, as links and the command line write them.

A name is a family, then its numbers, then a seed if that is not 0: `bibd_16_8`,
`gaussian_300_100`, `conditioned_300_100_50_7`. Numbers left off the end take their defaults.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..base.arrays import Matrix
from ..base.parameters import SEED, Parameter
from ..errors import InputError
from . import gallery, scanner
from .gallery import ANGLE, COLUMNS, CONDITION, DENSITY, POINTS, ROWS, SPIKES, SPREAD, SUBSET
from .sizes import Size

MATRIX_SEED = replace(SEED, symbol="matrix seed", high=2**32, help="Fixes the random entries of A.")


@dataclass(frozen=True)
class Family:
    """A gallery function, with the numbers that it takes."""

    title: str
    make: Callable[..., Matrix]
    parameters: tuple[Parameter, ...]
    size: Callable[..., Size]

    @property
    def name(self) -> str:
        """The word with which the names of this family's matrices start."""
        return self.make.__name__

    @property
    def lesson(self) -> str:
        """What the family teaches. This is the first line of the function's docstring."""
        return (self.make.__doc__ or "").partition("\n")[0]


def _dense(m: int, n: int, *_: float) -> Size:
    return Size(m, n, m * n, sparse=False)


def _sparse(m: int, n: int, density: float, _seed: int) -> Size:
    return Size(m, n, round(density * m * n), sparse=True)


def _mixed(m: int, n: int, _seed: int) -> Size:
    return Size(m, n, round(m * n / max(1, math.log(n / 2))), sparse=True)


def _design(v: int, k: int) -> Size:
    gallery.check_design(v, k)
    return Size(math.comb(v, 2), math.comb(v, k), math.comb(v, k) * math.comb(k, 2), sparse=True)


def _scan(size: int, angles: int) -> Size:
    entries = round(4 / math.pi * angles * size**2)
    return Size(angles * len(scanner.offsets(size)), size**2, entries, sparse=True)


def _random(m: int, n: int, *others: Parameter) -> tuple[Parameter, ...]:
    return (replace(ROWS, default=m), replace(COLUMNS, default=n), *others, MATRIX_SEED)


FAMILIES = {
    family.name: family
    for family in (
        Family("Design matrix", gallery.bibd, (POINTS, SUBSET), _design),
        Family("Gaussian", gallery.gaussian, _random(250, 500), _dense),
        Family("Sparse random", gallery.sparse_random, _random(2000, 500, DENSITY), _sparse),
        Family("Chosen condition", gallery.conditioned, _random(300, 100, CONDITION), _dense),
        Family("Spiked spectrum", gallery.spiked, _random(500, 100, SPIKES), _dense),
        Family("Nearly parallel rows", gallery.nearly_parallel, _random(200, 20, ANGLE), _dense),
        Family("Badly scaled rows", gallery.badly_scaled, _random(200, 50, SPREAD), _dense),
        Family("Mixed sparsity", gallery.mixed_sparsity, _random(150, 400), _mixed),
        Family("Tomography", gallery.tomography, (gallery.PIXELS, gallery.VIEWS), _scan),
    )
}


@dataclass(frozen=True)
class Recipe:
    """One gallery matrix, not yet made."""

    family: Family
    values: tuple[float, ...]

    @classmethod
    def parse(cls, name: str) -> "Recipe":
        """Read a name, or raise `InputError`."""
        family = family_of(name)
        if family is None:
            raise InputError(
                f"There is no matrix called {name!r:.60}. "
                f"Gallery names start with {', '.join(FAMILIES)}."
            )
        texts, parameters = name.removeprefix(family.name).split("_")[1:], family.parameters
        if len(texts) > len(parameters):
            takes = ", ".join(parameter.name for parameter in parameters)
            raise InputError(f"Too many numbers in {name!r:.60}. {family.name} takes {takes}.")
        given = [parameter.parse(text) for parameter, text in zip(parameters, texts, strict=False)]
        return cls(family, (*given, *(parameter.default for parameter in parameters[len(given) :])))

    @property
    def name(self) -> str:
        """The name that `parse` turns back into this recipe."""
        unseeded = self.family.parameters[-1] is MATRIX_SEED and self.values[-1] == 0
        values = self.values[:-1] if unseeded else self.values
        return "_".join([self.family.name, *map(number_text, values)])

    @property
    def size(self) -> Size:
        """How large the matrix will be."""
        return self.family.size(*self.values)

    def make(self) -> Matrix:
        """Make the matrix."""
        return self.family.make(*self.values)


def family_of(name: str) -> Family | None:
    """Return the family that a name belongs to, if any."""
    return next((f for f in FAMILIES.values() if f"{name}_".startswith(f"{f.name}_")), None)


def number_text(value: float) -> str:
    """Write a number briefly, so that it reads back exactly."""
    return str(value).removesuffix(".0").replace("e+", "e")
