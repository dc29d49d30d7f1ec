"""Paper: its tables and plots, a matrix at a time."""

from kaczmarz_core import InputError
from kaczmarz_core.studies.paper import CONTENDERS, TABLES, Case, Column, recompute, verdicts

from ...compute.bench import STORE, get
from ...compute.failures import remembering
from ...compute.frames import Ask, Frame, Row
from ...compute.store import Key, PendingError
from ...export.paper_tables import Cell, facts_table, reference_label, results_table
from ...figures.style import Style
from ...state.limits import budget
from ...text import counted
from .figures import paper_figure, pen_of
from .settings import FULL, Paper

TIMES = "These times are of this library on this machine, and not comparable with the paper's."


def frame(ask: Ask) -> Frame:
    """Draw what has been computed, and set the next matrix going."""
    s, style = Paper.parse(ask.link), Style(ask.dark)
    cases, result, notes = TABLES[s.table], Frame(), []
    # The matrices that need no download come first.
    for case in sorted(_wanted(s), key=lambda case: not case.name.startswith("bibd")):
        try:
            _compute(case, s, ask)
        except InputError as error:
            notes.append(str(error))
        except PendingError as pending:
            result["progress"] = {
                "label": f"{case.name}: {pending.stage}",
                "fraction": pending.fraction,
            }
            break
    columns = computed(s)
    done = [column for column in columns if column]
    paper = reference_label(cases)

    def row(label: str, cells: list[Cell]) -> Row:
        texts = [
            f"{ours or '–'}\t{paper}: {theirs}" if theirs else ours or "–" for ours, theirs in cells
        ]
        found: Row = {"cells": [label, *texts]}
        if label in CONTENDERS:
            found["pen"] = pen_of(label, style)
        return found

    table = results_table(cases, columns, s.show) + facts_table(cases, columns)
    marks = "▲ the paper's counts" if cases[0].scale == 1 else "scaled down: not the paper's sizes"
    return result | {
        "figures": {
            case.name: paper_figure(case, column, s.step, case is cases[0], style)
            for case, column in zip(cases, columns, strict=True)
        },
        "caption": f"RSE by iteration · median (range) of {counted(s.draws, 'draw')} · {marks}",
        "steps": max((len(r.curve) - 1 for c in done for r in c.results.values()), default=0),
        "columns": ["", *(case.name for case in cases)],
        "rows": [row(*line) for line in table],
        "notes": [*dict.fromkeys(notes), *[TIMES] * (s.show == "seconds"), *verdicts(done)],
    }


def computed(s: Paper) -> list[Column | None]:
    """Return the columns of a table that are ready."""
    return [STORE.peek(_key(case, s)) for case in TABLES[s.table]]


def _wanted(s: Paper) -> list[Case]:
    return [FULL[n] for n in s.run] if s.table == "full" else list(TABLES[s.table])


def _key(case: Case, s: Paper) -> Key:
    return (("paper", case, s.draws, s.etas),)


def _compute(case: Case, s: Paper, ask: Ask) -> None:
    budget().matrices.check(case.name, case.size)
    with remembering(case):
        get(_key(case, s), lambda: recompute(case, s.draws, tuned=s.etas == "tuned"), ask)
