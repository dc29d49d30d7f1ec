"""The lecturer's Present button and its panel, drawn by static/present.js."""

from functools import lru_cache

from ..state.visitors import visitor
from .component import mount
from .share import app_roots, qr_code

_qr_code = lru_cache(maxsize=32)(qr_code)


def presenter() -> None:
    """Show them. They stay in place from page to page."""
    doors = {link: _qr_code(link) for link in (f"{root}class" for root in app_roots())}
    mount("present", "present", {"doors": doors, "visitor": visitor()})
