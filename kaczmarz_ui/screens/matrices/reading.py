"""Put together the A and b that a visitor entered, and make them the current matrix."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial

from kaczmarz_core import InputError
from kaczmarz_core.matrices import readers

from ...forms.controls import Control, Note, Select, error_note
from ...forms.picker import choose_matrix
from ...state import uploads
from ...state.session import Session
from ...state.settings import Experiment
from .entry import OFFERS, Entry, Given

B_FROM = {
    "none": "Given with A, or not at all",
    "column": "The last column",
    "own": "Its own file or text",
}
WHICH_IS_B = "Which part of the file is b"
NO_MATRIX_YET = "This choice is for your own matrix. Upload or type A to use it."


@dataclass
class Reading:
    """What one visitor has entered for A and b, and the matrix that was made from it.

    The choice of b applies to one matrix only. That is the matrix that was entered. If nothing is
    entered, as after a reload, it is the upload that is in use. Another matrix resets the choice.
    """

    A: Entry = field(default_factory=partial(Entry, "A"))
    b: Entry = field(default_factory=partial(Entry, "b"))
    b_from: str = "none"
    adopted: Hashable = None  # the entries and options from which the matrix was last made
    name: str = ""  # the name of that matrix in links
    _earlier: tuple[str, uploads.Source] | None = None  # the upload in use, if nothing is entered
    _provisional: str = ""  # the upload that another reading of the same entry would replace
    _dealt_with: Hashable = None  # the entries that were last adopted, or warned about

    @property
    def entered(self) -> Hashable:
        """A value that changes whenever the entries do. It is None if nothing is entered."""
        if self.A.given:
            return self.A.identity, self.b_from, self.b.identity
        if self._earlier and (self.b_from != "none" or self.adopted):
            return self._earlier[0], self.b_from, self.b.identity
        return None

    def give(self, given: Given | None) -> None:
        """Take a file or text for A. This resets the choice of b, unless typed text was edited."""
        before = self.A.given
        if self.A.identity == (given and given.identity):
            return
        self.A.give(given)
        edited = before and given and not (before.name or given.name)
        keeps_b = edited and not self.A.has_b
        if (before or self._earlier) and not keeps_b:
            self._forget_b()
        self._earlier, self._provisional, self.adopted = None, "", None

    def update(
        self, session: Session[Experiment], visitor: str
    ) -> tuple[list[Control], readers.Loaded | None]:
        """Return what `read` returns, after making any new system the current matrix."""
        self._follow(session, visitor)
        if self.b_from != "own":
            self.b.give(None)
        form, loaded = self.read()
        if loaded:
            self._adopt(loaded, session, visitor)
        return form, loaded

    def adopt_again(self) -> None:
        """Have the next `update` go back to the entered matrix, after another one was chosen."""
        self.adopted = None

    def _follow(self, session: Session[Experiment], visitor: str) -> None:
        """If nothing is entered, make the choice of b apply to the upload that is in use."""
        s = session.settings
        in_use = "" if s.system or self.A.given else s.matrix
        if self._earlier and in_use == (self.name if self.adopted else self._earlier[0]):
            return
        if self._earlier:
            self._forget_b()
            self._earlier, self._provisional, self.adopted = None, "", None
        if uploads.NAME.fullmatch(in_use):
            with suppress(InputError):  # the page already says that it is gone
                self._earlier = in_use, uploads.find(visitor, in_use)
                self._forget_b()

    def _forget_b(self) -> None:
        self.b_from = "none"
        self.b.give(None)

    def b_choice(self) -> Select:
        """Ask where b comes from."""
        about = "If you give no b, the lab makes b = Ax from a random x."
        take = partial(setattr, self, "b_from")
        return Select("Right-hand side b", about, self.b_from, take, B_FROM, name="b from")

    def read(self) -> tuple[list[Control], readers.Loaded | None]:
        """Return the questions and a report. Also return the system, if it could be read."""
        form: list[Control] = []
        if not self.entered:
            return [Note(NO_MATRIX_YET, "caption")] if self.b_from != "none" else [], None
        try:
            if (loaded := self._system(form)) is None:
                return form, None
        except InputError as error:
            statement = readers.Note.of(error).statement
            return [*form, replace(error_note(error), text=statement)], None
        m, n = loaded.A.shape
        and_b = "" if loaded.b is None else " and b"
        report = [f"Read a {m:,} × {n:,} matrix{and_b}. Format: {loaded.format}."]
        for note in loaded.notes:
            if note.doubtful:
                form.append(Note(self._worded(note, loaded), "warning"))
            else:
                report.append(self._worded(note, loaded))
        return [*form, Note("\n".join(report), "success")], loaded

    def _worded(self, note: readers.Note, loaded: readers.Loaded) -> str:
        """Return a reader's note. If a control gives another reading, name that control."""
        advice = note.advice
        if advice and advice.option in loaded.offers:
            label = OFFERS[advice.option]
        elif advice and advice.option == "rhs" and self._sides(loaded).keys() & advice.values:
            label = WHICH_IS_B
        else:
            return note.statement
        return note.worded(lambda _: f"change the choice under “{label}”")

    def _adopt(self, loaded: readers.Loaded, session: Session[Experiment], visitor: str) -> None:
        """Make what was read the current matrix, unless that has been done already."""
        reading = self.entered, self.A.options, self.b.identity and self.b.options
        if reading == self.adopted:
            return
        if self._earlier:
            title = self._earlier[1].title
        else:
            title = (self.A.given and self.A.given.name) or "Typed matrix"
        with telling_of_dropped_uploads(session, visitor) as listed:
            source = uploads.Source(title, loaded.A, loaded.b)
            unchanged = self._earlier[0] if self._earlier and self._is_as_it_was(loaded) else ""
            self.name = uploads.keep(visitor, source, unchanged, replacing=self._provisional)
            if self.name not in listed or self.name == self._provisional:
                self._provisional = self.name
            else:
                self._provisional = ""  # the visitor had it before, and may be using it elsewhere
            choose_matrix(session, visitor, self.name)
        self.adopted, self._dealt_with = reading, self.entered

    def _is_as_it_was(self, loaded: readers.Loaded) -> bool:
        assert self._earlier
        return loaded.A is self._earlier[1].A and loaded.b is self._earlier[1].b

    def solve(self, session: Session[Experiment], visitor: str) -> None:
        """Go to Explore. If the entries could not be read, the first press only warns of that."""
        self.update(session, visitor)  # the press may arrive together with newly typed text
        if self.entered in (None, self._dealt_with):
            session.destination = "explore"
        else:
            self._dealt_with = self.entered
            session.warn("What you entered could not be read yet, so the matrix has not changed.")

    def _system(self, form: list[Control]) -> readers.Loaded | None:
        """Read A and the b that was chosen. Return None while a question is open."""
        loaded = self._matrix(form)
        if loaded and self.b_from == "column":
            return readers.split_last_column(loaded)
        if loaded and self.b.given:
            side = self.b.read({}, form, offering=False)
            return side and readers.with_side(loaded, side)
        return loaded

    def _matrix(self, form: list[Control]) -> readers.Loaded | None:
        if self._earlier:
            source = self._earlier[1]
            return readers.Loaded(source.A, source.b, f"{source.title}, which you gave earlier")
        options: dict[str, str] = {}
        loaded = self.A.read(options, form)
        if loaded and (rhs := self._ask_for_rhs(loaded, form)):
            return self.A.read(options | {"rhs": rhs}, form, offering=False)
        return loaded

    def _sides(self, loaded: readers.Loaded) -> dict[str, str]:
        """Return what else in the file could be b, and the choice to keep a column b in A."""
        names = {name: name[:80] for name in loaded.sides if self.b_from == "none"}
        if loaded.sides and loaded.column is not None and self.b_from != "column":
            names[readers.NO_RHS] = "Nothing: every column belongs to A"
        return names

    def _ask_for_rhs(self, loaded: readers.Loaded, form: list[Control]) -> str | None:
        if not (names := self._sides(loaded)):
            return None
        marked = "Nothing" if loaded.b is None else "The one that the file marks as b"
        about = (
            "Choose a variable, a sheet, a column, or a file in the archive. "
            "A 2-D array is flattened into one vector."
        )
        question = "rhs", self.b_from, loaded.sides
        chosen, take = self.A.answers.get(question), self.A.taker(question)
        form.append(Select(WHICH_IS_B, about, chosen, take, names, marked, name="A rhs"))
        return chosen


@contextmanager
def telling_of_dropped_uploads(
    session: Session[Experiment], visitor: str
) -> Iterator[dict[str, str]]:
    """Yield the labels of the visitor's matrices. Afterwards, warn of any that were dropped."""
    before = uploads.labels(visitor)
    yield before
    still_kept = {*uploads.labels(visitor), *uploads.superseded(visitor)}
    if dropped := [label for name, label in before.items() if name not in still_kept]:
        session.warn(
            f"To make room, this is no longer kept: {'; '.join(dropped)}. "
            f"The lab keeps at most your last {uploads.KEPT_PER_VISITOR} matrices."
        )
