"""Measure how long a hundred visitors wait for one classroom server, on loopback."""

import asyncio
import random
import tempfile
from collections.abc import Awaitable, Callable
from functools import partial
from time import monotonic
from typing import Any

import numpy as np

from kaczmarz_ui.paths import STATIC
from kaczmarz_ui.serving.sockets import allow_connections
from kaczmarz_ui.state.choices import SLIDERS
from kaczmarz_ui.state.limits import CLASSROOM_VARIABLE

from . import burdens
from .serving import LAB, Server, serving, with_open_files
from .timing import duration, table
from .visitors import Visitor, browsers, unpacked
from .waits import DRAG_PAUSE, KEY, Log, link_of, megabytes, new_lecturer

VISITORS, PERIOD, SECONDS, ROUNDS = 100, 2.0, 600, 8
DRAG_SECONDS, JOIN_SECONDS = 2.0, 10.0
CROWDS = (150, 200, 250)
MAC_FILES, CONNECTIONS, CROWD_SECONDS = 256, 6, 30
FILES = [f"/lab/static/{file.relative_to(STATIC)}" for file in STATIC.rglob("*.*")]
HEAVY = (
    ("explore", "matrix=gaussian_1400_1400&method=fgbk&max_iter=1000000&seed={}"),
    ("explore", "matrix=gaussian_600_600&method=fgbk&max_iter=2000&eta=0.{}1"),  # as if dragged
    ("paper", "table=scaled&etas=tuned&draws={}"),
)


def report(*, quick: bool, only: str | None = None, seconds: float | None = None) -> None:
    """Print the table of all the cases, or of the one that `only` names.

    With `quick`, the ten-minute cases take one minute. `seconds` sets the length of the cases in
    `burdens.py`.
    """
    long = 60 if quick else SECONDS
    cases: dict[str, Callable[[Server], Awaitable[Log]]] = {
        "One visitor": lambda s: _explore(s, 1, 15, period=0.1),
        "100 exploring": lambda s: _explore(s, VISITORS, long),
        "The same, beside three heavy users": lambda s: _explore(s, VISITORS, 60, heavy=True),
        "100 following a drag: its last position": _follow,
        "100 all dragging: the lecturer": _stampede,
        "100 joining in ten seconds, and voting": _join,
        f"100 joining at once, from {MAC_FILES} open files": _crowd,
    }
    named: dict[str, Callable[[Server], Awaitable[Log]]] = {"files": _crowd}
    for name, (title, burden, usual) in burdens.CASES.items():
        named[name] = partial(burden, seconds=seconds or min(usual, long))
        cases[f"{title}: the lecturer"] = named[name]
    alone, wanted = cases["One visitor"], named.get(only or "")
    cases = {name: case for name, case in cases.items() if wanted in {None, case}}
    if only == "capacity":
        cases = {f"{n} exploring": partial(_explore, count=n, seconds=40) for n in CROWDS}

    logs, medians = {}, []
    for name, case in cases.items():
        # The unit is the median wait of one visitor alone. It is measured before each case, and
        # the smallest value is used, since a slow one would make every ratio look better.
        lone = _on_server(alone)
        medians.append(float(np.median(lone.waits)))
        logs[name] = _on_server(case)
    unit = min(medians)

    def row(name: str, log: Log) -> tuple[object, ...]:
        median, tail = np.percentile(log.waits, [50, 95])
        times = duration(median), duration(tail), f"{tail / unit:.1f}×"
        worst = max(log.waits)
        ratios = f"{worst / median:.1f}× its median and {worst / unit:.1f}× the least"
        note = log.note.format(worst=f"{duration(worst)}, {ratios}")
        return name, len(log.waits), log.wrong(), *times, note

    table(
        f"A class. The median wait of one visitor alone is {duration(unit)} at the least, "
        f"and {duration(max(medians))} at the most",
        ("Case", "Waits", "Errors", "Median", "95th percentile", "Over the least", ""),
        (row(name, log) for name, log in logs.items()),
    )


