"""The board and the votes as the lecturer moves on, with no server."""

import pytest

from kaczmarz_core import InputError
from kaczmarz_core.methods import CUSTOM
from kaczmarz_ui.classroom.room import Room
from kaczmarz_ui.classroom.tallies import Tallies
from kaczmarz_ui.classroom.votes import Question
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.screens.lessons.course import lessons
from kaczmarz_ui.screens.lessons.slides import slide, slides_of
from kaczmarz_ui.state.settings import Experiment


@pytest.fixture
def room(tmp_path, monkeypatch):
    monkeypatch.setenv("KACZMARZ_DATA", str(tmp_path))
    room = Room()
    yield room
    room.obey("stop")


def show(room, name, phase, evidence=1, more=""):
    figure = slide(f"lesson={name}&phase={phase}&evidence={evidence}")["figure"]
    lesson = {"name": name, "phase": phase, "evidence": evidence}
    room.show(figure | {"page": "lessons", "link": figure["link"] + more, "lesson": lesson}, "me")


def explore(room):
    link = "method=custom&matrix=gaussian_60_5"
    room.show({"page": "explore", "view": "explore", "link": link}, "me")


def enter(room, who, rule, **settings):
    room.leaderboard.enter(who, Experiment(rule=rule, **settings).choice(CUSTOM))


def kept(room):
    """Return the counts that a server would find on disk if it started now."""
    (tallies := Tallies(room.tallies.folder)).load()
    assert tallies.warning == ""
    lines = tallies.as_csv().decode("utf-8-sig").splitlines()[1:]
    return [int(line.split(",")[-3]) for line in lines]


def test_a_race_is_on_the_boards_problem_whatever_the_slide_shows(room):
    show(room, "invent", "run")
    room.obey("board new")
    enter(room, "a", "top(d, 45)")
    show(room, "invent", "explain", 2)
    on_screen = Experiment.parse(room.stage["link"])
    assert on_screen.matrix == "gaussian_250_500"
    values = room.status(for_lecturer=True)["board"]["values"]
    assert on_screen.updated(values)[0] == lessons()["invent"].settings
    assert "values" not in room.status()["board"]


def test_the_board_stays_out_of_other_lessons_and_returns_with_its_own(room):
    show(room, "invent", "run")
    room.obey("board new")
    enter(room, "a", "top(d, 45)")
    name = room.status()["board"]["name"]
    show(room, "lsqr", "ask")
    assert room.status()["board"] is None
    with pytest.raises(InputError, match="closed"):
        enter(room, "b", "d > 0")
    show(room, "invent", "explain", 3)
    assert (room.status()["board"]["name"], room.leaderboard.entered) == (name, 1)

    room.obey("board closed")
    show(room, "lsqr", "ask")
    show(room, "invent", "run")
    assert room.status()["board"] is None
    room.obey("board new")
    assert room.status()["board"]["name"] != name


def test_a_board_that_was_opened_on_explore_stays_out_of_lessons(room):
    explore(room)
    room.obey("board new")
    show(room, "invent", "run")
    assert room.status()["board"] is None
    explore(room)
    assert room.status()["board"]["phase"] == "open"


def test_spellings_of_one_rule_share_a_line(room):
    explore(room)
    room.obey("board new")
    for who, rule in enumerate(["top(d,45)", "top(d, 45)", "top( d , (45) )", "top(d, 46)"]):
        enter(room, who, rule)
    enter(room, "other step", "top(d,45)", move="momentum")
    enter(room, "small", "top(d,size)", size=3)
    enter(room, "large", "top(d, size)", size=4)
    while room.leaderboard.unscored:
        room.leaderboard.score(FrameRequest(""))
    senders = [line["senders"] for line in room.leaderboard.ranking(whole=True)]
    assert sorted(senders) == [0, 1, 1, 1, 1, 3]  # nobody sent FGBK


@pytest.mark.parametrize("order", ["vote open", "vote shown"])
def test_a_lessons_vote_takes_the_board_off_the_screen(room, order):
    show(room, "invent", "run")
    for step in ("board new", "vote open", "vote closed", "board shown", order):
        room.obey(step)
    assert room.status()["board"]["phase"] == "open"


def test_an_open_vote_is_on_disk_after_every_ballot_and_is_kept_once(room):
    explore(room)
    room.ask(Question.typed("Up?", "Yes\nNo"))
    for who, option, counts in (("a", 0, [1, 0]), ("b", 1, [1, 1]), ("a", 1, [0, 2])):
        room.cast(who, room.vote.name, option)
        assert kept(room) == counts
    room.tallies.load()
    assert len(room.tallies) == 0  # the lecturer's own file has closed votes only
    room.obey("vote closed")
    room.obey("vote open")
    room.cast("a", room.vote.name, 0)
    assert kept(room) == [0, 2, 1, 0]
    room.end()
    assert kept(room) == [0, 2, 1, 0]


def test_a_ballot_counts_although_the_folder_cannot_be_written(room):
    room.tallies.folder.write_text("a file is in the way")
    explore(room)
    room.ask(Question.typed("Up?", "Yes\nNo"))
    room.cast("a", room.vote.name, 1)
    room.obey("vote shown")
    assert room.status()["vote"]["counts"] == [0, 1]
    assert "Save the CSV" in room.tallies.warning


def test_phones_are_told_when_the_figure_is_not_the_captions(room):
    for name in lessons():
        for course in slides_of(name):
            show(room, name, course.phase, course.figure, "&step=1")
            assert not room.status()["departed"], course
    show(room, "planes", "explain", more="&viewpoint=10:20")
    assert not room.status()["departed"]
    show(room, "blocks", "explain", more="&eta=0.77")
    assert room.status()["departed"]
