"""The routes of a live class.

A student's request waits until something changes, and is then answered with the latest state. So a
phone that slept or joined late catches up by asking again, and a slow phone skips the states that
it missed. All students who follow the lecturer in one theme get the same bytes.
"""

import asyncio
from collections.abc import Awaitable, Callable
from functools import cache, wraps
from string import Template
from time import monotonic
from typing import Any

from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from kaczmarz_core import InputError
from kaczmarz_core.methods import CUSTOM, FormulaError

from .. import fastjson
from ..classroom.refusals import Refusal, RefusedError
from ..classroom.room import Room
from ..classroom.votes import Question, typed_words
from ..compute import priority_lock
from ..compute.frames import FrameRequest
from ..export.lesson import MOST_OPTIONS, typed_options
from ..glossary import TERMS
from ..paths import STATIC
from ..state import lecturer, seats, visitors
from ..state.choices import formula
from ..state.inputs import MOVES, slider_spec
from ..state.links import parse_query
from ..state.settings import MOST_PINS, Experiment
from .broadcast import Broadcaster
from .replies import MALFORMED, VIEWS, Reply, json_of, malformed, run_in_thread

LONGEST_WAIT = 20  # seconds; then a browser is answered anyway, so it knows that it is connected
LONGEST_MESSAGE = 8_000  # bytes, from a student
SHORTEST_PAUSE = 0.2  # seconds between one browser's votes or entries
POLICY = "script-src 'self' 'unsafe-eval'; object-src 'none'; base-uri 'none'"

ROOM = Room()
Handler = Callable[[Request, Any], Awaitable[Any]]


BROADCASTERS = {dark: Broadcaster(ROOM, dark) for dark in (False, True, None)}
_last_message: dict[str, float] = {}


def _route(name: str, handler: Handler, longest: int = LONGEST_MESSAGE) -> Route:
    """Return a route that reads JSON for `handler`, and sends its result or its error as JSON."""

    @wraps(handler)
    async def endpoint(request: Request) -> Response:
        try:
            found = await handler(request, await json_of(request, longest))
        except FormulaError as error:
            found = {"error": error.reason, "marked": error.marked}
        except RefusedError as error:
            found = {"error": str(error), "kind": error.kind.value}
        except InputError as error:
            found = {"error": str(error)}
        except MALFORMED:
            return malformed()
        if isinstance(found, Response):
            return found
        return (found if isinstance(found, Reply) else Reply(found)).to(request)

    return Route(f"/class/{name}", endpoint, methods=["POST"])


def _seated(request: Request, body: Any) -> str:
    """Give the visitor a seat, and return their secret. Without cookies, it is in the body."""
    visitor = request.cookies.get(visitors.COOKIE) or body["visitor"]
    if not visitors.TOKEN.fullmatch(visitor):
        raise ValueError
    if not seats.admit(visitor):
        raise RefusedError(Refusal.CLASS_FULL)
    return visitor


def _sender(request: Request, body: Any) -> str:
    """Return the secret of a visitor who votes or sends a rule. Refuse one who is too quick."""
    visitor, now = _seated(request, body), monotonic()
    for who in [who for who, when in _last_message.items() if now - when > SHORTEST_PAUSE]:
        del _last_message[who]
    if visitor in _last_message:
        raise RefusedError(Refusal.TOO_QUICK)
    _last_message[visitor] = now
    return visitor


