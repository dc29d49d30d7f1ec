"""The routes of a class, on a real server."""

import csv
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

import kaczmarz_core as kc
from kaczmarz_ui.classroom.leaderboard import INVALID
from kaczmarz_ui.classroom.refusals import Refusal
from kaczmarz_ui.screens.lessons.course import lessons
from kaczmarz_ui.serving.replies import malformed
from kaczmarz_ui.state.lecturer import WRONG_KEY
from tests.ui.serving import shared_room
from tests.ui.serving.shared_room import KEY

room = shared_room.room

pytestmark = pytest.mark.slow
VEILED = {"name": "projections", "phase": "ask"}
PROBLEM = kc.Problem(kc.gallery.bibd(10, 5))


@pytest.fixture
def url(room):
    return room.url


@pytest.fixture
def lead(url):
    session = requests.Session()
    session.get(f"{url}/class?key={KEY}")

    def send(link=None, lesson=None, **body):
        if link is not None:
            body["stage"] = {"view": "explore", "link": link, "lesson": lesson}
        return session.post(f"{url}/lab/class/lead", json={"visitor": "own-secret"} | body).json()

    send.session = session
    yield send
    send(order="stop")


@pytest.fixture
def say(url):
    def send(route, who=0, **body):
        body = {"visitor": f"{who:032x}", "seen": None, "dark": False, "following": True} | body
        return requests.post(f"{url}/lab/class/{route}", json=body, timeout=30)

    return send


@pytest.mark.parametrize(
    ("key", "leads"), [(KEY, True), ("wrong", False), ("", False), ("é", False)]
)
def test_the_key_leaves_the_address_and_only_the_right_one_gives_control(url, key, leads):
    session = requests.Session()
    reply = session.get(f"{url}/tune?eta=0.3&key={key}&matrix=HB/ash608")
    assert reply.url == f"{url}/tune?eta=0.3&matrix=HB/ash608"
    assert KEY not in str(reply.history[0].headers)
    assert (WRONG_KEY in session.get(f"{url}/class").text) != leads
    for reply in (
        session.post(f"{url}/lab/class/lead", json={}),
        session.get(f"{url}/lab/class/tallies.csv"),
    ):
        assert reply.status_code == (200 if leads else 403)


def test_an_old_link_does_not_unseat_the_lecturer(url, lead):
    assert WRONG_KEY not in lead.session.get(f"{url}/class?key=old").text
    assert "present" in lead()


def test_followers_get_one_frame_and_a_latecomer_the_last(lead, say):
    lead("matrix=bibd_10_5&eta=0.2")
    status = say("watch").json()
    while not status["frame"]["done"]:  # on a busy machine, set-up takes more than one frame
        status = say("watch", seen=status["name"]).json()
    seen = status["name"]
    with ThreadPoolExecutor(20) as pool:
        waiting = [pool.submit(say, "watch", who, seen=seen) for who in range(20)]
        while lead()["present"] < 20:
            time.sleep(0.05)
        lead("matrix=bibd_10_5&eta=0.4")
        replies = [wait.result() for wait in waiting]
    assert len({reply.content for reply in replies}) == 1
    assert b"own-secret" not in replies[0].content
    late = say("watch", 21).json()
    assert late == replies[0].json() or not replies[0].json()["frame"]["done"]
    while not late["frame"]["done"]:
        late = say("watch", 21, seen=late["name"]).json()
    curve = late["frame"]["figures"]["curves"]["data"][0]
    assert curve["y"] == pytest.approx(PROBLEM.solve(eta=0.4).rse)
    assert "frame" not in say("watch", following=False).json()


def test_one_vote_for_each_browser_and_no_tally_until_it_is_shown(url, lead, say):
    lead("", VEILED)
    name = lead(order="vote open")["vote"]["name"]
    for who, option in enumerate([0, 1, 1, 2, 7, True, "1", None]):
        assert ("error" in say("vote", who, vote=name, option=option).json()) == (who > 3)
    time.sleep(0.3)
    assert say("vote", 0, vote=name, option=1).json() == {}
    assert say("vote", 9, vote="another", option=1).json()["kind"] == Refusal.VOTE_CLOSED
    assert lead(order="vote closed")["answered"] == 4
    assert say("vote", 10, vote=name, option=0).json()["kind"] == Refusal.VOTE_CLOSED
    status = say("watch").json()
    assert (status["vote"]["counts"], status["lesson"]["answer"]) == (None, None)
    lead(order="vote shown")
    assert say("watch").json()["vote"]["counts"] == [0, 3, 1]
    lines = csv.DictReader(lead.session.get(f"{url}/lab/class/tallies.csv").text.splitlines())
    latest = [(line["right"], line["votes"]) for line in lines][-3:]
    assert latest == [("False", "0"), ("True", "3"), ("False", "1")]


def test_followers_are_told_nothing_of_a_later_phase(lead, say):
    lesson = lessons()["blocks"]
    for phase in ("ask", "run", "explain", "ask"):
        lead("matrix=bibd_5_3", {"name": "blocks", "phase": phase})
        status = say("watch")
        assert (lesson.task[:15] in status.text) == (phase == "run")
        for secret in (lesson.explanation[:15], *(item.caption for item in lesson.evidence)):
            assert (secret in status.text) == (phase == "explain")
        assert (status.json()["lesson"]["answer"] is None) == (phase != "explain")
    assert lead("", {"name": "none"})["kind"] == Refusal.NO_SUCH_SLIDE


