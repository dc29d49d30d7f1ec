"""Turn a link into the slide that static/lessons/ shows. This needs no Streamlit and no server."""

from dataclasses import replace
from typing import Any

from kaczmarz_core.methods import CUSTOM

from ...export.qr import qr_code
from ...forms.rule import rule_box
from ...glossary import terms_in
from ...markup import as_html
from ...state.inputs import controls
from ...state.links import ignored_notice
from ...state.pages import HOME, PAGES
from ...state.published import take_home
from ...state.sliders import Sliders
from ..geometry.settings import Geometry
from .course import CLASSES, Course, Tour, lessons, stops
from .lesson import Evidence
from .order import LESSONS, TOUR, Slide, all_slides, nearest_slide, neighbours, slides_of

Data = dict[str, Any]
Way = dict[str, list[str]]  # the values to put in a link, so that it opens another slide
# These keys change how an experiment is looked at. The experiment itself stays the same.
VIEWING_KEYS = ("step", "viewpoint")


def slide(link: str, page: str = LESSONS) -> Data:
    """Return a slide's words and figure, and the changes to its link that lead to other slides.

    `page` is "lessons" or "tour". static/lessons/player.js describes the result, as `Content`.
    """
    if page == TOUR:
        tour = Tour.parse(link)
        here = nearest_slide(page, tour.stop)
        return _content(here, (), tour.changed) | {"menu": None, "exits": _exits(here)}
    course = Course.parse(link)
    here = nearest_slide(page, course.lesson, course.phase, course.evidence)
    menu = {
        "titles": [(name, lesson.title) for name, lesson in lessons().items()],
        "plan": course.plan,
        "classes": list(CLASSES.items()),
    }
    return _content(here, course.plan, course.changed) | {"menu": menu, "exits": []}


def _content(here: Slide, plan: tuple[str, ...], changed: tuple[str, ...]) -> Data:
    """Describe the parts of a slide that the Lessons page and the tour have in common."""
    before, after = neighbours(here, plan)
    own_slides = slides_of(here.name, here.page)
    prepared = _experiment(here)
    settings = prepared.settings.changed_by(changed)
    faults = prepared.settings.faults_in(changed)
    valid_changes = [change for change in changed if change.partition("=")[0] not in faults]
    ignored = [ignored_notice(reasons[0]) for reasons in faults.values()]
    return {
        "words": words(here),
        "figure": _figure(here, prepared, settings),
        "rule": _rule(here, settings, changed),
        "previous": _way(here, before) if before else None,
        "next": _way(here, after) if after else None,
        "last": _way(here, own_slides[-1]),
        "evidence": [_way(here, other) for other in own_slides if other.phase == "explain"],
        "notices": [*here.lesson.notices, *ignored],
        "mended": valid_changes if faults else None,
        "takesNotes": here.page == LESSONS,
        "viewingKeys": VIEWING_KEYS,
    }


def _exits(stop: Slide) -> list[Data]:
    """Describe the buttons that lead from the tour to other pages."""
    leave = {"page": HOME, "text": "Leave the tour", "primary": False}
    if stop != all_slides(TOUR)[-1]:
        return [leave]
    return [{"page": LESSONS, "text": "On to the lessons", "primary": True}, leave]


def words(here: Slide) -> Data:
    """Return a slide's text as HTML. It gives away nothing from the lesson's later slides."""
    lesson, explaining = here.lesson, here.phase == "explain"
    task = lesson.task if here.phase == "run" else ""
    explanation = lesson.explanation if explaining else ""
    evidence = lesson.evidence if explaining else ()
    all_text = " ".join([lesson.text, lesson.question, *lesson.options, task, explanation])
    return {
        "name": here.name,
        "builtIn": lesson.built_in,
        "title": _title(here),
        "phase": here.phase,
        "text": as_html(lesson.text),
        "question": as_html(lesson.question),
        "options": [as_html(option, inline=True) for option in lesson.options],
        "task": as_html(task),
        "answer": lesson.answer if explaining else None,
        "explanation": as_html(explanation),
        "captions": [as_html(item.caption, inline=True) for item in evidence],
        "evidence": here.figure,
        "terms": terms_in(all_text),
        "home": _take_home(here),
    }


