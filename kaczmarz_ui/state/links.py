"""Settings that are written as, and read from, the query of a URL."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import Field, dataclass, field, fields, replace
from typing import Any, ClassVar, Self
from urllib.parse import parse_qs, urlencode

from kaczmarz_core import InputError
from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import number_text

from .notices import Notice, needs_app

Query = Mapping[str, Sequence[str]]
LONGEST_VALUE = 500
MOST_VALUES = 50


def key(default: Any, read: Callable[[str], Any], *, always: bool = False, most: int = 0) -> Any:
    """Declare a setting. With `most`, the setting is a tuple of up to that many values.

    A link leaves out a setting that has its default value, unless `always` is true.
    """
    return field(default=default, metadata={"read": read, "always": always, "most": most})


def lines(read: Callable[[Sequence[str]], tuple[str, ...]]) -> Any:
    """Declare a list of values that `read` accepts or refuses as a whole. Values may repeat."""
    return field(default=(), metadata={"whole": read, "always": False, "most": MOST_VALUES})


def number(parameter: Parameter, *, always: bool = False) -> Any:
    """Declare a numeric setting."""
    return key(parameter.default, parameter.parse, always=always)


def one_of(name: str, options: Iterable[str]) -> Callable[[str], str]:
    """Return a reader that accepts only the given words."""
    allowed = list(options)

    def read(text: str) -> str:
        if text not in allowed:
            raise InputError(f"{name} must be one of {', '.join(allowed)}, not {text!r:.40}.")
        return text

    return read


@dataclass(frozen=True)
class Link:
    """Subclasses declare their settings with `key`. A released key keeps its name and default."""

    # The first key may name an upload. If that upload is gone, all these keys are reset.
    UPLOAD_KEYS: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a query string. A setting with a bad value keeps its default."""
        return cls().updated(parse_query(text))[0]

    def updated(self, query: Query) -> tuple[Self, list[str]]:
        """Return these settings with the query's values, and a notice for each bad one."""
        changed: dict[str, Any] = {}
        notices: list[str] = []
        for setting in fields(self):
            texts = query.get(setting.name, ())
            if not texts:
                continue
            read = _read_whole if "whole" in setting.metadata else _read_each
            changed |= read(setting, texts, notices)
        return replace(self, **changed), notices

    def moved_to(self, new: Self) -> tuple[Self, list[str]]:
        """Return `new` as it would be after being written to a link and read again.

        If one of its values is not allowed in a link, return the present settings and the reasons.
        """
        old, wanted = self.query(everything=True), new.query(everything=True)
        if wanted == old:
            return self, []
        moved, notices = self.updated(wanted)
        return (self if notices else moved), notices

    def changed_by(self, changes: Iterable[str]) -> Self:
        """Return these settings with changes such as `eta=0.3`. A bad change is ignored."""
        return self.updated(_as_query(changes))[0]

    def faults_in(self, changes: Iterable[str]) -> dict[str, list[str]]:
        """Return the notices for bad changes such as `eta=7`, by key."""
        found = {name: self.updated({name: texts})[1] for name, texts in _as_query(changes).items()}
        return {name: notices for name, notices in found.items() if notices}

    def query(self, *, everything: bool = False) -> dict[str, list[str]]:
        """Return the values to put in a URL, or with `everything` the defaults too."""
        written = {}
        for setting in fields(self):
            value = getattr(self, setting.name)
            if everything or setting.metadata["always"] or value != setting.default:
                values = (value or ("",)) if setting.metadata["most"] else (value,)
                written[setting.name] = [_text(item) for item in values]
        return written

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        return "-".join(values[0] for values in self.query().values())

    def __str__(self) -> str:
        return urlencode(self.query(), doseq=True, safe="/:,")


def _read_whole(setting: Field[Any], texts: Sequence[str], notices: list[str]) -> dict[str, Any]:
    """Return the new value of a setting made by `lines`, by name. If it is bad, add a notice."""
    with _noting(notices):
        bounded = [_bounded(setting.name, text) for text in texts if text]
        return {setting.name: setting.metadata["whole"](bounded)}
    return {}


def _read_each(setting: Field[Any], texts: Sequence[str], notices: list[str]) -> dict[str, Any]:
    """Return the new value of a setting made by `key`, by name. Each bad text adds a notice."""
    name, most = setting.name, setting.metadata["most"]
    if most:
        texts = [text for text in texts if text]
        if not texts:  # a link writes an empty tuple as one empty value
            return {name: ()}
    values = []
    for text in texts[-MOST_VALUES:]:
        with _noting(notices):
            values.append(setting.metadata["read"](_bounded(name, text)))
    if not values:
        return {}
    if not most:
        return {name: values[-1]}
    distinct = tuple(dict.fromkeys(values))
    if len(distinct) > most:
        notices.append(f"Only the first {most} values of {name} are used.")
    return {name: distinct[:most]}


def changes() -> Any:
    """Declare a list of changes to a prepared experiment, such as `eta=0.3`."""
    return lines(lambda texts: tuple(texts[:MOST_VALUES]))


def ignored_notice(fault: str) -> str:
    """Tell the user that a bad value in their link was not used."""
    return Notice(f"Part of the link was ignored. {fault}", needs_app(fault))


def _as_query(changes: Iterable[str]) -> Query:
    query: dict[str, list[str]] = {}
    for name, _, value in (change.partition("=") for change in changes):
        query.setdefault(name, []).append(value)
    return query


def parse_query(text: str) -> Query:
    """Split a query string into its values by key."""
    return parse_qs(text, keep_blank_values=True)


@contextmanager
def _noting(notices: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        notices.append(Notice.of(error))


def _bounded(name: str, text: str) -> str:
    if len(text := text.strip()) > LONGEST_VALUE:
        raise InputError(f"A value of {name} may have {LONGEST_VALUE} characters at most.")
    return text


def _text(value: object) -> str:
    return number_text(value) if isinstance(value, int | float) else str(value)
