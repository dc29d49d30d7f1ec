"""A link to a lesson, as the slide that static/lessons/ shows. It needs no Streamlit or server."""

from dataclasses import replace
from typing import Any

from kaczmarz_core.methods import CUSTOM, LONGEST_FORMULA, FormulaError

from ...export.qr import qr_code
from ...glossary import terms_in
from ...state.choices import formula
from ...state.inputs import MOVE_HELP, MOVES, RULE_HELP, STARTS, controls
from ...state.links import ignored_notice
from ...state.published import take_home
from ...state.sliders import Sliders
from .course import CLASSES, Course, lessons
from .lesson import PAGES, Evidence, Lesson
from .markup import as_html

Data = dict[str, Any]
LOOKING = ("step", "viewpoint")  # keys that change how an experiment is seen, and not what it is


def slide(link: str) -> Data:
    """Return a slide's words and figure, and the changes to its link that lead to others."""
    course = Course.parse(link)
    lesson, order = lessons()[course.lesson], course.plan or tuple(lessons())
    own = slides_of(course.lesson)
    here = _place(course)
    # From a lesson that is not planned, the way leads to the start of the plan.
    at = order.index(course.lesson) if course.lesson in order else -1
    before = own[:here] or (slides_of(order[at - 1]) if at > 0 else [])
    after = own[here + 1 :] or (slides_of(order[at + 1]) if at + 1 < len(order) else [])
    shown = _experiment(course)
    settings = shown.settings.changed_by(course.changed)
    faults = shown.settings.faults_in(course.changed)
    sound = [change for change in course.changed if change.partition("=")[0] not in faults]
    ignored = [ignored_notice(reasons[0]) for reasons in faults.values()]
    return {
        "words": words(course),
        "figure": _figure(course, lesson, shown, settings),
        "rule": _rule(course, settings),
        "previous": _way(course, before[-1]) if before else None,
        "next": _way(course, after[0]) if after else None,
        "evidence": [_way(course, other) for other in own if other.phase == "explain"],
        "titles": [(name, other.title) for name, other in lessons().items()],
        "plan": course.plan,
        "notices": [*lesson.notices, *ignored],
        "mended": sound if faults else None,
        "classes": list(CLASSES.items()),
    }


def words(course: Course) -> Data:
    """Return a slide's text as HTML. Nothing of a later phase is in it."""
    lesson, phase = lessons()[course.lesson], course.phase
    task = lesson.task if phase == "run" else ""
    explanation = lesson.explanation if phase == "explain" else ""
    evidence = lesson.evidence if phase == "explain" else ()
    return {
        "question": as_html(lesson.question),
        "options": [as_html(option, inline=True) for option in lesson.options],
        "name": course.lesson,
        "title": lesson.title,
        "phase": phase,
        "task": as_html(task),
        "answer": lesson.answer if phase == "explain" else None,
        "explanation": as_html(explanation),
        "captions": [as_html(item.caption, inline=True) for item in evidence],
        "evidence": min(course.evidence, len(evidence)) or 1,
        "terms": terms_in(" ".join([lesson.question, *lesson.options, task, explanation])),
        "home": _take_home(course) if phase == "explain" else None,
    }


def _take_home(course: Course) -> Data | None:
    """Return the slide's link on the site, if there is one, with a QR code on a lesson's last."""
    if not (link := take_home("lessons", str(course))):
        return None
    last = _place(course) == len(slides_of(course.lesson)) - 1
    return {"link": link, "code": qr_code(link) if last else None}


def departs_from_caption(course: Course, link: str) -> bool:
    """Say whether a link shows another experiment than the one that a slide's caption describes."""
    evidence = _evidence(course)
    if not evidence:
        return False
    prepared = evidence.settings.query(everything=True)
    shown = type(evidence.settings).parse(link).query(everything=True)
    return any(shown[key] != prepared[key] for key in prepared if key not in LOOKING)


def slides_of(name: str) -> list[Course]:
    """Return a lesson's slides in order. Its explanation has one for each piece of evidence."""
    places = range(1, max(1, len(lessons()[name].evidence)) + 1)
    return [Course(name), Course(name, "run"), *(Course(name, "explain", n) for n in places)]


def _place(course: Course) -> int:
    last = len(slides_of(course.lesson)) - 1
    return {"ask": 0, "run": 1}.get(course.phase, min(1 + course.evidence, last))


def _evidence(course: Course) -> Evidence | None:
    evidence = lessons()[course.lesson].evidence if course.phase == "explain" else ()
    return evidence[min(course.evidence, len(evidence)) - 1] if evidence else None


def _experiment(course: Course) -> Evidence:
    """Return what a slide shows, before any change."""
    lesson = lessons()[course.lesson]
    if course.phase == "ask":
        return Evidence("", *lesson.teaser)
    own = lesson.settings
    if course.phase == "explain" and lesson.view == "geometry" and own.step == 0:
        own = replace(own, step=-1)  # at its usual step, the whole of each curve is faded
    return _evidence(course) or Evidence("", lesson.view, own)


def _way(course: Course, to: Course) -> dict[str, list[str]]:
    """Return the values that lead to another slide. Changes last as long as their experiment."""
    same = to.lesson == course.lesson and not (_evidence(course) or _evidence(to))
    keys = ("lesson", "phase", "evidence", *(() if same else ("changed",)))
    return {key: to.query().get(key, []) for key in keys}


def _figure(course: Course, lesson: Lesson, shown: Evidence, settings: Sliders) -> Data:
    """Describe the live view, as static/live/live.js takes it."""
    view, asking = shown.view, course.phase == "ask"
    offered = controls((), ())
    if not asking:
        used = {name for method in settings.chosen for name in method.parameters}
        sliders = [name for name in lesson.sliders if name in used or not _evidence(course)]
        offered = controls(
            settings.chosen,
            [*settings.choice(CUSTOM).parameters] if CUSTOM in settings.method else sliders,
            [switch for switch in PAGES[view][1] if switch.name in lesson.controls],
            player=view not in {"tune", "compare"},
            inspect=view != "theory",
        )
    one_step = bool(_evidence(course)) and shown.of_one_step
    return {
        "view": view,
        "variant": f"lesson {'veiled ' * asking}{'one_step ' * one_step}{course.lesson}",
        "link": str(shown.settings),
        "controls": offered,
        "own": not (asking or _evidence(course)),  # whether it is the lesson's own experiment
    }


def _rule(course: Course, settings: Sliders) -> Data | None:
    if course.phase == "ask" or CUSTOM not in settings.method:
        return None
    written = [c.removeprefix("rule=") for c in course.changed if c.startswith("rule=")]
    return rule_box(settings, written[-1] if written else None)


def rule_box(settings: Sliders, written: str | None) -> Data:
    """Describe the box for the settings' rule, with any mistake in what was `written` for it."""
    fault = None
    try:
        formula(settings.rule if written is None else written)
    except FormulaError as error:
        fault = {"reason": error.reason, "marked": error.marked}
    return {
        "text": settings.rule,
        "move": settings.move,
        "typeset": as_html(f"${settings.choice(CUSTOM).method.rule.formula}$", inline=True),
        "fault": fault,
        "longest": LONGEST_FORMULA,
        "moves": MOVES,
        "starts": STARTS,
        "help": as_html(f"{RULE_HELP}\n{MOVE_HELP}"),
    }
