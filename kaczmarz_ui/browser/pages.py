"""The site's pages: what each one shows for a link, and what its controls do to that link."""

import base64
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from kaczmarz_core import InputError
from kaczmarz_core.methods import FormulaError

from ..forms.controls import Download, Note, by_name, flattened
from ..forms.page import Live, Page, build, page_data
from ..state import uploads
from ..state.notices import MOST_NOTICES, Notice, needs_app
from ..state.pages import PAGES
from ..state.session import Session
from . import stored
from .forms import described, use

VISITOR = "this browser"
PARTS = ("sidebar", "beside", "above", "below")  # of a `Page`, and of static/site/page.html
NO_SUCH_FILE = "This file is not on offer for the present settings."

memory: dict[type, Any] = {}  # for `Session.remembered`; each call makes a new session


def describe(page: str, link: str, edit: dict[str, Any] | None = None) -> dict[str, Any]:
    """Return a page's checked link and its contents.

    An `edit` has the `name` of a control that was used, and its new `value`. If the control refuses
    the value, `fault` says why.
    """
    session = _session(page, link)
    shown = _build(page, session)
    fault, marked = None, None
    if edit:
        try:
            use(shown.controls, edit["name"], edit.get("value"))
        except FormulaError as error:
            fault, marked = error.reason, error.marked
        except InputError as error:
            fault = Notice.of(error)
        shown = _build(page, session)
    notices = session.notices[:MOST_NOTICES]
    notes = [control for control in flattened(shown.controls) if isinstance(control, Note)]
    refused = any(map(needs_app, [*notices, fault or ""]))
    view = shown.live if isinstance(shown.live, Live) else None
    return {
        "link": str(session.settings),
        "destination": session.destination,
        "notices": notices,
        "fault": fault,
        "marked": marked,
        "needs_app": refused or any(note.needs_app for note in notes),
        "live": page_data(page, VISITOR) | (view.data() if view else {}),
        "action": view and view.action and view.action.name,
        "uploads": uploads.NAME.findall(str(session.settings)),
        "superseded": uploads.superseded(VISITOR),
    } | {part: described(getattr(shown, part)) for part in PARTS}


def share(page: str, link: str, address: str) -> dict[str, Any]:
    """Return what the Share dialog shows: the full link, its QR code, and the page's files."""
    from ..export.qr import qr_code

    session = _session(page, link)
    shown, whole = _build(page, session), f"{address}?{session.settings}"
    return {
        "link": whole,
        "code": qr_code(whole),
        "private": bool(uploads.NAME.search(whole)),
        "name": shown.figure_name(page, session.settings),
        "files": described(shown.files()),
    }


def download(page: str, link: str, name: str) -> dict[str, str]:
    """Make the file of a `Download` on the page or in its Share dialog. Return it in Base64."""
    shown = _build(page, _session(page, link))
    button = by_name(shown.controls).get(name) or by_name(shown.files()).get(name)
    if not isinstance(button, Download):
        return {"error": NO_SUCH_FILE}
    try:
        contents = button.make()
    except InputError as error:
        return {"error": str(error)}
    data = contents.encode() if isinstance(contents, str) else contents
    return {"name": button.file_name, "data": base64.b64encode(data).decode()}


def save_upload(name: str) -> str:
    """Return an upload as text, which the tab keeps while Python starts again."""
    return stored.as_text(uploads.find(VISITOR, name))


def restore_upload(name: str, saved: str) -> None:
    """Take back what `save_upload` returned. If it is unreadable, pages say that it is gone."""
    with suppress(Exception):  # an error here would restart Python, which would then try again
        uploads.keep(VISITOR, stored.from_text(saved), name)


ROUTES: dict[str, Callable[..., Any]] = {
    "page": describe,
    "share": share,
    "download": download,
    "upload/save": save_upload,
    "upload/restore": restore_upload,
}


def _session(page: str, link: str) -> Session[Any]:
    session = Session(PAGES[page].settings(), memory=memory)
    session.follow(link)
    session.require_upload(VISITOR)
    return session


def _build(page: str, session: Session[Any]) -> Page:
    return build(PAGES[page].module("page").page, session, VISITOR)