def _title(here: Slide) -> str:
    """Return the slide's heading. The tour has no menu, so its headings count the stops."""
    if here.page == TOUR:
        names = list(stops())
        return f"{names.index(here.name) + 1} of {len(names)}: {here.lesson.title}"
    return here.lesson.title


def _take_home(here: Slide) -> Data | None:
    """Return the slide's link on the site, if there is a site and no answer is still to come.

    The last slide of a lesson, or of the tour, also has the link as a QR code.
    """
    if here.phase in {"ask", "run"} or not (link := take_home(here.page, str(here))):
        return None
    slides = all_slides(TOUR) if here.page == TOUR else slides_of(here.name)
    return {"link": link, "code": qr_code(link) if here == slides[-1] else None}


def departs_from_caption(here: Slide, link: str) -> bool:
    """Say whether a link's experiment differs from the one that the slide's caption describes."""
    if not here.evidence:
        return False
    settings = here.evidence.settings
    prepared = settings.query(everything=True)
    shown = type(settings).parse(link).query(everything=True)
    return any(shown[key] != prepared[key] for key in prepared if key not in VIEWING_KEYS)


def _experiment(here: Slide) -> Evidence:
    """Return the experiment that a slide shows, before the user changes anything."""
    lesson = here.lesson
    if here.evidence:
        return here.evidence
    if here.phase == "ask":
        return Evidence("", *lesson.teaser)
    settings = lesson.settings
    if here.phase == "explain" and isinstance(settings, Geometry) and settings.step == 0:
        # Geometry fades the steps that are still to come, so at step 0 every curve is faded.
        settings = replace(settings, step=-1)
    return Evidence("", lesson.view, settings)


def _way(here: Slide, to: Slide) -> Way:
    """Return the way to another slide. The user's changes stay if it shows the same experiment."""
    values = to.link.query()
    keys = [key for key in to.link.query(everything=True) if key not in {"plan", "changed"}]
    way = {key: values.get(key, []) for key in keys}
    if to.name != here.name or here.evidence or to.evidence:
        way["changed"] = []
    return way


def _figure(here: Slide, prepared: Evidence, settings: Sliders) -> Data:
    """Describe the live view, as static/live/live.js takes it."""
    styles = ["lesson"]  # the style sheets select by these words
    if here.phase == "ask":
        styles.append("veiled")
    if here.evidence and here.evidence.of_one_step:
        styles.append("one_step")
    return {
        "view": prepared.view,
        "variant": " ".join([*styles, here.name]),
        "link": str(prepared.settings),
        "controls": _controls(here, prepared.view, settings),
        "own": here.phase != "ask" and not here.evidence,  # it is the lesson's own experiment
    }


def _controls(here: Slide, view: str, settings: Sliders) -> Data:
    """Describe the sliders, menus and play buttons of a slide's figure."""
    if here.phase == "ask":
        return controls((), ())
    lesson, page = here.lesson, PAGES[view]
    sliders = list(lesson.sliders)
    if _has_rule_box(here, settings):
        sliders = list(settings.choice(CUSTOM).parameters)
    elif here.evidence:  # it may show other methods, which some of the sliders would not affect
        used = {name for method in settings.chosen for name in method.parameters}
        sliders = [name for name in sliders if name in used]
    return controls(
        settings.chosen,
        sliders,
        [switch for switch in page.switches if switch.name in lesson.controls],
        player="step" in page.stepping and lesson.offers("step"),
        inspect="inspect" in page.stepping and lesson.offers("inspect"),
    )


def _has_rule_box(here: Slide, settings: Sliders) -> bool:
    return here.phase != "ask" and CUSTOM in settings.method and here.lesson.offers("rule")


def _rule(here: Slide, settings: Sliders, changed: tuple[str, ...]) -> Data | None:
    """Describe the box in which the user rewrites the slide's rule, if the slide has one."""
    if not _has_rule_box(here, settings):
        return None
    written = [change.removeprefix("rule=") for change in changed if change.startswith("rule=")]
    return rule_box(settings, written[-1] if written else None)
