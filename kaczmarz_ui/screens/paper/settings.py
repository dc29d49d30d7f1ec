"""Paper: which of its experiments to recompute, and how."""

from dataclasses import dataclass

from kaczmarz_core.studies.paper import TABLES

from ...export.paper_tables import DRAWS, QUANTITIES, TITLES
from ...state.links import Link, key, number, one_of
from ...state.sliders import STEP

ETAS = {"paper": "The paper's η", "tuned": "η tuned afresh"}
FULL = {str(case.size.n): case for case in TABLES["full"]}


@dataclass(frozen=True)
class Paper(Link):
    """A full-size matrix is run only once its number of columns is listed in `run`."""

    table: str = key("collection", one_of("table", TITLES), always=True)
    etas: str = key("paper", one_of("etas", ETAS), always=True)
    draws: int = number(DRAWS, always=True)
    run: tuple[str, ...] = key((), one_of("run", FULL), most=len(FULL))
    show: str = key("iterations", one_of("show", QUANTITIES))
    step: int = number(STEP)