def _on_server(case: Callable[[Server], Awaitable[Log]]) -> Log:
    async def bounded(server: Server) -> Log:
        async with asyncio.timeout(SECONDS + 300):
            return await case(server)

    env = {CLASSROOM_VARIABLE: "1", "KACZMARZ_KEY": KEY}
    command = with_open_files(MAC_FILES) if case is _crowd else LAB
    with (
        tempfile.TemporaryDirectory() as data,  # keeps its votes out of the user's tallies
        serving(command, env=env | {"KACZMARZ_DATA": data}) as server,
    ):
        return asyncio.run(bounded(server))


async def _arrive(server: Server, count: int) -> list[tuple[Visitor, Any]]:
    """Open a Streamlit session for each visitor. Their seeds differ, so they share no runs."""
    arrived = []
    for seed in range(count):
        visitor = Visitor(server)
        arrived.append((visitor, await visitor.open_explore(f"seed={seed}")))
        await visitor.frame(f"seed={seed}")
    return arrived


async def _explore(
    server: Server, count: int, seconds: float, *, period: float = PERIOD, heavy: bool = False
) -> Log:
    log, arrived = Log(), await _arrive(server, count)

    async def move(seed: int, visitor: Visitor) -> None:
        rng, values = random.Random(seed), {"eta": 0.15, "p": 2.0}
        for slot in np.arange(start, start + seconds, period):
            await asyncio.sleep(slot + rng.uniform(0, period) - monotonic())
            name = rng.choice(list(values))
            values[name] = rng.choice(SLIDERS[name].stops)
            settings, began = (seed, values["eta"], values["p"]), monotonic()
            frame = await visitor.frame(link_of(*settings))
            log.waits.append(monotonic() - began)
            log.keep(settings, frame)

    async def keep_busy(view: str, link: str) -> None:
        visitor, number = Visitor(server), 10
        while monotonic() < start + seconds:
            frame = await visitor.post(f"frame/{view}", link=link.format(number))
            log.faults += "error" in frame
            number += frame["done"]

    async def weigh() -> None:
        sizes = []
        for quarter in range(1, 5):
            await asyncio.sleep(start + seconds * quarter / 4 - monotonic())
            sizes.append(f"{await megabytes(server):.0f}")
        log.note = f"MB at each quarter: {' / '.join(sizes)}"

    with browsers(server.url if count > 1 else "", PERIOD) as faults:
        start = monotonic() + 1
        moves = (move(seed, visitor) for seed, (visitor, _) in enumerate(arrived))
        heavy_users = [keep_busy(*load) for load in HEAVY] if heavy else []
        await asyncio.gather(*moves, weigh(), *heavy_users)
    log.faults += len(faults)
    return log


def _stage(link: str, lesson: dict[str, Any] | None = None) -> dict[str, Any]:
    controls = {"sliders": [], "switches": [], "player": True, "inspect": {}}
    return {"view": "explore", "variant": "", "link": link, "controls": controls, "lesson": lesson}


async def _drag(
    seed: int, p: float, send: Callable[[tuple[int, float, float]], Awaitable[None]]
) -> None:
    """Drag η across its slider. Like a page, skip the positions passed while a request is out."""
    began, stops, sent = monotonic(), SLIDERS["eta"].stops, -1
    while sent < len(stops) - 1:
        sent = min(len(stops) - 1, int((monotonic() - began) / DRAG_SECONDS * len(stops)))
        await asyncio.gather(send((seed, stops[-1 - sent], p)), asyncio.sleep(DRAG_PAUSE))


