"""The site's first answers: each page's controls, the slides, and their first figures.

`pages.first_answers` runs this in a process that has a browser's limits.
"""

import json
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

from kaczmarz_core import InputError

from ..browser import pages
from ..browser.calls import answer, as_json
from ..forms.page import page_data
from ..screens.lessons.course import OURS, lessons, load
from ..screens.lessons.slides import slides_of
from ..state.pages import HOME, PAGES
from ..state.published import needs_download

# What is asked: a route, a link and whether the page is dark; and then the answer.
Answer = tuple[str, str, bool, Any]


def answers() -> Iterator[Answer]:
    """Yield them, with the figure of the home page and of each lesson's question."""
    for page, entry in PAGES.items():
        if entry.has_view and find_spec(f"kaczmarz_ui.screens.{page}.page"):
            shown = pages.describe(page, "")
            for link in ("", shown["link"]):
                yield f"page/{page}", link, False, shown
            if page == HOME:
                yield from _figure(page, shown["link"])
    yield "slide", "", False, answer("slide", {"link": ""})
    for course in (course for name in lessons() for course in slides_of(name)):
        slide = answer("slide", {"link": str(course)})
        yield "slide", str(course), False, slide
        if course.phase == "ask":
            yield from _figure(slide["figure"]["view"], slide["figure"]["link"])


def _figure(view: str, link: str) -> Iterator[Answer]:
    """Yield it for both themes. A download is not started, since the site could not go on."""
    if needs_download(link):
        return
    for dark in (False, True):
        request = {"link": link, "dark": dark, "visitor": pages.VISITOR}
        while not (frame := answer(f"frame/{view}", request))["done"]:
            pass
        if "error" not in frame:
            yield f"frame/{view}", link, dark, frame


def files() -> dict[str, str]:
    """Return the answers by file name, with the index that static/site/first.js reads."""
    names: dict[str, str] = {}  # by content, which some answers share
    index = [
        [*asked, names.setdefault(as_json(content), f"{len(names)}.json")]
        for *asked, content in answers()
    ]
    listing = {"answers": index, "data": page_data(HOME, pages.VISITOR)}
    return {name: text for text, name in names.items()} | {"index.json": as_json(listing)}


def warnings() -> Iterator[str]:
    """Yield a warning for each lesson of the lecturer's whose figures the site cannot draw."""
    ours = load([OURS])
    for name, lesson in lessons().items():
        if name in ours:
            continue
        figures = (answer("slide", {"link": str(course)})["figure"] for course in slides_of(name))
        reasons = (_why_not_drawn(figure["view"], figure["link"]) for figure in figures)
        if reason := next(filter(None, reasons), None):
            yield f"The site cannot draw a figure of the lesson “{lesson.title}”. {reason}"


def _why_not_drawn(view: str, link: str) -> str | None:
    """Set the figure up, without running it, and return what went wrong."""
    if needs_download(link):
        return "SuiteSparse matrices need the app. Choose a matrix that the lab makes itself."
    request = {"link": link, "stopped": True, "visitor": pages.VISITOR}
    return answer(f"frame/{view}", request).get("error")


def main() -> None:
    """Print the files and the warnings as JSON, or else why the lessons cannot be loaded."""
    try:
        lessons()
    except InputError as error:
        print(json.dumps({"refusal": str(error)}))
    else:
        print(json.dumps({"files": files(), "warnings": list(warnings())}))
