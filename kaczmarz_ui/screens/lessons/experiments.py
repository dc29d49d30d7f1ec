"""Read a lesson's link as an experiment. The link may be an address of the app or of the site."""

from dataclasses import replace
from difflib import get_close_matches
from urllib.parse import urlsplit

from kaczmarz_core import InputError

from ...export.lesson import is_link
from ...state.links import Query, parse_query
from ...state.pages import HOME, PAGES
from ...state.sliders import Sliders
from .lesson import Lesson

# The pages whose figures a lesson can show.
VIEWS = tuple(name for name, page in PAGES.items() if page.in_lessons)
CLASS_PATH = "class"  # the students' page, which is not in the menu
NOT_SETTINGS = ("embed", "embed_options", "key")  # Streamlit's two keys, and the lecturer's key


def read_link(link: str, lesson: Lesson | None = None) -> tuple[str, Sliders, list[str]]:
    """Return a link's view, its settings, and a notice for each part of it that is not used.

    Give the `lesson` when reading the link of its evidence or its picture. Such a link may be
    changes to the lesson's own link, and it shows the whole run unless it names a step.
    """
    link = link.strip()
    if lesson and not is_link(link):
        raise InputError(
            "Give a link, as in /?eta=0.3, or changes to the lesson's own link, as in &eta=0.3."
        )
    notices: list[str] = []
    if lesson and link.startswith("&"):
        view, start, query = lesson.view, lesson.settings, parse_query(link)
        if unknown := _unknown_keys(view, query):
            raise InputError(
                f"The page {view} has no setting {unknown[0]!r:.40}.{_hint(view, unknown[0])}"
            )
    else:
        try:
            parts = urlsplit(link)
        except ValueError:
            raise InputError("This is not a link. Give one such as /?eta=0.3.") from None
        query = parse_query(parts.query)
        view, notices = _page(parts.path, query)
        start = _defaults(view)
        notices += [
            f"The page {view} has no setting {key!r:.40}, so the experiment runs without it."
            f"{_hint(view, key)}"
            for key in _unknown_keys(view, query)
        ]
    if lesson:
        start = replace(start, step=-1)
    settings, faults = start.updated(query)
    if faults:
        raise InputError(faults[0])
    if "=upload_" in str(settings):
        raise InputError(
            "A lesson cannot use an upload, because uploads are lost when the server stops. "
            "Type the system on Explore instead, so that the link holds it."
        )
    return view, settings, notices


def _page(path: str, query: Query) -> tuple[str, list[str]]:
    """Return the page that a path opens, and a notice if another page may have been meant.

    In the app, a path ends in the page's name. On the site, it ends in the page's folder. Explore's
    folder is that of the whole site, so it can have any name, even the name of another page.
    """
    folders, _, name = path.rpartition("/")
    if name in VIEWS:
        return name, []
    if name not in {"", "index.html"}:
        raise InputError(f"The link must be to one of {', '.join(VIEWS)}, as in /?eta=0.3.")
    folder = folders.rpartition("/")[2]
    if folder in VIEWS:
        only_home_fits = _unknown_keys(folder, query) and not _unknown_keys(HOME, query)
        if not only_home_fits:
            return folder, []
    if get_close_matches(folder.lower(), [*PAGES, CLASS_PATH], cutoff=0.8):
        return HOME, [
            f"This link opens Explore, although its path ends in {folder}/. If you meant Explore, "
            f"write the link as in /?eta=0.3. If not, name one of {', '.join(VIEWS)}, and use "
            "that page's keys."
        ]
    return HOME, []


def _defaults(view: str) -> Sliders:
    settings = PAGES[view].settings()
    assert isinstance(settings, Sliders)  # true of every page that a lesson can show
    return settings


def _keys(view: str) -> list[str]:
    return list(_defaults(view).query(everything=True))


def _unknown_keys(view: str, query: Query) -> list[str]:
    known = {*_keys(view), *NOT_SETTINGS}
    return [key for key in query if key not in known]


def _hint(view: str, key: str) -> str:
    close = get_close_matches(key.lower(), _keys(view), n=1)
    return f" Did you mean {close[0]}?" if close else ""
