"""A method with values for its parameters, which together define one curve."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from kaczmarz_core import InputError, methods
from kaczmarz_core.base import parameters
from kaczmarz_core.matrices import number_text
from kaczmarz_core.methods import CUSTOM, Method

# Every parameter that has a slider, with the app's own default and limit. Damping belongs to the
# problem, and the others belong to methods.
SLIDERS = {
    parameter.name: parameter.in_the_app()
    for parameter in (*parameters.METHOD_PARAMETERS.values(), parameters.DAMP)
}
ETA, SIZE, DAMP = SLIDERS["eta"], SLIDERS["size"], SLIDERS["damp"]  # some pages refer to these


@lru_cache(maxsize=1024)
def find(name: str, rule: str = "", move: str = "average") -> Method:
    """Return a method of the table, or the user's own method with this formula and step."""
    return methods.custom(rule, move) if name == CUSTOM else methods.find(name)


def built_in_name(text: str) -> str:
    """Read the name of a method of the table."""
    return methods.find(text).name


def method_name(text: str) -> str:
    """Read the name of a method of the table, or the name for the user's own rule."""
    return text if text == CUSTOM else built_in_name(text)


def formula(text: str) -> str:
    """Check a formula and then tidy its spaces, so that an error points at the text as typed."""
    find(CUSTOM, text)
    return " ".join(text.split())


@dataclass(frozen=True)
class Choice:
    """A method and the values of its parameters.

    A link writes it as `fgbk:0.15:2`, or as `custom:average:d >= eta * max(d):0.15`.
    """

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
            form = ":".join([name, *reversed(own), *names])
            raise InputError(f"Write a pin of {name} in the form {form}.")
        values = tuple(SLIDERS[n].parse(t) for n, t in zip(names, texts, strict=True))
        return cls(name, values, *own)

    @property
    def method(self) -> Method:
        """The method that is run."""
        return find(self.name, self.rule, self.move)

    @property
    def parameters(self) -> dict[str, Any]:
        """The values by name."""
        return dict(zip(self.method.parameters, self.values, strict=True))

    @property
    def settings(self) -> str:
        """The values as text, such as "η = 0.15, p = 2"."""
        return ", ".join(
            f"{SLIDERS[name].symbol} = {number_text(v)}" for name, v in self.parameters.items()
        )

    @property
    def label(self) -> str:
        """The method and its values as text, such as "FGBK (η = 0.15, p = 2)"."""
        return f"{self.method.label} ({self.settings})" if self.settings else self.method.label

    @property
    def full_label(self) -> str:
        """The label, followed by the formula and the step if the rule is the user's own."""
        return f"{self.label}: {self.rule}, {self.move}" if self.rule else self.label

    def __str__(self) -> str:
        own = [self.move, self.rule] if self.rule else []
        return ":".join([self.name, *own, *map(number_text, self.values)])
