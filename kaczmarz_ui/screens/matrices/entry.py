"""A file or text that a visitor entered, with a question about each thing in it that is unclear."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial

from kaczmarz_core import InputError
from kaczmarz_core.matrices import readers

from ...forms.controls import Control, Radio
from ...state.limits import budget

KEPT_READINGS = 8  # of one file; each reading holds a copy of the matrix
OFFERS = {
    "layout": "Each line of these three columns holds",
    "header": "The first row can be read in two ways",
    "index": "The first column can be read in two ways",
    "decimal": "The commas can be read in two ways",
}


@dataclass(frozen=True)
class Given:
    """A file or some text. Text has no `name`. Equal contents have an equal `identity`."""

    data: Callable[[], bytes]
    name: str
    identity: str


@dataclass
class Entry:
    """What was given for A or for b, with the visitor's answers about it and its readings."""

    what: str
    given: Given | None = None
    answers: dict[Hashable, str | None] = field(default_factory=dict)
    options: tuple[tuple[str, str], ...] = ()  # of the latest reading
    _outcomes: dict[Hashable, readers.Loaded | InputError] = field(default_factory=dict)

    def give(self, given: Given | None) -> None:
        """Take a file or text. If it is new, forget the answers about the previous one."""
        if self.identity != (given and given.identity):
            self.answers, self._outcomes = {}, {}
        self.given = given

    @property
    def identity(self) -> str | None:
        """The identity of what was given, or None if nothing was."""
        return self.given.identity if self.given else None

    @property
    def has_b(self) -> bool:
        """Whether the file or text itself says which part is b."""
        outcome = self._outcome({})
        return isinstance(outcome, readers.Loaded) and outcome.b is not None

    def read(
        self, options: dict[str, str], form: list[Control], *, offering: bool = True
    ) -> readers.Loaded | None:
        """Read the entry. Each question goes into `form`, and each answer into `options`.

        Return None if a question has not been answered yet. With `offering`, also ask about other
        readings that are possible but less likely.
        """
        offered: set[str] = set()
        while True:
            outcome = self._outcome(options)
            if isinstance(outcome, readers.Loaded):
                fresh = sorted(outcome.offers.keys() - offered - options.keys())
                if not (offering and fresh):
                    return outcome
                offered.add(option := fresh[0])
                form.append(offer := self._offer(option, outcome.offers[option]))
                if offer.value == outcome.offers[option]:
                    options[option] = offer.value
                continue
            if not isinstance(outcome, readers.AmbiguousError) or outcome.option in options:
                raise outcome
            answer, take = self.answers.get(outcome.option), self.taker(outcome.option)
            label = f"For b: {outcome.cause}" if self.what == "b" else outcome.cause
            name = f"{self.what} {outcome.option}"
            form.append(Radio(label, "", answer, take, dict(outcome.choices), name=name))
            if answer is None:
                return None
            options[outcome.option] = answer

    def taker(self, question: Hashable) -> Callable[[str | None], None]:
        """Return a function that stores the answer to a question."""
        return partial(self.answers.__setitem__, question)

    def _offer(self, option: str, other: str) -> Radio:
        """Ask whether the visitor prefers the reading in which `option` is `other`."""
        choices = dict(sorted(readers.CHOICES[option].items(), key=lambda item: item[0] == other))
        about = "When you choose, the matrix is read again, and the preview shows the result."
        question = "offer", option
        chosen = self.answers.get(question, next(iter(choices)))
        name = f"{self.what} {option}"
        return Radio(OFFERS[option], about, chosen, self.taker(question), choices, name=name)

    def _outcome(self, options: dict[str, str]) -> readers.Loaded | InputError:
        assert self.given
        key = self.options = tuple(options.items())
        if key not in self._outcomes:
            if len(self._outcomes) >= KEPT_READINGS:
                self._outcomes.popitem()
            data, limits, vector = self.given.data(), budget().matrices, self.what == "b"
            try:
                self._outcomes[key] = readers.read(
                    data, self.given.name, limits=limits, vector=vector, **options
                )
            except InputError as error:
                self._outcomes[key] = error.with_traceback(None)
        return self._outcomes[key]
