import csv
import io
from dataclasses import replace

import pytest

from kaczmarz_ui.classroom.tallies import Tallies, Tally, as_text

TALLY = Tally("Tuning", "Which\n η?", ["η = 1", "1/2"], 0, [3, 4], "2030-01-02 10:15:00", 8501)
# As the first format was written. Later releases must read it.
FORMAT_1 = (
    '{"format":1,"lesson":"Tuning","question":"Which\\n η?","options":["η = 1","1/2"],"answer":0,'
    '"counts":[3,4],"closed":"2030-01-02 10:15:00","port":8501}'
).encode()


def lines(tallies):
    tallies.load()
    return list(csv.reader(io.StringIO(tallies.as_csv().decode("utf-8-sig"))))[1:]


def test_the_csv_of_a_kept_file(tmp_path):
    (tmp_path / "a.json").write_bytes(FORMAT_1)
    (tallies := Tallies(tmp_path)).load()
    assert tallies.as_csv().decode() == (
        "\ufeffvote,lesson,question,option,right,votes,closed,port\n"
        "1,Tuning,Which η?,η = 1,True,3,2030-01-02 10:15:00,8501\n"
        "1,Tuning,Which η?,'1/2,False,4,2030-01-02 10:15:00,8501\n"
    )


def test_two_servers_lose_nothing_of_each_others(tmp_path):
    servers = [Tallies(tmp_path / "new"), Tallies(tmp_path / "new")]
    for turn in range(4):
        servers[turn % 2].add(replace(TALLY, counts=[turn, 0], port=turn % 2))
    for reader in (*servers, Tallies(tmp_path / "new")):
        assert [line[5] + line[7] for line in lines(reader)[::2]] == ["00", "11", "20", "31"]


@pytest.mark.parametrize(
    "damage",
    [
        b"",
        b"[]",
        b"\xff\0" * 9,
        FORMAT_1[:-9],
        FORMAT_1.replace(b"[3,4]", b"[3]"),
        FORMAT_1.replace(b"[3,4]", b'[3,"=1"]'),
        FORMAT_1.replace(b"2030", b"=1+1"),
        FORMAT_1.replace(b'"format":1', b'"format":2'),
    ],
)
def test_a_damaged_file_costs_its_own_vote_and_is_left_alone(tmp_path, damage):
    (tmp_path / "a.json").write_bytes(damage)
    Tallies(tmp_path).add(TALLY)
    assert len(lines(tallies := Tallies(tmp_path))) == 2
    assert "1 damaged file" in tallies.warning
    assert (tmp_path / "a.json").read_bytes() == damage


def test_while_the_folder_cannot_be_written_votes_stay_in_memory(tmp_path):
    (folder := tmp_path / "tallies").write_text("a file is in the way")
    (tallies := Tallies(folder)).add(TALLY)
    assert len(lines(tallies)) == 2
    assert "Save the CSV" in tallies.warning
    folder.unlink()
    tallies.add(TALLY)
    assert (tallies.warning, len(lines(Tallies(folder)))) == ("", 4)


def test_what_a_spreadsheet_would_change_is_marked_as_text():
    formulas = ["=1+1", "+A1", "-x", "@SUM(A1)", "＝1", "#N/A", "'quoted'", "TRUE", "false"]
    numbers = ["0.10", "007", "1e5", "1E-6", "1,000", "50%", "$5", "(1)", "5 €", "kr 5", "1 1/2"]
    dates = ["1/2", "3-4", "March 3", "3 Mai", "SEPT2", "2030-01-02T10:15", "1:30", "4 pm"]
    for text in (*formulas, *numbers, *dates, "Oct 3, 2030 4:00 PM", "1 août"):
        assert as_text(f"\t\r {text}\n") == f"'{text}"
    for text in ("No", "η = 1", "About 2,000", "10 times", r"$\eta < 1$", "May be, or not", ""):
        assert as_text(text) == text
