"""The settings that every live page has: its methods, their parameters, and the step."""

from dataclasses import dataclass, make_dataclass
from typing import TYPE_CHECKING

from kaczmarz_core import methods
from kaczmarz_core.base import Parameter
from kaczmarz_core.base.parameters import METHOD_PARAMETERS
from kaczmarz_core.matrices import number_text
from kaczmarz_core.methods import CUSTOM

from .choices import SLIDERS, Choice, find, formula, method_name
from .links import Link, key, number, one_of

STEP = Parameter("step", "step", -1, -1, 1e6, "The step that is shown; −1 for none.", integer=True)

# `ParameterValues` has one setting for each method parameter. The type checker cannot follow
# `make_dataclass`, so it is told about the settings that some page uses by name.
if TYPE_CHECKING:

    @dataclass(frozen=True)
    class ParameterValues(Link):
        eta: float = 0
        p: float = 0
        size: int = 0

else:
    ParameterValues = make_dataclass(
        "ParameterValues",
        [
            (name, float, number(SLIDERS[name], always=parameter.always_shown))
            for name, parameter in METHOD_PARAMETERS.items()
        ],
        bases=(Link,),
        frozen=True,
    )


@dataclass(frozen=True)
class Sliders(ParameterValues):
    """The settings of every live page. Methods that have the same parameter share its value."""

    step: int = number(STEP)
    method: tuple[str, ...] = key((), method_name, most=1)
    rule: str = key("d >= eta * mean(d)", formula)
    move: str = key("average", one_of("move", methods.STEPS))

    def choice(self, name: str) -> Choice:
        """Return a method at the sliders' values."""
        own = (self.rule, self.move) if name == CUSTOM else ()
        values = tuple(getattr(self, parameter) for parameter in find(name, *own).parameters)
        return Choice(name, values, *own)

    @property
    def chosen(self) -> list[methods.Method]:
        """The methods that are shown."""
        return [self.choice(name).method for name in self.method]

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        values = {k: v for name in self.method for k, v in self.choice(name).parameters.items()}
        return "-".join([*self.method[:4], *(f"{k}{number_text(v)}" for k, v in values.items())])
