"""Settings that are written as, and read from, the query of a URL."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self
from urllib.parse import parse_qs, urlencode

from kaczmarz_core import InputError
from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import number_text

Query = Mapping[str, Sequence[str]]
LONGEST_VALUE = 200


def key(default: Any, read: Callable[[str], Any], *, always: bool = False, most: int = 0) -> Any:
    """Declare a setting. With `most`, it is a tuple of up to that many values.

    It is left out of the link while it has its default, unless it is `always` written.
    """
    return field(default=default, metadata={"read": read, "always": always, "most": most})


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

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a query string. A bad value leaves its default."""
        return cls().updated(parse_query(text))[0]

    def updated(self, query: Query) -> tuple[Self, list[str]]:
        """Return these settings with the query's values, and a notice for each bad one."""
        changes: dict[str, Any] = {}
        notices = []
        for setting in fields(self):
            texts, most = query.get(setting.name, ()), setting.metadata["most"]
            values = []
            for text in [text for text in texts if text or not most][-50:]:
                try:
                    values.append(setting.metadata["read"](text[:LONGEST_VALUE].strip()))
                except InputError as error:
                    notices.append(str(error))
            distinct = tuple(dict.fromkeys(values))
            if most and len(distinct) > most:
                notices.append(f"Only the first {most} values of {setting.name} are used.")
            if values or (most and texts and not any(texts)):
                changes[setting.name] = distinct[:most] if most else values[-1]
        return replace(self, **changes), notices

    def query(self, *, everything: bool = False) -> dict[str, list[str]]:
        """Return the values to put in a URL, or with `everything` the defaults too."""
        written = {}
        for setting in fields(self):
            value = getattr(self, setting.name)
            if everything or setting.metadata["always"] or value != setting.default:
                values = (value or ("",)) if setting.metadata["most"] else (value,)
                written[setting.name] = [_text(item) for item in values]
        return written

    def __str__(self) -> str:
        return urlencode(self.query(), doseq=True, safe="/:")


def parse_query(text: str) -> Query:
    """Split a query string into its values by key."""
    return parse_qs(text, keep_blank_values=True)


def _text(value: object) -> str:
    return number_text(value) if isinstance(value, int | float) else str(value)
