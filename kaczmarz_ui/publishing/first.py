"""The answers that are prepared when the site is built, to be shown while Python loads.

`pages.first_answers` runs this in a process that has a browser's limits.
"""

import json
from collections.abc import Iterator
from typing import Any

from kaczmarz_core import InputError

from ..browser import pages
from ..browser.calls import answer, as_json
from ..forms.page import page_data
from ..screens.lessons.course import lessons
from ..screens.lessons.order import all_slides, slides_of
from ..screens.lessons.slides import slide
from ..state.pages import HOME, PAGES
from ..state.published import needs_download

# A request (its route, its link, and whether the theme is dark), and then the answer to it.
Answer = tuple[str, str, bool, Any]


def answers() -> Iterator[Answer]:
    """Yield each page's controls, every slide, and the figures that a visitor sees first."""
    for page, entry in PAGES.items():
        if not entry.has_view:
            yield from _slides(page)
            continue
        shown = pages.describe(page, "")
        for link in ("", shown["link"]):
            yield f"page/{page}", link, False, shown
        if entry.first_figure:
            yield from _figure(page, shown["link"])


def _slides(page: str) -> Iterator[Answer]:
    """Yield a page's slides, and the figure of each lesson's first slide."""
    yield f"slide/{page}", "", False, slide("", page)
    for place in all_slides(page):
        content = slide(str(place), page)
        yield f"slide/{page}", str(place), False, content
        if place.opens_lesson:
            yield from _figure(content["figure"]["view"], content["figure"]["link"])


def _figure(view: str, link: str) -> Iterator[Answer]:
    """Yield a figure in both themes, unless its matrix would have to be downloaded."""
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
    names: dict[str, str] = {}  # by content, so that equal answers share a file
    index = [
        [*asked, names.setdefault(as_json(content), f"{len(names)}.json")]
        for *asked, content in answers()
    ]
    listing = {"answers": index, "data": page_data(HOME, pages.VISITOR)}
    return {name: text for text, name in names.items()} | {"index.json": as_json(listing)}


def warnings() -> Iterator[str]:
    """Yield a warning for each of the lecturer's lessons that has a figure the site cannot draw."""
    for name, lesson in lessons().items():
        if lesson.built_in:
            continue
        figures = (slide(str(place))["figure"] for place in slides_of(name))
        reasons = (_why_not_drawn(figure["view"], figure["link"]) for figure in figures)
        if reason := next(filter(None, reasons), None):
            yield f"The site cannot draw a figure of the lesson “{lesson.title}”. {reason}"


def _why_not_drawn(view: str, link: str) -> str | None:
    """Set up a figure's problem without running any method. Return what went wrong, if anything."""
    if needs_download(link):
        return "SuiteSparse matrices need the app. Choose a matrix that the lab makes itself."
    request = {"link": link, "stopped": True, "visitor": pages.VISITOR}
    return answer(f"frame/{view}", request).get("error")


def main() -> None:
    """Print the files and the warnings as JSON. If the lessons cannot be loaded, print why."""
    try:
        lessons()
    except InputError as error:
        print(json.dumps({"refusal": str(error)}))
    else:
        print(json.dumps({"files": files(), "warnings": list(warnings())}))
