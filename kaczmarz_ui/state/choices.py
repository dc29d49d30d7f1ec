"""A method with values for its parameters: one curve's recipe."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from kaczmarz_core import InputError, methods
from kaczmarz_core.base import parameters
from kaczmarz_core.matrices import number_text
from kaczmarz_core.methods import CUSTOM, Method

ETA = replace(parameters.ETA, default=0.15)
P, OMEGA, THETA = parameters.P, parameters.OMEGA, parameters.THETA
Q, SHRINK = parameters.Q, replace(parameters.SHRINK, high=1e12)
SIZE = replace(parameters.SIZE, high=1e7)
DAMP = replace(parameters.DAMP, high=1e12)  # of the problem, not of a method
SLIDERS = {p.name: p for p in (ETA, P, OMEGA, THETA, SIZE, Q, SHRINK, DAMP)}


@lru_cache(maxsize=1024)
def find(name: str, rule: str = "", move: str = "average") -> Method:
    """Return a method of the table, or the one that a formula and a step make."""
    return methods.custom(rule, move) if name == CUSTOM else methods.find(name)


def built_in_name(text: str) -> str:
    """Read the name of a method of the table."""
    return methods.find(text).name


def method_name(text: str) -> str:
    """Read the name of a method, which may be the link's own."""
    return text if text == CUSTOM else built_in_name(text)


def formula(text: str) -> str:
    """Read a formula. Its spaces are tidied only once its mistakes have been placed."""
    find(CUSTOM, text)
    return " ".join(text.split())


@dataclass(frozen=True)
class Choice:
    """A link writes it as `fgbk:0.15:2`, or as `custom:average:d >= eta * max(d):0.15`."""

    name: str
    values: tuple[float, ...]
    rule: str = ""
    move: str = "average"

    @classmethod
    def parse(cls, text: str) -> "Choice":
        """Read a choice, or raise `InputError`."""
        name, *texts = text.split(":")
        own: tuple[str, ...] = ()
        if name == CUSTOM and len(texts) >= 2:
            own, texts = (formula(texts[1]), texts[0]), texts[2:]
        names = find(name, *own).parameters
        if len(texts) != len(names):
            raise InputError(f"A pin of {name} is written {':'.join([name, *own[::-1], *names])}.")
        values = tuple(SLIDERS[n].parse(t) for n, t in zip(names, texts, strict=True))
        return cls(name, values, *own)

    @property
    def method(self) -> Method:
        """What is run."""
        return find(self.name, self.rule, self.move)

    @property
    def parameters(self) -> dict[str, Any]:
        """The values by name."""
        return dict(zip(self.method.parameters, self.values, strict=True))

    @property
    def settings(self) -> str:
        """Such as "η = 0.15, p = 2"."""
        return ", ".join(
            f"{SLIDERS[name].symbol} = {number_text(v)}" for name, v in self.parameters.items()
        )

    @property
    def label(self) -> str:
        """Such as "FGBK (η = 0.15, p = 2)"."""
        return f"{self.method.label} ({self.settings})" if self.settings else self.method.label

    @property
    def full_label(self) -> str:
        """The label, with a formula and its step too."""
        return f"{self.label}: {self.rule}, {self.move}" if self.rule else self.label

    def __str__(self) -> str:
        own = [self.move, self.rule] if self.rule else []
        return ":".join([self.name, *own, *map(number_text, self.values)])
