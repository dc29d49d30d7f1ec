"""One student asks too much of a class's server, while the lecturer moves the sliders."""

import asyncio
import random
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from functools import partial
from itertools import count
from time import monotonic

import numpy as np
from playwright.sync_api import Error as BrowserError

from kaczmarz_ui.state.choices import SLIDERS

from .serving import Server, chromium, find_chromium
from .visitors import Visitor
from .waits import DRAG_PAUSE, Log, link_of, megabytes, new_lecturer

COSTLY = "matrix=tomography_60_170&method=custom&move=block&noise=0.01"
# Each matrix is within the class's limits. The last number of its name is its seed.
MATRICES = (
    "gaussian_1400_1400_{}",
    "gaussian_500_2000_{}",
    "conditioned_1000_500_100_{}",
    "sparse_random_2000_1000_0.01_{}",
    "gaussian_4000_500_{}",
    "gaussian_250_500_{}",
)
NEEDS_AN_SVD = "matrix=sparse_random_5000_5000_0.001&seed={}"
SEEDS, SEED_SECONDS = 10, 1.5
# The matrix is tall, so that noise makes the system inconsistent and no run ends early.
LONG_RUNS = "matrix=gaussian_500_100&method=rk&noise=0.1&repeats=10&max_iter=1000000"
MANY_RUNS = "matrix=gaussian_500_100&method=rk&method=fgbk&noise=0.1&repeats=10&max_iter=100000"
WEIGHING_PAUSE, PARTS = 0.25, 5
PAGE_MILLISECONDS = 180_000


@asynccontextmanager
async def _beside_the_lecturer(server: Server) -> AsyncIterator[Log]:
    """Log the lecturer's waits during the block, and then add the server's memory to the note."""
    log, lecturer, sizes, over = Log(), await new_lecturer(server), [], asyncio.Event()

    async def move() -> None:
        rng = random.Random(0)
        while not over.is_set():
            settings, began = (
                (0, rng.choice(SLIDERS["eta"].stops), rng.choice(SLIDERS["p"].stops)),
                monotonic(),
            )
            frame = await lecturer.frame(link_of(*settings))
            log.waits.append(monotonic() - began)
            log.keep(settings, frame)
            await asyncio.sleep(DRAG_PAUSE)

    async def weigh() -> None:
        while not over.is_set():
            sizes.append(await megabytes(server))
            await asyncio.sleep(WEIGHING_PAUSE)

    watching = asyncio.gather(move(), weigh())
    await asyncio.sleep(0)  # lets both tasks begin, so that the log has at least one wait
    try:
        yield log
    finally:
        over.set()
        await watching
    peaks = " / ".join(f"{part.max():.0f}" for part in np.array_split(sizes, PARTS) if len(part))
    log.note = f"The worst wait is {{worst}}. {log.note}. Most MB in each fifth: {peaks}"


async def _costly(server: Server, seconds: float) -> Log:
    """The lecturer moves η from before the student's matrix is made until after the refusal."""
    async with _beside_the_lecturer(server) as log:
        asked = asyncio.create_task(Visitor(server).frame(COSTLY))
        await asyncio.sleep(seconds)
        refusal = asked.result().get("error") if asked.done() else None
        asked.cancel()
        log.faults += not refusal
        log.note = f"The student was told “{refusal}”" if refusal else "The step was not refused"
    return log


async def _matrices(server: Server, seconds: float) -> Log:
    """The student opens a matrix that nobody has opened, as soon as the last one is drawn."""
    student, opened = Visitor(server), 0
    async with _beside_the_lecturer(server) as log:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                for opened in count():
                    name = MATRICES[opened % len(MATRICES)].format(opened)
                    frame = await student.frame(f"matrix={name}&method=fgbk&max_iter=100")
                    log.faults += "error" in frame
        log.note = f"{opened} matrices were opened"
    return log


async def _abandoned(server: Server, seconds: float) -> Log:
    """The student opens ten problems whose x* needs a long SVD, and leaves before any is ready."""
    student, began = Visitor(server), monotonic()
    async with _beside_the_lecturer(server) as log:
        for seed in range(SEEDS):
            while monotonic() < began + min(seconds, (seed + 1) * SEED_SECONDS):
                frame = await student.post("frame/explore", link=NEEDS_AN_SVD.format(seed))
                log.faults += "error" in frame
        await asyncio.sleep(began + seconds - monotonic())
        log.note = f"The student left after {min(seconds, SEEDS * SEED_SECONDS):g} s"
    return log


async def _export(server: Server, seconds: float, *, label: str, link: str) -> Log:
    """The student opens a link in a real browser, and downloads a file within `seconds`.

    The waits are logged from the opening of the dialog until the file has come.
    """
    if not find_chromium():
        async with _beside_the_lecturer(server) as log:
            await asyncio.sleep(1)
            log.note = "Nothing was downloaded, since that needs Chromium"
        return log
    loop, drawn, logging = asyncio.get_running_loop(), asyncio.Event(), asyncio.Event()

    def student() -> str:
        with _browser_on(f"{server.url}/?{link}") as download:
            loop.call_soon_threadsafe(drawn.set)
            asyncio.run_coroutine_threadsafe(logging.wait(), loop).result(seconds)
            return download(label, seconds)

    outcome = asyncio.create_task(asyncio.to_thread(student))
    outcome.add_done_callback(lambda _: drawn.set())  # as when the page does not open
    await drawn.wait()
    async with _beside_the_lecturer(server) as log:
        logging.set()
        try:
            log.note = await outcome
        except BrowserError:
            log.faults, log.note = log.faults + 1, "No file came"
    return log


@contextmanager
def _browser_on(url: str) -> Iterator[Callable[[str, float], str]]:
    """Wait until a page has finished, and yield a function that downloads one of its files."""
    with chromium() as browser:
        page = browser.new_page()
        page.goto(url)
        page.wait_for_selector('.lab[aria-busy="false"] .scatterlayer', timeout=PAGE_MILLISECONDS)

        def download(label: str, seconds: float) -> str:
            page.get_by_role("button", name="Share and export").first.click()
            with page.expect_download(timeout=1000 * seconds) as pending:
                page.get_by_role("button", name=label, exact=True).first.click()
                began = monotonic()
            size = pending.value.path().stat().st_size
            return f"A file of {size / 1e6:.1f} MB came in {monotonic() - began:.0f} s"

        yield download


# The key is the name that `--case` takes. The value is a title, a function and its seconds.
CASES: dict[str, tuple[str, Callable[..., Awaitable[Log]], float]] = {
    "costly": ("One asks for a costly step", _costly, 25),
    "matrices": ("One opens new matrices", _matrices, 600),
    "abandoned": ("One abandons ten large set-ups", _abandoned, 40),
    "export": (
        "One exports ten million steps",
        partial(_export, label="Histories (CSV)", link=LONG_RUNS),
        90,
    ),
    "page": (
        "One makes a course page of long runs",
        partial(_export, label="Course page (HTML)", link=MANY_RUNS),
        90,
    ),
}
