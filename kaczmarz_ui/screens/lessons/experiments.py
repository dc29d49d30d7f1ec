"""Read a lesson's link as an experiment. It may be an address of the app, or one of the site."""

from dataclasses import replace
from difflib import get_close_matches
from urllib.parse import urlsplit

from kaczmarz_core import InputError

from ...export.lesson import is_link
from ...state.links import Query, parse_query
from ...state.sliders import Sliders
from .lesson import PAGES, Lesson

HOME = "explore"
OTHER_PAGES = ("class", "lessons", "matrices", "paper", "tour")  # which a lesson cannot show
NOT_SETTINGS = ("embed", "embed_options", "key")  # Streamlit's, and the lecturer's key


def read_link(link: str, lesson: Lesson | None = None) -> tuple[str, Sliders, list[str]]:
    """Return a link's view, its settings, and a notice for each part of it that is not used.

    A further link of a `lesson` shows the whole run, unless it names a step.
    """
    link = link.strip()
    if lesson and not is_link(link):
        raise InputError("Give a link, as in /?eta=0.3, or changes to it, as in &eta=0.3.")
    if lesson and link.startswith("&"):
        view, start, query = lesson.view, lesson.settings, parse_query(link)
        notices: list[str] = []
        if unknown := _unknown_keys(view, query):
            raise InputError(f"Its page has no {unknown[0]!r:.40}.{_hint(view, unknown[0])}")
    else:
        try:
            parts = urlsplit(link)
        except ValueError:
            raise InputError("That is not a link.") from None
        query = parse_query(parts.query)
        view, notices = _page(parts.path, query)
        start = PAGES[view].settings()
        notices += [
            f"The page {view} has no setting {key!r:.40}, so the experiment runs without it."
            f"{_hint(view, key)}"
            for key in _unknown_keys(view, query)
        ]
    settings, faults = (replace(start, step=-1) if lesson else start).updated(query)
    if faults:
        raise InputError(faults[0])
    if "=upload_" in str(settings):
        raise InputError(
            "An upload does not outlive the server. Type the system on Explore instead."
        )
    return view, settings, notices


def _page(path: str, query: Query) -> tuple[str, list[str]]:
    """Return the page of a path, and a notice if another page may have been meant.

    In the app, a path ends in the page's name. On the site, it ends in the page's folder, which for
    Explore is the folder of the whole site, and can have any name.
    """
    folders, _, name = path.rpartition("/")
    if name in PAGES:
        return name, []
    if name not in {"", "index.html"}:
        raise InputError(f"The link must be to one of {', '.join(PAGES)}, as in /?eta=0.3.")
    folder = folders.rpartition("/")[2]
    if folder in PAGES and (not _unknown_keys(folder, query) or _unknown_keys(HOME, query)):
        return folder, []
    if get_close_matches(folder.lower(), [*PAGES, *OTHER_PAGES], cutoff=0.8):
        return HOME, [
            f"This link opens Explore, although its path ends in {folder}/. If that is right, "
            f"begin it with /?. If not, name one of {', '.join(PAGES)}, and use that page's keys."
        ]
    return HOME, []


def _keys(view: str) -> list[str]:
    return list(PAGES[view].settings().query(everything=True))


def _unknown_keys(view: str, query: Query) -> list[str]:
    known = {*_keys(view), *NOT_SETTINGS}
    return [key for key in query if key not in known]


def _hint(view: str, key: str) -> str:
    close = get_close_matches(key.lower(), _keys(view), n=1)
    return f" Did you mean {close[0]}?" if close else ""
