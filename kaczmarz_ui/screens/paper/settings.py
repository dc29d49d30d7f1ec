"""Paper: which of its experiments to recompute, and how."""

from dataclasses import dataclass, replace

from kaczmarz_core.paper.study import TABLES

from .. import settings
from ..export.paper_tables import QUANTITIES
from ..links import Link, key, number, one_of

TITLES = {
    "collection": "Collection matrices (Tables 2, 3)",
    "scaled": "Gaussian, scaled down 10 times",
    "full": "Gaussian at full size (Table 1)",
}
ETAS = {"paper": "The paper's η", "tuned": "η tuned afresh"}
DRAWS = replace(settings.DRAWS, default=5, high=41)
FULL = {str(case.size.n): case for case in TABLES["full"]}


@dataclass(frozen=True)
class Reproduction(Link):
    """A full-size matrix is run only once its number of columns is listed in `run`."""

    table: str = key("collection", one_of("table", TITLES), always=True)
    etas: str = key("paper", one_of("etas", ETAS), always=True)
    draws: int = number(DRAWS, always=True)
    run: tuple[str, ...] = key((), one_of("run", FULL), most=len(FULL))
    show: str = key("iterations", one_of("show", QUANTITIES))
    step: int = number(settings.STEP)