async def _follow(server: Server) -> Log:
    log, lecturer, own = Log(), await new_lecturer(server), await new_lecturer(server)
    await lecturer.post("class/lead", stage=_stage(""))
    read: dict[bytes, Any] = {}  # each answer is parsed once; real phones would share that work
    arrivals: list[tuple[float, Any]] = []
    sent: dict[str, float] = {}

    async def watch(visitor: Visitor) -> None:
        body = {"visitor": visitor.secret, "seen": None, "dark": False, "following": True}
        while True:
            answer = await visitor.request("/lab/class/watch", body)
            status = read.get(answer) or read.setdefault(answer, unpacked(answer))
            body["seen"] = status["name"]
            arrivals.append((monotonic(), status))

    async def send(settings: tuple[int, float, float]) -> None:
        link = link_of(*settings)
        sent[link] = monotonic()
        await asyncio.gather(lecturer.post("class/lead", stage=_stage(link)), own.frame(link))

    with browsers(f"{server.url}/class", None) as faults:
        students = [asyncio.create_task(watch(Visitor(server))) for _ in range(VISITORS)]
        for seed in range(ROUNDS):
            await asyncio.sleep(1)
            await _drag(seed, 2.0, send)
            await asyncio.sleep(2)
            last = link_of(*(settings := (seed, SLIDERS["eta"].stops[0], 2.0)))
            got = [
                (t, n["frame"])
                for t, n in arrivals
                if n["stage"]["link"] == last and n["frame"]["done"]
            ]
            log.faults += VISITORS - len(got)
            for when, frame in got:
                log.waits.append(when - sent[last])
                log.keep(settings, frame)
        for student in students:
            student.cancel()
    log.faults += len(faults)
    log.note = f"{len(read)} frames made for {len(sent)} positions, and {len(arrivals):,} sent"
    return log


async def _stampede(server: Server) -> Log:
    log, lecturer, arrived = Log(), await new_lecturer(server), await _arrive(server, VISITORS)
    longest = 0.0

    async def drag(seed: int, visitor: Visitor, p: float) -> None:
        async def send(settings: tuple[int, float, float]) -> None:
            began = monotonic()
            log.keep(settings, await visitor.frame(link_of(*settings)))
            if visitor is lecturer:
                log.waits.append(monotonic() - began)

        await _drag(seed, p, send)

    with browsers(server.url, PERIOD) as faults:
        for p in SLIDERS["p"].stops[:ROUNDS]:
            began, everyone = monotonic(), [*(visitor for visitor, _ in arrived), lecturer]
            await asyncio.gather(*(drag(seed, visitor, p) for seed, visitor in enumerate(everyone)))
            longest = max(longest, monotonic() - began - DRAG_SECONDS)
    log.faults += len(faults)
    log.note = f"All had their last curve {duration(longest)} after letting go"
    return log


async def _join(server: Server) -> Log:
    log, lecturer = Log(), await new_lecturer(server)
    lesson = {"name": "blocks", "phase": "ask"}
    await lecturer.post("class/lead", stage=_stage("", lesson), order="vote open")

    async def join(place: int) -> None:
        await asyncio.sleep(JOIN_SECONDS * place / VISITORS)
        visitor, began = Visitor(server), monotonic()
        for path in ("/class", *FILES, "/lab/plotly.min.js"):
            await visitor.request(path)
        status = await visitor.post("class/watch", seen=None, dark=place % 2, following=True)
        reply = await visitor.post("class/vote", vote=status["vote"]["name"], option=place % 7 % 3)
        log.waits.append(monotonic() - began)
        log.faults += "error" in reply

    with browsers(f"{server.url}/class", None) as faults:
        await asyncio.gather(*map(join, range(VISITORS)))
    counts = (await lecturer.post("class/lead", order="vote shown"))["vote"]["counts"]
    exact = counts == np.bincount(np.arange(VISITORS) % 7 % 3).tolist()
    log.faults += len(faults) + (not exact)
    log.note = f"From the first request to the vote. The tally is {'exact' if exact else 'wrong'}"
    return log


async def _crowd(server: Server) -> Log:
    """Have every student load the class's page at once, over six connections as a browser does."""
    allow_connections(VISITORS)  # this process needs as many open files as the server
    log = Log()

    async def load(line: Visitor, paths: list[str]) -> None:
        for path in paths:
            await line.request(path)

    async def join(lines: list[Visitor]) -> None:
        began = monotonic()
        await lines[0].request("/class")
        await asyncio.gather(*(load(line, FILES[i::CONNECTIONS]) for i, line in enumerate(lines)))
        status = await lines[0].post("class/watch", seen=None, dark=False, following=True)
        assert "error" not in status
        log.waits.append(monotonic() - began)

    everyone = [[Visitor(server) for _ in range(CONNECTIONS)] for _ in range(VISITORS)]
    tries = (asyncio.wait_for(join(lines), CROWD_SECONDS) for lines in everyone)
    await asyncio.gather(*tries, return_exceptions=True)
    log.faults, log.note = VISITORS - len(log.waits), f"{len(log.waits)} of {VISITORS} got in"
    return log
