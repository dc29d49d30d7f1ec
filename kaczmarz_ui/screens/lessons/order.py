"""Which slides the Lessons page and the tour have, and in which order."""

from dataclasses import dataclass

from .course import Course, Tour, lessons, stops
from .lesson import Evidence, Lesson

LESSONS, TOUR = "lessons", "tour"  # the pages that show slides


@dataclass(frozen=True)
class Slide:
    """One slide of a lesson, or one stop of the tour. As text, it is the link that opens it.

    Attributes:
        page: `LESSONS` or `TOUR`.
        name: The name of the lesson or the stop.
        phase: "ask", "run" or "explain"; or "show", for the one slide of a lesson with no question.
        figure: Which figure of the explanation is shown, counted from 1.
    """

    page: str
    name: str
    phase: str
    figure: int = 1

    @property
    def lesson(self) -> Lesson:
        """The lesson that the slide belongs to."""
        return lessons_on(self.page)[self.name]

    @property
    def evidence(self) -> Evidence | None:
        """The experiment that the slide shows in place of the lesson's own, if there is one."""
        if self.phase == "explain" and self.lesson.evidence:
            return self.lesson.evidence[self.figure - 1]
        return None

    @property
    def opens_lesson(self) -> bool:
        """Whether this is the first slide of its lesson."""
        return self.phase in {"ask", "show"}

    @property
    def link(self) -> Course | Tour:
        """The link that opens the slide."""
        if self.page == TOUR:
            return Tour(self.name)
        if self.opens_lesson:
            return Course(self.name)
        return Course(self.name, self.phase, self.figure)

    def __str__(self) -> str:
        return str(self.link)


def lessons_on(page: str) -> dict[str, Lesson]:
    """Return a page's lessons by name. Each stop of the tour is a lesson with no question."""
    return {LESSONS: lessons, TOUR: stops}[page]()


def all_slides(page: str) -> list[Slide]:
    """Return every slide of a page, in order."""
    return [slide for name in lessons_on(page) for slide in slides_of(name, page)]


def slides_of(name: str, page: str = LESSONS) -> list[Slide]:
    """Return a lesson's slides in order. Its explanation has one for each piece of evidence."""
    lesson = lessons_on(page)[name]
    if not lesson.has_question:
        return [Slide(page, name, "show")]
    figures = range(1, max(1, len(lesson.evidence)) + 1)
    explanation = [Slide(page, name, "explain", figure) for figure in figures]
    return [Slide(page, name, "ask"), Slide(page, name, "run"), *explanation]


def nearest_slide(page: str, name: str, phase: str = "ask", figure: int = 1) -> Slide:
    """Return a lesson's slide with this phase and figure, or else the nearest one that it has."""
    slides = slides_of(name, page)
    in_phase = [slide for slide in slides if slide.phase == phase] or slides[:1]
    return min(in_phase, key=lambda slide: abs(slide.figure - figure))


def neighbours(slide: Slide, plan: tuple[str, ...]) -> tuple[Slide | None, Slide | None]:
    """Return the slides before and after a slide. Without a plan, all the lessons are taken."""
    names = plan or tuple(lessons_on(slide.page))
    if slide.name not in names:  # a lesson that is not planned leads on to the start of the plan
        names = (slide.name, *names)
    slides = [other for name in names for other in slides_of(name, slide.page)]
    padded = [None, *slides, None]
    place = padded.index(slide)
    return padded[place - 1], padded[place + 1]