async def _watch(request: Request, body: Any) -> Reply | Response:
    """Answer a student as soon as the class differs from the snapshot that they have `seen`."""
    theme = bool(body["dark"]) if body["following"] else None
    broadcaster, seen = BROADCASTERS[theme], body["seen"]
    with ROOM.watched_by(_seated(request, body)):
        old = broadcaster.latest
        if old and old.name == seen and old.version == ROOM.version:
            # `request.receive()` returns when the browser disconnects.
            waits = [asyncio.ensure_future(w) for w in (ROOM.changed.wait(), request.receive())]
            seconds = min(LONGEST_WAIT, max(0, old.stale_at - monotonic()))
            await asyncio.wait(waits, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
            for wait in waits:
                wait.cancel()
        if ROOM.ended:
            return Response(status_code=503)
        snapshot = await broadcaster.after(seen)
    return Reply({"name": seen, "same": True}) if snapshot.name == seen else snapshot.reply


async def _vote(request: Request, body: Any) -> dict[str, Any]:
    ROOM.cast(_sender(request, body), body["vote"], body["option"])
    return {}


async def _enter(request: Request, body: Any) -> dict[str, Any]:
    """Enter a rule with its sender's slider values, and return what is needed to draw its run."""
    visitor, leaderboard = _sender(request, body), ROOM.leaderboard
    if not leaderboard:
        raise RefusedError(Refusal.BOARD_CLOSED)
    rule = {"rule": [formula(str(body["rule"]))], "move": [str(body["move"])]}
    own, notices = Experiment().updated({**parse_query(body["link"]), **rule})
    if notices:
        raise InputError(notices[0])
    leaderboard.enter(visitor, choice := own.choice(CUSTOM))
    sliders = [slider_spec(name) for name in choice.parameters]
    return {
        "problem": str(leaderboard.problem),
        "changes": leaderboard.race(choice),
        "sliders": sliders,
    }


async def _lead(request: Request, body: Any) -> Any:
    """Take the lecturer's view, question and order, and return what their panel shows."""
    if not lecturer.leads(request.cookies):
        return PlainTextResponse(lecturer.WRONG_KEY, 403)
    if stage := body.get("stage"):
        if stage["view"] not in VIEWS:
            raise ValueError
        ROOM.show(stage | {"link": str(stage["link"])}, str(body["visitor"]))
    if question := body.get("question"):
        ROOM.ask(Question.typed(question["text"], question["options"]))
    if order := body.get("order"):
        ROOM.obey(order)
    leaderboard, vote = ROOM.leaderboard, ROOM.vote
    if body.get("score") and leaderboard and leaderboard.unscored:

        def score() -> None:
            with priority_lock.held(priority_lock.SHORT):
                leaderboard.score(FrameRequest("", visitor=ROOM.visitor))

        await run_in_thread(priority_lock.SHORT, score)
        if leaderboard.phase == "shown" and not leaderboard.unscored:
            ROOM.announce()
    return ROOM.status(for_lecturer=True) | {
        "stage": bool(ROOM.stage),
        "present": ROOM.count_present(),
        "answered": sum(vote.counts) if vote else 0,
        "entered": leaderboard.entered if leaderboard else 0,
        "scoring": bool(leaderboard and leaderboard.unscored),
        "tallies": len(ROOM.tallies),
        "warning": ROOM.tallies.warning,
    }


async def _preview(request: Request, body: Any) -> Any:
    """Show the lecturer how a question will look, while it is being typed."""
    if not lecturer.leads(request.cookies):
        return PlainTextResponse(lecturer.WRONG_KEY, 403)
    return typed_words(str(body["text"]), typed_options(str(body["options"]))[:MOST_OPTIONS])


async def _tallies(request: Request) -> Response:
    if not lecturer.leads(request.cookies):
        return PlainTextResponse(lecturer.WRONG_KEY, 403)
    ROOM.tallies.load()
    return Response(ROOM.tallies.as_csv(), media_type="text/csv")


@cache
def _page() -> Template:
    return Template((STATIC / "class/class.html").read_text(encoding="utf-8"))


async def page(request: Request) -> Response:
    """Serve the students' page. It avoids a Streamlit session, which costs as much as 10 frames."""
    visitor = request.scope.get(visitors.COOKIE)
    data = {"terms": TERMS, "moves": MOVES, "mostPins": MOST_PINS, "visitor": visitor}
    notice = lecturer.WRONG_KEY if lecturer.has_wrong_key(request.cookies) else ""
    text = _page().substitute(
        data=fastjson.dumps(data).decode().replace("<", "\\u003c"), notice=notice
    )
    return HTMLResponse(
        text, headers={"Content-Security-Policy": POLICY, "Cache-Control": "no-store"}
    )


ROUTES = [
    _route("watch", _watch),
    _route("vote", _vote),
    _route("enter", _enter),
    _route("lead", _lead, 40_000),
    _route("preview", _preview),
    Route("/class/tallies.csv", _tallies),
]
