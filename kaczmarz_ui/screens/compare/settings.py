"""Compare: several matrices, and the methods to race on them."""

from dataclasses import dataclass, fields, replace

from ...state import settings, sources
from ...state.choices import method_name
from ...state.links import key, number, one_of
from ...state.settings import Conditions, Experiment, Switch

MOST_MATRICES = 16
DRAWS = replace(settings.DRAWS, default=5)
OWN_B = "Use a matrix's own b"
NOTHING_CHOSEN = "Choose at least one matrix and one method."
SHOW = Switch(
    "show",
    "Profile of",
    "The cost by which the performance profile compares the methods.",
    {"work": "Work", "iterations": "Iterations", "seconds": "Time"},
)
SWITCHES = (SHOW,)


@dataclass(frozen=True)
class Compare(Conditions):
    """The page's settings. Those that Explore also has use the same keys in the link."""

    matrix: tuple[str, ...] = key(
        sources.VARIED, sources.checked_name, always=True, most=MOST_MATRICES
    )
    method: tuple[str, ...] = key(("fgbk", "fdbk", "lsqr"), method_name, always=True, most=50)
    draws: int = number(DRAWS, always=True)
    tuned: str = key("no", one_of("tuned", ("no", "yes")))
    show: str = key("work", one_of("show", SHOW.options))

    @property
    def is_tuned(self) -> bool:
        """Whether the methods' parameters are chosen anew for each matrix."""
        return self.tuned == "yes"

    def on(self, matrix: str) -> Experiment:
        """Return the experiment on one of the matrices."""
        shared = {field.name: getattr(self, field.name) for field in fields(Conditions)}
        return Experiment(matrix=matrix, **shared)

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        kind = "matrices-tuned" if self.is_tuned else "matrices"
        return f"{len(self.matrix)}-{kind}-{super().file_name}"
