"""How the browser tells a session where its sliders have come to rest, without a Streamlit rerun.

A rerun for every move of every student would take more time than all their runs.
"""

import secrets
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

from .session import Session


@dataclass
class Mailbox:
    """One live component's line to its session. It lasts as long as the session keeps it."""

    session: Session[Any]
    owned: set[str]  # the settings that the browser changes
    token: str = field(default_factory=lambda: secrets.token_hex(16))

    def __post_init__(self) -> None:
        _open[self.token] = self

    def take(self, link: str) -> None:
        """Adopt the browser's settings."""
        sent = type(self.session.settings).parse(link)
        self.session.change(**{name: getattr(sent, name) for name in self.owned})


_open: WeakValueDictionary[str, Mailbox] = WeakValueDictionary()


def deliver(token: str, revision: int, link: str) -> str | None:
    """Pass on a report. Return the query that the browser's URL should now have, if any."""
    mailbox = _open.get(token)
    if mailbox is None or revision != mailbox.session.revision:
        return None
    mailbox.take(link)
    return str(mailbox.session.settings) if mailbox.session.in_url else None
