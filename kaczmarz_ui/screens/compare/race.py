"""Fill in the table, a cell at a time. Cells are kept apart, so a new rule reruns only its own."""

from dataclasses import dataclass, replace

from kaczmarz_core import InputError
from kaczmarz_core.studies.comparison import Comparison
from kaczmarz_core.studies.series import Results, Series

from ...compute.bench import Bench
from ...compute.failures import remembering
from ...compute.frames import Ask, Progress
from ...compute.store import PendingError
from ...compute.turns import share_time
from ...state import uploads
from ...state.choices import Choice
from .settings import Compare


@dataclass(frozen=True)
class Standing:
    """The table so far, and what is being done for it."""

    table: Comparison
    progress: Progress | None


def race(s: Compare, ask: Ask) -> Standing:
    """Go on until the frame is due."""
    choices, titles = [s.choice(name) for name in s.method], _titles(s, ask)
    cells: dict[tuple[str, str], Results] = {}
    errors: dict[str | tuple[str, str], str] = {}
    doing: list[str] = []
    for matrix, title in zip(s.matrix, titles, strict=True):
        bench = Bench(s.on(matrix), ask)
        if doing and not bench.is_set_up:  # one at a time, since each may be large
            continue
        try:
            with remembering(bench.problem_key()):
                each = [_series(bench, choice, s) for choice in choices]
        except InputError as error:
            errors[title] = str(error)
            continue
        except PendingError as pending:
            doing.append(f"{title}: {pending.stage}")
            continue
        for choice, series in zip(choices, each, strict=True):
            key = title, choice.method.label
            try:
                if series.running and not ask.stopped and (ask.seconds or not doing):
                    share_time([series], ask.seconds)
            except InputError as error:
                errors[key] = str(error)
                continue
            if series.results:
                cells[key] = series.results
            else:
                doing.append(", ".join(key))
    labels = tuple(choice.method.label for choice in choices)
    table = Comparison(titles, labels, cells, errors, s.tuned == "yes", s.seed)
    fraction = len(cells) / (len(titles) * len(labels))
    return Standing(table, {"label": doing[0], "fraction": fraction} if doing else None)


def _titles(s: Compare, ask: Ask) -> tuple[str, ...]:
    own = uploads.labels(ask.visitor)
    return tuple(own.get(name, name) for name in s.matrix)


def _series(bench: Bench, choice: Choice, s: Compare) -> Series:
    tuned = s.tuned == "yes"
    if tuned:  # from where kc.compare starts, whatever the sliders say
        choice = replace(choice, values=tuple(p.default for p in choice.method.parameters.values()))
    systems, values = [bench.system(draw) for draw in range(s.draws)], [choice.parameters] * s.draws
    return bench.get(
        bench.run_key(("series", choice, s.draws, tuned)),
        lambda: Series(systems, choice.method, values, s.tol, s.max_iter, s.seed, tuned=tuned),
    )
