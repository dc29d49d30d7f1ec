import argparse
import csv
import io
import json
import os
import subprocess
import sys
import tempfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_ui.cli import main
from kaczmarz_ui.commands import compare, solve
from kaczmarz_ui.commands.abbreviations import keep_abbreviations
from tests.mirror import MATRICES, B


@pytest.fixture
def lab(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "system.csv").write_text("2,1,4\n1,3,7\n")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_solve_prints_and_writes_the_librarys_run(lab, tmp_path):
    run = kc.Problem(kc.gallery.bibd(9, 4), seed=2).solve("fgbk", eta=0.3, p=1)
    line = "solve bibd_9_4 --method fgbk --eta 0.3 -p 1 --seed 2"
    status, out, _ = lab(f"{line} --json --history h.csv --x x.txt")
    summary = json.loads(out)
    assert (status, summary["status"], summary["iterations"]) == (0, "converged", run.iterations)
    history = list(csv.DictReader((tmp_path / "h.csv").read_text().splitlines()))
    assert [float(row["rse"]) for row in history] == run.rse.tolist()
    assert [int(row["block_size"]) for row in history[:-1]] == run.block_sizes.tolist()
    assert np.loadtxt("x.txt").tolist() == run.x.tolist()
    assert run.message in lab(line)[1]


def test_equations_from_lecture_notes(lab, tmp_path):
    (tmp_path / "notes.txt").write_text("2x + y = 4\nx + 3y = 7\n")
    assert "--b given" in lab("solve notes.txt")[2]
    assert "“x” and “y”" in lab("solve notes.txt --b given --method lsqr --x x.npy")[2]
    assert_allclose(np.load("x.npy"), [1, 2])


def test_compare_keeps_the_rest_when_a_matrix_is_missing(lab, tmp_path):
    line = (
        "compare bibd_8_4 nowhere.csv --method rk --rule top(d,size) --size 3 --draws 1 --csv t.csv"
    )
    status, out, _ = lab(line)
    run = kc.Problem(kc.gallery.bibd(8, 4)).solve(kc.custom("top(d, 3)"))
    assert (status, "nowhere.csv: " in out) == (1, True)
    assert f"Your rule,0,converged,{run.iterations}," in (tmp_path / "t.csv").read_text("utf-8")


def test_each_source_of_b(lab, tmp_path):
    lab("solve system.csv --b last-column --method lsqr --x x.npy")
    assert_allclose(np.load("x.npy"), [1, 2])
    (tmp_path / "b.txt").write_text("1+2i\n3\n")
    lab("solve system.csv --b b.txt --method lsqr --x x.txt")
    assert_allclose([[2, 1, 4], [1, 3, 7]] @ np.loadtxt("x.txt", complex), [1 + 2j, 3])
    assert "--b given" in lab("solve Lab/model1")[2]
    lab("solve model1 --b given --method lsqr --tol 1e-20 --x x.npy")
    assert_allclose(np.load("x.npy"), np.linalg.pinv(MATRICES["Lab/model1"].toarray()) @ B)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve nowhere.mtx", "nowhere.mtx"),
        ("solve bibd --eta 0", "eta"),
        ("solve bibd --eta x", "eta"),
        ("solve bibd --method rk --eta 0.5", "no parameter"),
        ("solve bibd_60_30", "entries"),
        ("solve system.csv --b given", "No right-hand side"),
        ("solve system.csv --x no/folder/x.txt", "Could not write"),
        ("--port 0", "port"),
    ],
)
def test_mistakes_get_a_sentence_and_status_2(lab, line, words):
    status, out, err = lab(line)
    assert (status, out) == (2, "")
    assert words in err


def test_a_new_flag_does_not_take_over_a_released_abbreviation():
    command = argparse.ArgumentParser()
    solve.describe(command)
    command.add_argument("--offset")
    keep_abbreviations(command, "solve")
    found = command.parse_args(["A.csv", "--o", "1.5", "--of", "3"])
    assert (found.omega, found.offset) == ("1.5", "3")
    assert "--o " not in command.format_help()


def test_fetch_fills_the_cache_and_goes_on_past_a_failure(lab, mirror):
    status, out, err = lab("fetch Lab/nothing model10 Other/packed")
    assert status == 1
    assert "Lab/nothing" in err
    assert out.count("in the cache") == 2
    mirror.faults["*"] = "dropped"
    assert lab("solve model10")[0] == lab("fetch Other/packed")[0] == 0


def test_wrong_data_and_a_sparse_x(lab):
    problem = kc.Problem(kc.gallery.gaussian(200, 10), corrupt=0.1, nonzeros=3)
    run = problem.solve("quantile", q=0.6, against="x_true")
    line = "solve gaussian_200_10 --method quantile --q 0.6 --corrupt 0.1 --nonzeros 3"
    summary = json.loads(lab(f"{line} --against x_true --json")[1])
    assert (summary["iterations"], summary["against"]) == (run.iterations, "x_true")
    assert summary["residual"] == pytest.approx(run.residuals[-1])


