import csv
import re
from dataclasses import replace

import numpy as np
import pytest

import kaczmarz_core as kc
from kaczmarz_core.studies.paper import study
from kaczmarz_core.studies.paper.claims import verdicts
from kaczmarz_core.studies.paper.published import COLLECTION, GAUSSIAN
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
        results = column.results["FGBK (p = 3)"]
        assert results.iterations[seed] == min(counts)
        assert results.parameters[seed]["eta"] == study.TUNING_ETAS[np.argmin(counts)]


def test_verdicts_follow_the_results():
    column = study.recompute(SMALL, 1, tuned=False)

    def said(*counts):
        results = {
            label: replace(column.results[label], iterations=np.array([count]))
            for label, count in zip(study.LABELS, counts, strict=True)
        }
        return " ".join(verdicts([replace(column, results=results)]))

    assert "FDBK: holds" in said(9, 9, 3, 4, 5, 1)
    assert "fewest iterations: holds" in said(9, 9, 3, 4, 5, 1)
    assert "FDBK: does not hold on 50×100" in said(5, 9, 3, 4, 5, 1)
    assert "fewest iterations: does not hold" in said(9, 9, 5, 4, 5, 1)
    assert "on 0 of 1" in said(9, 9, 3, 4, 5, 7)


def test_a_claim_holds_only_on_a_whole_table(monkeypatch):
    cases = (SMALL, study.Case(GAUSSIAN[1], scale=100))
    monkeypatch.setitem(study.TABLES, "scaled", cases)
    first, second = (study.recompute(case, 1, tuned=False) for case in cases)
    assert "Every method converges: holds." in verdicts([first, second])
    said = " ".join(verdicts([first]))
    assert "holds" not in said
    assert "only 1 of 2 matrices. Not computed: 50×120." in said
    stalled = replace(first.results["FGBK (p = 2)"], status=(kc.Status.STALLED,))
    said = " ".join(verdicts([replace(first, results=first.results | {"FGBK (p = 2)": stalled})]))
    assert "converges: does not hold on 50×100" in said
    assert "FDBK: does not hold on 50×100" in said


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
