"""The controls of a page, as data. Sliders are not here: they belong to the live view.

widgets/form.py draws these controls in the app, and static/site/form.js draws them on the site.
Every control that can be used has a `name`, which no other control of its page has. Code finds a
control by its name. The label is only for people to read.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from kaczmarz_core.base import Parameter
from kaczmarz_core.errors import InputError, NeedsAppError

from ..state.session import Session


@dataclass(frozen=True)
class Named:
    """A control that can be used. If it edits one key of the link, it has that key's name."""

    label: str
    name: str = field(kw_only=True)


@dataclass(frozen=True)
class Input(Named):
    """A control with a value. `changed` receives each new value, and edits the session."""

    help: str
    value: Any
    changed: Callable[[Any], None]


@dataclass(frozen=True)
class Number(Input):
    """A box for a number."""

    low: float
    high: float
    step: float
    integer: bool


@dataclass(frozen=True)
class Select(Input):
    """A menu for one choice. `options` gives the label of each value.

    While the value is None, the menu shows its placeholder.
    """

    options: dict[str, str]
    placeholder: str = ""

    def choose(self, option: Any) -> None:
        """Pass a choice on to `changed`, unless the menu no longer offers it."""
        if option in self.options or (option is None and self.placeholder):
            self.changed(option)


class Radio(Select):
    """Radio buttons: one choice, with all the options in view."""


@dataclass(frozen=True)
class MultiSelect(Input):
    """A menu for several choices. Its value is a sequence of those that are chosen.

    With `accepts_new`, the user may also type a value that is not among the options.
    """

    options: dict[str, str]
    most: int | None = None
    accepts_new: bool = False

    @property
    def with_chosen(self) -> dict[str, str]:
        """The options, followed by any chosen values that are not among them."""
        return self.options | {value: self.options.get(value, value) for value in self.value}

    def choose(self, values: Iterable[str]) -> None:
        """Pass the choices on to `changed`, without any that the menu does not accept."""
        self.changed([value for value in values if self.accepts_new or value in self.options])


class Toggle(Input):
    """A switch that is on or off."""


@dataclass(frozen=True)
class Checklist(Input):
    """Tick boxes under headings, folded away. `changed` receives (option, whether it is on)."""

    groups: dict[str, dict[str, str]]
    summary: str  # names the options that are on


@dataclass(frozen=True)
class Text(Input):
    """A box for several lines of text.

    If `changed` raises `InputError`, the text stays in the box and the error appears below it.
    """

    longest: int | None = None  # in characters
    placeholder: str = ""
    lines: int | None = None  # the height of the box; without it, the app's box grows with the text


@dataclass(frozen=True)
class Search(Input):
    """A box for one line of text, such as the words to search for."""

    placeholder: str = ""


@dataclass(frozen=True)
class File(Input):
    """A file to open. `changed` receives its name and its bytes, and may raise `InputError`.

    Attributes:
        most_bytes: The size of the largest file that is accepted.
        pixels: If this is given, the site decodes an image itself. In place of the bytes, `changed`
            then receives a grey value and an opacity for each pixel. An image with more pixels than
            the first number is reduced to about the second number.
        removed: Is called when the user takes the file out of the app's uploader again.
    """

    most_bytes: int
    pixels: tuple[int, int] | None = None
    removed: Callable[[], None] | None = None


class RuleEditor(Input):
    """The editor for the user's rule. See forms/rule.py and static/rule/editor.js."""


@dataclass(frozen=True)
class Button(Named):
    """A button. `primary` marks the main thing to do on a page."""

    pressed: Callable[[], object]
    help: str = ""
    disabled: bool = False
    primary: bool = False


@dataclass(frozen=True)
class Download(Named):
    """A button that saves a file. `make` is called only when the button is pressed."""

    file_name: str
    make: Callable[[], str | bytes]
    help: str = ""


@dataclass(frozen=True)
class Task(Named):
    """A progress bar for work that the app waits for. The site has no such work.

    `poll` raises `PendingError` until the work is over. With `cancel`, there is a Cancel button.
    """

    poll: Callable[[], None]
    cancel: Callable[[], None] | None = None


@dataclass(frozen=True)
class Note:
    """Words to read.

    The styles "markdown" and "latex" are interpreted, so they must never hold a visitor's text.
    With `needs_app`, the site also explains how to run the app.
    """

    text: str
    style: Literal["caption", "info", "success", "warning", "error", "markdown", "latex"]
    needs_app: bool = False


@dataclass(frozen=True)
class Code:
    """Python source code."""

    text: str


@dataclass(frozen=True)
class Table:
    """A small table of plain text."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Row:
    """Controls side by side, each as wide as it needs to be."""

    items: Sequence["Control"]


@dataclass(frozen=True)
class Fold:
    """Controls that are hidden until the user opens them."""

    label: str
    items: Sequence["Control"]


@dataclass(frozen=True)
class Columns:
    """Lists of controls side by side, with relative `widths`. A phone shows one below the other."""

    columns: Sequence[Sequence["Control"]]
    widths: Sequence[int]


@dataclass(frozen=True)
class Tabs:
    """Lists of controls by the title of their tab. The first tab is open at the start."""

    tabs: dict[str, Sequence["Control"]]


Control = Named | Note | Code | Table | Row | Fold | Columns | Tabs


def flattened(form: Iterable[Control]) -> Iterator[Control]:
    """Yield every control, including those inside rows, folds, columns and tabs."""
    for control in form:
        yield control
        if isinstance(control, Row | Fold):
            yield from flattened(control.items)
        elif isinstance(control, Columns):
            for column in control.columns:
                yield from flattened(column)
        elif isinstance(control, Tabs):
            for tab in control.tabs.values():
                yield from flattened(tab)


def by_name(form: Iterable[Control]) -> dict[str, Named]:
    """Return the controls that can be used, by name."""
    return {control.name: control for control in flattened(form) if isinstance(control, Named)}


def error_note(error: InputError, style: Literal["warning", "error"] = "error") -> Note:
    """Return an error's message as a note. The error's kind decides whether to offer the app."""
    return Note(str(error), style, needs_app=isinstance(error, NeedsAppError))


def number(
    parameter: Parameter, value: float, changed: Callable[[float], None], step: float = 0.01
) -> Number:
    """Return a box for a parameter. The box has the parameter's name."""
    p = parameter
    label = p.symbol if len(p.symbol) == 1 else p.symbol.capitalize()
    box = Number(label, p.help, value, changed, p.low, p.high, step, p.integer, name=p.name)
    return replace(box, step=1) if p.integer else box


def setting(session: Session[Any], parameter: Parameter) -> Number:
    """Return a box for the numeric setting that has the parameter's name."""
    name = parameter.name
    value = getattr(session.settings, name)
    return number(parameter, value, lambda new: session.read({name: [str(new)]}))


def choice(
    session: Session[Any], name: str, label: str, options: dict[str, str], help_: str
) -> Radio:
    """Return radio buttons for the setting of that name."""
    value = getattr(session.settings, name)
    return Radio(label, help_, value, lambda new: session.change(**{name: new}), options, name=name)


def toggle(
    session: Session[Any], name: str, label: str, help_: str, off: str = "no", on: str = "yes"
) -> Toggle:
    """Return a switch for the setting of that name, whose two values are `off` and `on`."""

    def changed(is_on: bool) -> None:
        session.change(**{name: on if is_on else off})

    return Toggle(label, help_, getattr(session.settings, name) == on, changed, name=name)