@pytest.mark.parametrize(
    ("options", "b", "x"),
    [
        ("", "made", None),
        ("--b given", "given", [1, 2]),
        ("--b last-column", "last-column", [1, 2]),
        ("--b b.txt", "file", [1, 0]),
    ],
)
def test_the_summary_says_which_b_was_used(lab, tmp_path, options, b, x):
    (tmp_path / "notes.txt").write_text("3u + v = 5\nu - 2v = -3\n")
    (tmp_path / "b.txt").write_text("3 1\n")
    line = f"solve notes.txt --method lsqr --x x.npy {options}"
    (_, out, _), (_, summary, err) = lab(line), lab(f"{line} --json")
    assert json.loads(summary)["b"] == b
    for text in (out, err):
        assert ("x does not solve the file's system" in text) == (x != [1, 2])
        assert ("--b given" in text) == (x != [1, 2])
    assert ("constant terms as b" in err) == (x == [1, 2])
    if x:
        assert_allclose(np.load("x.npy"), x, atol=1e-12)


@pytest.mark.parametrize(
    "line",
    [
        "houses.csv --b last-column",
        "houses.csv --rhs price",
        "Xy.npz --rhs y",
        "Xy.npz --rhs y --b given",
        "sized.txt --header yes --b sized_b.txt",
        "sized.txt --header yes --b houses.csv --rhs price",
        "Xy.npz --b Xy.npz --rhs y",
        "predictors.csv --rhs none --b sized_b.txt",
    ],
)
def test_the_system_solved_is_the_one_that_was_meant(lab, tmp_path, line):
    (tmp_path / "houses.csv").write_text("rooms,b,price\n4,1,6\n1,3,7\n")
    (tmp_path / "predictors.csv").write_text("rooms,b\n4,1\n1,3\n")
    (tmp_path / "sized.txt").write_text("2 2\n4 1\n1 3\n")
    (tmp_path / "sized_b.txt").write_text("2\n6\n7\n")
    np.savez("Xy.npz", X=[[4, 1], [1, 3]], y=[6, 7])
    _, out, err = lab(f"solve {line} --method lsqr --x x.npy")
    assert_allclose(np.load("x.npy"), [1, 2])
    assert "Warning" not in err
    assert "does not solve" not in out + err


def test_a_b_that_could_be_chosen_is_named(lab):
    np.savez("Xy.npz", X=[[4, 1], [1, 3]], y=[6, 7])
    assert "--rhs “y”" in lab("solve Xy.npz")[2]
    assert "--rhs “y”" in lab("solve Xy.npz --b given")[2]
    assert lab("solve Xy.npz --rhs y --b last-column")[0] == lab("solve bibd_8_4 --rhs y")[0] == 2


def test_compare_tells_of_a_doubtful_reading_and_takes_its_option(lab, tmp_path):
    (tmp_path / "sized.txt").write_text("2 2\n4 1\n1 3\n")
    (tmp_path / "notes.txt").write_text("x + y = 1\n")
    err = lab("compare sized.txt notes.txt --draws 1")[2]
    assert "sized.txt: Warning: The first line may be a size line" in err
    assert f"notes.txt: {compare.LEFT_ASIDE}" in err
    assert "Skipped the header “2, 2”" in lab("compare sized.txt --draws 1 --header yes")[2]


@pytest.mark.parametrize(
    ("A", "b", "flags", "remedy"),
    [
        ("0,1,2\n3,4,5\n", "", "", "Give --header yes or --header no."),
        ("2 2\n1 2\n3 4\n", "", "", "To skip it, give --header yes."),
        ("p,q\n1,2\n3,4\n", "", "--rhs y", "Give --rhs “p” or “q”."),
        ("1 2\n3 4\n", "p,q\n1,2\n3,4\n", "--b b.txt", "Give --rhs “p” or “q”."),
        ("1 2\n3 4\n", "0,1,2\n3,4,5\n", "--b b.txt", "numbers of b from b.txt."),
    ],
)
def test_a_remedy_names_a_flag_that_would_help(lab, tmp_path, A, b, flags, remedy):
    (tmp_path / "A.txt").write_text(A)
    (tmp_path / "b.txt").write_text(b)
    assert remedy in lab(f"solve A.txt --method lsqr {flags}")[2]


def command(line, before="", **options):
    code = f"import sys; {before}\nfrom kaczmarz_ui.cli import main; sys.exit(main())"
    return subprocess.run([sys.executable, "-c", code, *line.split()], timeout=120, **options)


def test_a_reader_that_stops_early_gets_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    done = command("solve gaussian_9_4 --json", stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_redirected_output_is_utf8_whatever_the_code_page(monkeypatch):
    file = io.BytesIO()
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(file, encoding="cp1252"))
    assert main(["compare", "gaussian_9_4", "--draws", "1"]) == 0
    assert {"η", "★"} <= set(file.getvalue().decode())


def test_fetch_needs_no_temporary_folder(lab, mirror, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    status, out, _ = lab(f"fetch {next(iter(MATRICES))}")
    assert (status, "in the cache" in out) == (0, True)


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
def test_a_full_disk_is_not_blamed_on_the_connection(mirror):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    said = command(f"fetch {next(iter(MATRICES))}", full, capture_output=True, text=True).stderr
    assert "Could not write to the download folder" in said
    assert "connection" not in said
