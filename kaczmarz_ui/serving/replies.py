"""Read requests, and make frames into replies."""

import gzip
import logging
from asyncio import get_running_loop
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from time import perf_counter
from typing import Any, TypeVar

import orjson
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from kaczmarz_core.base import computed_once

from ..compute import floor
from ..compute.frames import Ask, Frame, View, answer
from ..screens.compare import view as compare
from ..screens.explore import view as explore
from ..screens.geometry import view as geometry
from ..screens.matrices import view as matrices
from ..screens.paper import view as paper
from ..screens.theory import view as theory
from ..screens.tomography import view as tomography
from ..screens.tune import view as tune

T = TypeVar("T")

VIEWS: dict[str, View] = {
    module.__name__.split(".")[-2]: module.frame
    for module in (compare, explore, geometry, matrices, paper, theory, tomography, tune)
}
LONGEST_REQUEST = 20_000  # bytes
MALFORMED = (ValueError, TypeError, KeyError, AttributeError, OverflowError, ClientDisconnect)
# The lecturer's work never queues behind the visitors'.
_POOLS = {floor.LECTURER: ThreadPoolExecutor(8), floor.SHORT: ThreadPoolExecutor(32)}

log = logging.getLogger(__name__)


class Reply:
    """JSON that is written and compressed once, however many it goes to."""

    def __init__(self, content: Any) -> None:
        self.body = orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY)

    @computed_once
    def packed(self) -> bytes:
        """The body in gzip. More effort would save little of a list of digits."""
        return gzip.compress(self.body, compresslevel=1)

    def to(self, request: Request) -> Response:
        """Return it in a form that the asker takes."""
        if "gzip" not in request.headers.get("accept-encoding", ""):
            return Response(self.body, media_type="application/json")
        return Response(self.packed, 200, {"Content-Encoding": "gzip"}, "application/json")


async def json_of(request: Request, longest: int = LONGEST_REQUEST) -> Any:
    """Read a request's body, or raise one of `MALFORMED`."""
    # Other sites' pages cannot send JSON without the browser asking first.
    if request.headers["content-type"].partition(";")[0].strip() != "application/json":
        raise ValueError
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > longest:
            raise HTTPException(413)
    return orjson.loads(body)


async def aside(rank: int, work: Callable[[], T]) -> T:
    """Do some work on a thread."""
    return await get_running_loop().run_in_executor(_POOLS[rank], work)


def drawn(view: View, ask: Ask, rank: int) -> Frame:
    """Make a frame on the floor. Its time for computing starts when it gets there."""
    try:
        with floor.held(rank):
            return answer(view, replace(ask, began=perf_counter()))
    except Exception:
        log.exception("No frame for %s", ask.link)
        error = "This experiment could not be drawn. Change a setting; the terminal has the cause."
        return {"error": error, "done": True}
