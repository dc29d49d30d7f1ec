"""Python's copy of a page's settings. The true settings are in the browser's address bar."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from kaczmarz_core import InputError

from . import uploads
from .links import Link, Query, ignored_notice, parse_query
from .notices import Notice

L = TypeVar("L", bound=Link)
T = TypeVar("T")


@dataclass
class Session(Generic[L]):
    """The address that the browser last sent, with the edits that controls have made since.

    Sliders change the address without telling the server. So each edit is kept as a function. If
    the browser then sends a newer address, the edits are applied again to that address.
    """

    settings: L
    notices: list[str] = field(default_factory=list)
    destination: str | None = None  # a page for the browser to go to
    download: str | None = None  # a matrix of the collection, to be chosen once it has arrived
    revision: int = 0  # counts the edits
    heard: int = 0  # the number of the browser's latest message
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    memory: dict[type, Any] = field(default_factory=dict)  # see `remembered`
    _edits: list[Callable[[L], L]] = field(default_factory=list)

    def edit(self, change: Callable[[L], L]) -> None:
        """Change the settings. A value that a link may not have is refused with a notice."""
        self.settings, self.notices = self.settings.moved_to(change(self.settings))
        self._edits.append(change)
        self.revision += 1

    def change(self, **values: Any) -> None:
        """Set some values, or none of them if one is bad."""
        self.edit(lambda settings: replace(settings, **values))

    def read(self, query: Query) -> None:
        """Set values from text. A bad value gives a notice, and leaves its setting as it was."""
        self.edit(lambda settings: settings.updated(query)[0])
        self.notices = self.settings.updated(query)[1]

    def warn(self, notice: str | InputError) -> None:
        """Show a notice, or an error's message.

        This counts as an edit, so the notice stays even if the address turns out to have moved.
        """
        self.edit(lambda settings: settings)
        self.notices = [Notice.of(notice) if isinstance(notice, InputError) else notice]

    def remembered(self, kind: type[T]) -> T:
        """Return this visitor's object of a class, for what a page keeps outside its link.

        The first call makes the object, with no arguments. It lasts until the page is reloaded.
        """
        if kind not in self.memory:
            self.memory[kind] = kind()
        return self.memory[kind]

    def follow(self, link: str, revision: int = 0) -> None:
        """Start again from an address that already includes the edits up to `revision`."""
        self.settings, faults = type(self.settings)().updated(parse_query(link))
        not_included = self.revision - revision
        del self._edits[: max(0, len(self._edits) - not_included)]
        for change in self._edits:
            self.settings = self.settings.moved_to(change(self.settings))[0]
        if faults or not self._edits:
            self.notices = [ignored_notice(fault) for fault in faults]

    def require_upload(self, visitor: str) -> None:
        """If the settings name an upload that is gone, go back to the default, and say so."""
        settings, keys = self.settings, self.settings.UPLOAD_KEYS
        if keys and uploads.NAME.fullmatch(name := getattr(settings, keys[0])):
            try:
                uploads.find(visitor, name)
            except InputError as error:
                defaults = {key: getattr(type(settings)(), key) for key in keys}
                self.settings, self.notices = replace(settings, **defaults), [str(error)]
