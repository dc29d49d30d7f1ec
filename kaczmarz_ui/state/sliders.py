"""The settings that every live page has: its methods, their parameters, and the step on show."""

from dataclasses import dataclass

from kaczmarz_core import methods
from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import number_text
from kaczmarz_core.methods import CUSTOM

from .choices import ETA, OMEGA, SHRINK, SIZE, THETA, Choice, P, Q, find, formula, method_name
from .links import Link, key, number, one_of

STEP = Parameter("step", "step", -1, -1, 1e6, "The step on show; −1 for none.", integer=True)


@dataclass(frozen=True)
class Sliders(Link):
    """What every live page has: the methods' parameters, shared by name, and the player."""

    eta: float = number(ETA, always=True)
    p: float = number(P, always=True)
    omega: float = number(OMEGA)
    theta: float = number(THETA)
    size: int = number(SIZE)
    q: float = number(Q)
    shrink: float = number(SHRINK)
    step: int = number(STEP)
    method: tuple[str, ...] = key((), method_name, most=1)
    rule: str = key("d >= eta * mean(d)", formula)
    move: str = key("average", one_of("move", methods.STEPS))

    def choice(self, name: str) -> Choice:
        """Return a method at the sliders' values."""
        own = (self.rule, self.move) if name == CUSTOM else ()
        return Choice(name, tuple(getattr(self, n) for n in find(name, *own).parameters), *own)

    @property
    def chosen(self) -> list[methods.Method]:
        """The methods on show."""
        return [self.choice(name).method for name in self.method]

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        values = {k: v for name in self.method for k, v in self.choice(name).parameters.items()}
        return "-".join([*self.method[:4], *(f"{k}{number_text(v)}" for k, v in values.items())])
