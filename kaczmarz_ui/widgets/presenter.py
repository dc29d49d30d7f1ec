"""The lecturer's Present button and its panel, drawn by static/class/present.js."""

from ..export.qr import qr_code
from ..state.visitors import visitor
from .component import mount
from .share import app_roots


def presenter() -> None:
    """Show the button and the panel. They stay in place from page to page."""
    codes = {link: qr_code(link) for link in (f"{root}class" for root in app_roots())}
    mount("present", "present", {"codes": codes, "visitor": visitor()})
