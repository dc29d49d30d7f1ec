"""The methods that the paper compares, and the values that it prints.

Our runs take the paper's η as an input. Its other results are only compared with ours.
"""

from dataclasses import dataclass

from ...methods import METHODS


@dataclass(frozen=True)
class Entrant:
    """One row of the tables: a method's name, and for FGBK its value of p."""

    method: str
    p: int | None = None

    @property
    def label(self) -> str:
        """The heading of the row, such as "FGBK (p = 1)"."""
        label = METHODS[self.method].label
        return label if self.p is None else f"{label} (p = {self.p})"


RIVALS = (Entrant("gbk"), Entrant("fdbk"))
FGBK = (Entrant("fgbk", p=1), Entrant("fgbk", p=2), Entrant("fgbk", p=3))
CONTENDERS = (*RIVALS, *FGBK)  # the paper's rows, in the paper's order
LSQR = Entrant("lsqr")  # a baseline that the paper does not have
ENTRANTS = (*CONTENDERS, LSQR)  # our rows


@dataclass(frozen=True)
class Published:
    """One column of the paper's Table 1 or 3, with its Table 2 entry if it has one."""

    name: str
    shape: tuple[int, int]
    etas: tuple[float, float, float]  # for each of `FGBK`
    iterations: tuple[int, ...]  # for each of `CONTENDERS`
    rse: tuple[float, ...]  # for each of `CONTENDERS`, in units of 10⁻⁷
    rank: int | None = None
    density: float | None = None  # per cent
    condition: float | None = None
    group: str | None = None  # its group in the SuiteSparse collection, if it must be downloaded

    def eta_of(self, entrant: Entrant) -> float | None:
        """Return the η that the paper uses in a row, or None if that method has no η."""
        return self.etas[FGBK.index(entrant)] if entrant in FGBK else None

    def iterations_of(self, contender: Entrant) -> int:
        """Return the number of iterations that the paper prints in a row."""
        return self.iterations[CONTENDERS.index(contender)]

    def rse_of(self, contender: Entrant) -> float:
        """Return the final RSE that the paper prints in a row."""
        # Multiplying by 1e-7 would round, and the CSV would then show digits that are not printed.
        return float(f"{self.rse[CONTENDERS.index(contender)]}e-7")


COLLECTION = (
    Published("stat96v5", (2307, 75779), (0.05, 0.05, 0.05), (80, 249, 36, 39, 45),
              (8.69, 9.22, 8.46, 8.27, 9.26), 2307, 0.13, 19.52, group="Meszaros"),
    Published("crew1", (135, 6469), (0.20, 0.30, 0.15), (547, 815, 356, 406, 387),
              (9.85, 9.89, 9.57, 9.93, 9.53), 135, 5.38, 18.20, group="Meszaros"),
    Published("bibd_17_8", (136, 24310), (0.10, 0.15, 0.05), (237, 256, 125, 137, 134),
              (9.75, 9.66, 9.98, 9.44, 9.17), 136, 20.59, 9.04),
    Published("bibd_16_8", (120, 12870), (0.10, 0.15, 0.05), (280, 289, 138, 163, 163),
              (9.83, 9.91, 8.98, 9.33, 8.02), 120, 23.33, 9.54),
)  # fmt: skip

GAUSSIAN = (
    Published("5000×10000", (5000, 10000), (0.10, 0.05, 0.05), (543, 559, 73, 74, 82),
              (9.97, 9.91, 9.53, 8.77, 9.36)),
    Published("5000×12000", (5000, 12000), (0.05, 0.05, 0.05), (349, 356, 47, 48, 55),
              (9.92, 9.85, 9.52, 8.03, 9.38)),
    Published("5000×14000", (5000, 14000), (0.05, 0.05, 0.05), (251, 256, 35, 36, 42),
              (9.89, 9.71, 9.29, 8.02, 8.38)),
    Published("5000×16000", (5000, 16000), (0.05, 0.05, 0.05), (208, 209, 29, 30, 35),
              (9.82, 9.54, 9.70, 7.92, 8.77)),
    Published("5000×18000", (5000, 18000), (0.05, 0.05, 0.05), (169, 170, 24, 25, 30),
              (9.76, 9.97, 8.80, 7.84, 9.37)),
)  # fmt: skip
