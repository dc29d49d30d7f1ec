"""Read what a visitor entered, with a question about each thing that it leaves open."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial

from kaczmarz_core import InputError
from kaczmarz_core.matrices import readers

from ...forms.controls import Control, Note, Radio, Select
from ...forms.picker import choose_matrix
from ...state import uploads
from ...state.limits import budget
from ...state.session import Session
from ...state.settings import Experiment

B_FROM = {
    "none": "None, or with the matrix",
    "column": "The last column",
    "own": "Its own file or text",
}
EXAMPLES = {"A": "[2 1; 1 3]", "b": "4 7"}
TEXT_HELP = "Rows of numbers, equations, LaTeX, or what MATLAB, Octave, R or Python printed."
KEPT_READINGS = 8  # of one file, each a copy of its matrix
OFFERS = {
    "layout": "Each line of these three columns holds",
    "header": "The first row can be read in two ways",
    "index": "The first column can be read in two ways",
}


@dataclass(frozen=True)
class Given:
    """A file or some text, and what tells it from any other."""

    data: Callable[[], bytes]
    name: str
    identity: str


@dataclass
class Entry:
    """What was given for A or for b, the answers about it, and its readings so far."""

    what: str
    given: Given | None = None
    answers: dict[Hashable, str | None] = field(default_factory=dict)
    options: tuple[tuple[str, str], ...] = ()  # of the latest reading
    _outcomes: dict[Hashable, readers.Loaded | InputError] = field(default_factory=dict)

    def give(self, given: Given | None) -> None:
        """Take a file or text. A new one has its questions asked anew."""
        if self.identity != (given and given.identity):
            self.answers, self._outcomes = {}, {}
        self.given = given

    @property
    def identity(self) -> str | None:
        """What tells it from any other."""
        return self.given.identity if self.given else None

    def read(
        self, options: dict[str, str], form: list[Control], *, offering: bool = True
    ) -> readers.Loaded | None:
        """Add each question to `form`, and its answer to `options`. None means one is open."""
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
            label = f"{'For b: ' * (self.what == 'b')}{outcome}"
            form.append(Radio(label, "", answer, take, dict(outcome.choices)))
            if answer is None:
                return None
            options[outcome.option] = answer

    def taker(self, question: Hashable) -> Callable[[str | None], None]:
        """Return what takes the answer to a question."""
        return partial(self.answers.__setitem__, question)

    def _offer(self, option: str, other: str) -> Radio:
        """Ask whether the visitor prefers the reading in which `option` is `other`."""
        choices = dict(sorted(readers.CHOICES[option].items(), key=lambda item: item[0] == other))
        about = "The matrix is read again at once, and shown as it was understood."
        question = "offer", option
        chosen = self.answers.get(question, next(iter(choices)))
        return Radio(OFFERS[option], about, chosen, self.taker(question), choices)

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


@dataclass
class Reading:
    """One visitor's entries, and what has become of them."""

    A: Entry = field(default_factory=partial(Entry, "A"))
    b: Entry = field(default_factory=partial(Entry, "b"))
    b_from: str = "none"
    adopted: Hashable = None  # the entries and options that were last made the matrix
    name: str = ""  # that matrix's, in links
    _dealt_with: Hashable = None

    @property
    def entered(self) -> Hashable:
        """What tells the entries from any others."""
        return self.A.identity and (self.A.identity, self.b_from, self.b.identity)

    def b_choice(self) -> Select:
        """Ask where b comes from."""
        about, take = "Without one, b is made from a random x.", partial(setattr, self, "b_from")
        return Select("Right-hand side b", about, self.b_from, take, B_FROM)

    def read(self) -> tuple[list[Control], readers.Loaded | None]:
        """Return the questions and a report, and the system if it reads well."""
        form: list[Control] = []
        if not self.entered:
            self.adopted = None
            return form, None
        try:
            if (loaded := self._system(form)) is None:
                return form, None
        except InputError as error:
            return [*form, Note(str(error), "error")], None
        m, n = loaded.A.shape
        report = [f"Read {m:,} × {n:,}{' and b' * (loaded.b is not None)}: {loaded.format}."]
        report += [note for note in loaded.notes if not note.startswith(readers.WARNING)]
        form += [Note(warning, "warning") for warning in loaded.warnings]
        return [*form, Note("\n".join(report), "success")], loaded

    def adopt(self, loaded: readers.Loaded, session: Session[Experiment], visitor: str) -> bool:
        """Make what was read the current matrix, if it is new, and say whether it was."""
        reading = self.entered, self.A.options, self.b.identity and self.b.options
        if reading == self.adopted:
            return False
        title = (self.A.given and self.A.given.name) or "Typed matrix"
        self.name = uploads.keep(visitor, uploads.Source(title, loaded.A, loaded.b))
        choose_matrix(session, visitor, self.name)
        self.adopted, self._dealt_with = reading, self.entered
        return True

    def solve(self, session: Session[Experiment]) -> None:
        """Go to Explore; but first say so, once, if what was entered has not become the matrix."""
        if self.entered in (None, self._dealt_with):
            session.destination = "explore"
        else:
            self._dealt_with = self.entered
            session.warn("What you entered has not been read, so the matrix has not changed.")

    def _system(self, form: list[Control]) -> readers.Loaded | None:
        """Read A and the b that was chosen. Return None while a question is open."""
        options: dict[str, str] = {}
        loaded = self.A.read(options, form)
        if loaded and (rhs := self._ask_for_rhs(loaded, form)):
            loaded = self.A.read(options | {"rhs": rhs}, form, offering=False)
        if loaded and self.b_from == "column":
            return readers.split_last_column(loaded)
        if loaded and self.b.given:
            side = self.b.read({}, form, offering=False)
            return side and readers.with_side(loaded, side)
        return loaded

    def _ask_for_rhs(self, loaded: readers.Loaded, form: list[Control]) -> str | None:
        """Offer what else in the file could be b, and to keep in A a column that is headed b."""
        names = {name: name[:80] for name in loaded.sides if self.b_from == "none"}
        if loaded.sides and loaded.column is not None and self.b_from != "column":
            names[readers.NO_RHS] = "Nothing: every column belongs to A"
        if not names:
            return None
        marked = "Nothing" if loaded.b is None else "The one that the file marks as b"
        about = "The option rhs: a variable, sheet, column or archive member. It may be 2-D."
        question = "rhs", self.b_from, loaded.sides
        chosen, take = self.A.answers.get(question), self.A.taker(question)
        form.append(Select("Which part of the file is b", about, chosen, take, names, marked))
        return chosen
