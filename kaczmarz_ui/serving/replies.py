"""Read requests, and make frames into replies."""

import gzip
from asyncio import get_running_loop
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from time import perf_counter
from typing import Any, TypeVar

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response

from kaczmarz_core.base import computed_once

from .. import fastjson
from ..compute import priority_lock
from ..compute.frames import Frame, FrameRequest, View
from ..screens import views

T = TypeVar("T")

VIEWS = {name: views.find(name) for name in views.MODULES}
LONGEST_REQUEST = 20_000  # bytes
TOO_LONG = "This request is over the limit of {:,} bytes. Use a shorter link or rule."
MALFORMED = (ValueError, TypeError, KeyError, AttributeError, OverflowError, ClientDisconnect)
# The lecturer has separate threads, so that their work never waits behind other visitors' work.
_POOLS = {
    priority_lock.LECTURER: ThreadPoolExecutor(8),
    priority_lock.SHORT: ThreadPoolExecutor(32),
}


class Reply:
    """JSON that is serialised and compressed once, however many browsers get it."""

    def __init__(self, content: Any) -> None:
        self.body = fastjson.dumps(content)

    @computed_once
    def packed(self) -> bytes:
        """The body in gzip. A higher level of compression would save little on lists of numbers."""
        return gzip.compress(self.body, compresslevel=1)

    def to(self, request: Request) -> Response:
        """Return it as a response, compressed if the browser accepts that."""
        if "gzip" not in request.headers.get("accept-encoding", ""):
            return Response(self.body, media_type="application/json")
        return Response(self.packed, 200, {"Content-Encoding": "gzip"}, "application/json")


async def json_of(request: Request, longest: int = LONGEST_REQUEST) -> Any:
    """Read a request's body, or raise one of `MALFORMED`."""
    # Accept only JSON: a browser lets another site's page send JSON only if this server agrees.
    if request.headers["content-type"].partition(";")[0].strip() != "application/json":
        raise ValueError
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > longest:
            raise HTTPException(413, TOO_LONG.format(longest))
    return fastjson.loads(body)


def malformed() -> Response:
    """Return the answer to a request that raised one of `MALFORMED`. The page shows its text."""
    return PlainTextResponse("The server could not read this request. Reload the page.", 400)


async def run_in_thread(rank: int, work: Callable[[], T]) -> T:
    """Do some work on a thread from the pool for this priority."""
    return await get_running_loop().run_in_executor(_POOLS[rank], work)


def render_frame(view: View, wanted: FrameRequest, rank: int) -> Frame:
    """Make a frame while holding the priority lock. Waiting for the lock is not counted as work."""
    with priority_lock.held(rank):
        return views.frame_or_error(view, replace(wanted, began=perf_counter()), "the terminal")
