"""A few slides, or a few lessons, that between them have every layout.

tests/browser/test_slides.py walks all the lessons. Any other test can take these instead.
"""

from functools import cache

from kaczmarz_ui.screens.lessons.order import LESSONS, Slide, all_slides, slides_of
from kaczmarz_ui.screens.lessons.slides import slide
from kaczmarz_ui.state.links import parse_query


def layout(here: Slide) -> tuple[object, ...]:
    """Return the facts that decide which parts a slide has."""
    content = slide(str(here), here.page)
    figure = content["figure"]
    link = parse_query(figure["link"])
    planes = "system" in link and link["system"][0].count(",") == 3
    one_step = bool(here.evidence and here.evidence.of_one_step)
    return here.phase, figure["view"], planes, one_step, bool(content["rule"])


@cache
def one_slide_of_each_layout(page: str = LESSONS) -> list[Slide]:
    """Return the first slide of each layout. `str(slide)` is its link."""
    first: dict[object, Slide] = {}
    for here in all_slides(page):
        first.setdefault(layout(here), here)
    return list(first.values())


@cache
def one_lesson_of_each_layout() -> list[str]:
    """Return the names of a few lessons whose slides have all the layouts between them."""
    names = dict.fromkeys(here.name for here in all_slides(LESSONS))
    layouts = {name: set(map(layout, slides_of(name))) for name in names}
    missing, chosen = set().union(*layouts.values()), set()
    while missing:
        best = max(names, key=lambda name: len(layouts[name] & missing))
        chosen.add(best)
        missing -= layouts[best]
    return [name for name in names if name in chosen]