def test_a_question_on_the_spot_stands_before_the_lessons_and_then_goes(url, lead, say):
    lead("", VEILED)
    first = lead(order="vote open")["vote"]["name"]
    for text, options in (("", "a\nb"), ("Why?", "a\n a"), ("Why?", "\n".join("abcdefg"))):
        assert "error" in lead(question={"text": text, "options": options})
    status = lead(question={"text": "<i>Up</i>?", "options": "Yes\n\n<b>No"})
    assert status["question"]["options"] == ["Yes", "&lt;b&gt;No"]
    assert say("vote", 70, vote=first, option=0).json()["kind"] == Refusal.VOTE_CLOSED
    assert say("vote", 71, vote=status["vote"]["name"], option=1).json() == {}
    assert lead("eta=0.5", VEILED)["vote"]["phase"] == "open"
    assert lead(order="vote shown")["vote"]["counts"] == [0, 1]
    assert "<i>Up</i>?,<b>No,,1" in lead.session.get(f"{url}/lab/class/tallies.csv").text
    assert lead(order="question done")["vote"] == {"name": first, "phase": "closed", "counts": None}
    lead(question={"text": "Again?", "options": "Yes\nNo"})
    assert lead("", VEILED | {"phase": "run"})["question"] is None


def test_the_board_ranks_by_work_on_the_lecturers_problem(lead, say):
    lead("matrix=bibd_10_5&method=custom")
    lead(order="board new")
    rules = ["top(d, size)", "top(d, size)", "d >= mean(d)", "d < 0", "norm(0) > 0", "<img>"]
    for who, rule in enumerate(rules, 30):
        reply = say("enter", who, rule=rule, move="momentum", link="size=7&matrix=bibd_5_3").json()
        assert ("error" in reply) == (rule == "<img>")
    again = say("enter", 34, rule="d > 0", move="block", link="").json()
    assert again["kind"] in {Refusal.TOO_QUICK, Refusal.ENTRY_TOO_SOON}
    refused = say("enter", 40, rule="d" * 9000, move="block", link="")
    assert (refused.status_code, "8,000 bytes" in refused.text) == (413, True)
    while lead(score=True)["scoring"]:
        pass
    assert say("watch").json()["board"]["ranking"] == []
    ranking = lead(order="board shown")["board"]["ranking"]
    work = {
        "top(d, size)": PROBLEM.solve(kc.custom("top(d, 7)", "momentum")).work[-1],
        "d >= mean(d)": PROBLEM.solve(kc.custom("d >= mean(d)", "momentum")).work[-1],
        "FGBK": PROBLEM.solve(eta=0.15).work[-1],
    }
    assert [line["rule"] for line in ranking[:3]] == sorted(work, key=work.get)
    assert [line["outcome"] for line in ranking[3:]] == [kc.Status.NO_ROWS.value, INVALID]
    assert {line["rule"]: line["senders"] for line in ranking}["top(d, size)"] == 2


def test_the_lecturer_can_race_any_entry_and_students_see_the_first(lead, say):
    lead("matrix=bibd_10_5&method=custom")
    lead(order="board new")
    rules = [f"top(d, {count})" for count in range(1, 13)]
    for who, rule in enumerate(rules, 50):
        say("enter", who, rule=rule, move="average", link="")
    while lead(score=True)["scoring"]:
        pass
    whole = lead(order="board shown")["board"]["ranking"]
    assert {line["race"]["rule"] for line in whole if line["race"]} == set(rules)
    assert [line["place"] for line in whole] == list(range(1, 14))
    first = [line for line in whole if line["place"] <= 8 or line["rule"] == "FGBK"]
    assert say("watch").json()["board"]["ranking"] == first


@pytest.mark.parametrize("route", ["watch", "vote", "enter"])
def test_nonsense_is_refused(url, route):
    for body in (
        [],
        7,
        {},
        {"visitor": 3},
        {"visitor": "<b>", "seen": 0, "dark": 0, "following": 1},
    ):
        reply = requests.post(f"{url}/lab/class/{route}", json=body)
        assert (reply.status_code, reply.content) == (400, malformed().body)


def test_the_slide_route_serves_the_lessons_and_the_tour(url):
    def ask(**body):
        return requests.post(f"{url}/lab/slide", json=body, timeout=30)

    assert ask(page="lessons", link="lesson=look").json()["words"]["name"] == "look"
    assert ask(page="tour", link="stop=2").json()["words"]["name"] == "2"
    for page in ("explore", 3, ["tour"]):
        assert ask(page=page, link="").status_code == 400


@pytest.mark.parametrize(("padding", "status"), [(19_000, 200), (21_000, 413)])
@pytest.mark.parametrize("chunked", [False, True])
def test_a_requests_bytes_are_counted(url, chunked, padding, status):
    pieces = [b'{"link": "matrix=bibd_5_3"}', b" " * padding]
    body = iter(pieces) if chunked else b"".join(pieces)
    headers = {"Content-Type": "application/json"}
    assert requests.post(f"{url}/lab/frame/matrices", body, headers=headers).status_code == status


def test_other_sites_may_not_upload(url):
    asking = {"Origin": "http://a.example", "Access-Control-Request-Method": "PUT"}
    reply = requests.options(f"{url}/_stcore/upload_file/session/file", headers=asking)
    assert reply.headers.get("Access-Control-Allow-Origin") not in {"*", "http://a.example"}
