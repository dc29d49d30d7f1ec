"""Paper: which of the paper's experiments to recompute, and how."""

from dataclasses import dataclass

from kaczmarz_core.studies.paper import TABLES

from ...export.paper_tables import DRAWS, QUANTITIES, TITLES
from ...state.links import Link, key, number, one_of
from ...state.settings import Switch
from ...state.sliders import STEP

ETAS = {"paper": "The paper's η", "tuned": "The best η for each draw"}
FULL = {str(case.size.n): case for case in TABLES["full"]}  # by the number of columns
SHOW = Switch("show", "Table", "What the table shows for each method.", QUANTITIES)
SWITCHES = (SHOW,)


@dataclass(frozen=True)
class Paper(Link):
    """The page's settings.

    The full-size matrices are large, so they wait for the Run button. `sizes` lists those that
    the user has chosen, and the button copies that list to `run`.
    """

    table: str = key("collection", one_of("table", TITLES), always=True)
    etas: str = key("paper", one_of("etas", ETAS), always=True)
    draws: int = number(DRAWS, always=True)
    sizes: tuple[str, ...] = key(tuple(FULL), one_of("sizes", FULL), most=len(FULL))
    run: tuple[str, ...] = key((), one_of("run", FULL), most=len(FULL))
    show: str = key("iterations", one_of("show", QUANTITIES))
    step: int = number(STEP)
