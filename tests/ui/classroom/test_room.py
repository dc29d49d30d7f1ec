"""The board and the votes as the lecturer moves on, with no server."""

import numpy as np
import pytest

from kaczmarz_core import InputError
from kaczmarz_core.methods import CUSTOM
from kaczmarz_ui.classroom.refusals import Refusal, RefusedError
from kaczmarz_ui.classroom.room import Room
from kaczmarz_ui.classroom.tallies import Tallies
from kaczmarz_ui.classroom.votes import Question
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.screens.lessons.course import lessons
from kaczmarz_ui.screens.lessons.order import all_slides
from kaczmarz_ui.screens.lessons.slides import slide
from kaczmarz_ui.state import uploads
from kaczmarz_ui.state.settings import Experiment
from kaczmarz_ui.state.uploads import Source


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


def refusal(action, *arguments):
    with pytest.raises(RefusedError) as caught:
        action(*arguments)
    return caught.value.kind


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
    assert refusal(enter, room, "b", "d > 0") == Refusal.BOARD_CLOSED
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
    for here in all_slides("lessons"):
        show(room, here.name, here.phase, here.figure, "&step=1")
        assert not room.status()["departed"], here
    show(room, "planes", "explain", more="&viewpoint=10:20")
    assert not room.status()["departed"]
    show(room, "blocks", "explain", more="&eta=0.77")
    assert room.status()["departed"]


def test_a_slide_with_no_question_has_no_vote_but_can_have_a_typed_one(room):
    figure = slide("stop=2", "tour")["figure"]
    room.show(figure | {"page": "tour", "lesson": {"name": "2", "phase": "show"}}, "me")
    assert room.status()["lesson"] == slide("stop=2", "tour")["words"]
    assert refusal(room.obey, "vote open") == Refusal.NOT_NOW
    room.ask(Question.typed("Up?", "Yes\nNo"))
    assert room.status()["vote"]["phase"] == "open"


@pytest.mark.parametrize(
    ("page", "name", "phase"),
    [("tour", "blocks", "ask"), ("lessons", "2", "show"), ("lessons", "blocks", "show")],
)
def test_a_slide_that_the_page_does_not_have_is_refused(room, page, name, phase):
    stage = {"page": page, "view": "explore", "link": "", "lesson": {"name": name, "phase": phase}}
    assert refusal(room.show, stage, "me") == Refusal.NO_SUCH_SLIDE


def test_students_can_read_only_the_upload_that_the_lecturer_shows(room):
    shown, unshown = (uploads.keep("me", Source("A", np.eye(n))) for n in (2, 3))
    private = uploads.keep("another student", Source("A", np.eye(4)))
    room.show({"page": "explore", "view": "explore", "link": f"matrix={shown}"}, "me")
    assert uploads.find("student", shown).A.shape == (2, 2)
    for name in (unshown, private):
        with pytest.raises(InputError):
            uploads.find("student", name)
    room.obey("stop")
    with pytest.raises(InputError):
        uploads.find("student", shown)
