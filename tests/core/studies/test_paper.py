import csv
import re
from dataclasses import replace

import numpy as np
import pytest

import kaczmarz_core as kc
from kaczmarz_core.studies.paper import claims, study
from kaczmarz_core.studies.paper.claims import Outcome
from kaczmarz_core.studies.paper.published import COLLECTION, ENTRANTS, FGBK, GAUSSIAN
from kaczmarz_ui.cli import main
from tests.shared import shared

SMALL = study.Case(GAUSSIAN[0], scale=100)


@pytest.mark.parametrize(
    ("label", "table"), [("resultrand", GAUSSIAN), ("resultmarket", COLLECTION)]
)
def test_the_references_are_the_papers(label, table):
    text = (
        shared("paper/fgbk.tex")
        .read_text()
        .split(rf"\label{{tab:{label}}}")[1]
        .split(r"\end{tabular}")[0]
    )

    def columns(heading):
        rows = re.findall(rf"& {heading}&(.*)\\\\", text.replace(r"$\times 10^{-7}$", ""))
        return list(zip(*([float(cell) for cell in row.split("&")] for row in rows), strict=True))

    assert columns("IT") == [case.iterations for case in table]
    assert columns("RSE") == [case.rse for case in table]
    assert columns(r"\$\\eta_\{exp\}\$") == [case.etas for case in table]


def test_tuning_finds_each_draws_best_eta():
    column, A = study.recompute(SMALL, 2, tuned=True), SMALL.make()
    for seed in range(2):
        counts = [
            kc.Problem(A, seed=seed).solve(eta=eta, p=3).iterations for eta in study.TUNING_ETAS
        ]
        results = column.results[FGBK[2]]
        assert results.iterations[seed] == min(counts)
        assert results.parameters[seed]["eta"] == study.TUNING_ETAS[np.argmin(counts)]


def with_counts(column, *counts):
    """Return the column as if each method had taken so many steps, at one flop a step."""
    results = {
        entrant: replace(column.results[entrant], iterations=np.array([n]), work=np.array([n]))
        for entrant, n in zip(ENTRANTS, counts, strict=True)
    }
    return replace(column, results=results)


@pytest.mark.parametrize(
    ("counts", "fgbk_wins", "p1_wins", "lsqr_wins"),
    [
        ((9, 9, 3, 4, 5, 1), True, True, True),
        ((5, 9, 3, 4, 5, 1), False, True, True),
        ((9, 9, 5, 4, 5, 1), True, False, True),
        ((9, 9, 4, 4, 5, 7), True, True, False),
    ],
)
def test_claims_follow_the_results(counts, fgbk_wins, p1_wins, lsqr_wins):
    column = with_counts(study.recompute(SMALL, 1, tuned=False), *counts)
    outcomes = {True: Outcome.HOLDS, False: Outcome.FAILS}
    assert claims.FEWER_ITERATIONS.outcome([column]) is outcomes[fgbk_wins]
    assert claims.CHEAPER.outcome([column]) is outcomes[fgbk_wins]
    assert claims.P1_IS_BEST.outcome([column]) is outcomes[p1_wins]
    assert claims.lsqr_wins(column) == lsqr_wins


def test_a_count_agrees_within_eight_per_cent():
    column = with_counts(study.recompute(SMALL, 1, tuned=False), 586, 604, 78, 80, 82, 1)
    # The paper prints 543, 559, 73, 74 and 82.
    assert [claims.agrees(column, e) for e in ENTRANTS[:5]] == [True, False, True, False, True]


def test_a_claim_holds_only_on_a_whole_table(monkeypatch):
    cases = (SMALL, study.Case(GAUSSIAN[1], scale=100))
    monkeypatch.setitem(study.TABLES, "scaled", cases)
    first, second = (study.recompute(case, 1, tuned=False) for case in cases)
    stalled = replace(first.results[FGBK[1]], status=(kc.Status.STALLED,))
    failing = replace(first, results=first.results | {FGBK[1]: stalled})
    assert claims.missing_cases([first]) == [cases[1]]
    assert claims.FEWER_ITERATIONS.exceptions([failing, second]) == [SMALL]
    for columns, outcome, words in (
        ([first, second], Outcome.HOLDS, "holds."),
        ([first], Outcome.UNDECIDED, "not yet decided, but true on the 1 of 2 matrices computed."),
        ([failing], Outcome.FAILS, "does not hold on 50×100."),
    ):
        assert claims.ALL_CONVERGE.outcome(columns) is outcome
        assert f"{claims.ALL_CONVERGE.statement}: {words}" in claims.verdicts(columns)


def test_the_command_works_offline_and_exports(mirror, capsys, tmp_path):
    mirror.faults["*"] = "dropped"
    files = tmp_path / "runs.csv", tmp_path / "tables.tex"
    assert main(["paper", "--draws", "1", "--csv", str(files[0]), "--latex", str(files[1])]) == 0
    out, err = capsys.readouterr()
    steps = kc.Problem(kc.gallery.bibd(16, 8)).solve(eta=0.15).iterations
    assert "Leaving out crew1" in err
    assert f"{steps} [163]" in out
    assert "holds" not in out.partition("scaled down")[0]
    assert "converges: holds" in out.partition("scaled down")[2]
    rows = {
        (r["matrix"], r["method"]): r
        for r in csv.DictReader(files[0].read_text("utf-8").splitlines())
    }
    row = rows["bibd_16_8", "FGBK (p = 2)"]
    assert (row["iterations"], row["paper_iterations"], row["eta"]) == (str(steps), "163", "0.15")
    assert rows["500×1000", "GBK"]["paper_iterations"] == ""
    assert ("crew1", "not computed") in rows
    latex = files[1].read_text()
    assert "crew1 (not computed)" in latex
    assert latex.isascii()
    assert r"bibd\_16\_8" in latex
