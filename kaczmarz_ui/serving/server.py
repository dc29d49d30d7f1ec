"""The routes that live pages use beside Streamlit's own.

A Streamlit rerun costs more than solving and drawing together, so sliders do not wait for one:
the browser asks `/lab/frame/<view>` for the figures of a link directly.
"""

import gc
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from threadpoolctl import threadpool_limits

from kaczmarz_core import kernels

from ..compute import priority_lock
from ..compute.frames import FrameRequest
from ..paths import PACKAGE, PLOTLY
from ..screens.lessons.course import lessons
from ..screens.lessons.order import LESSONS, TOUR
from ..screens.lessons.slides import slide
from ..state import lecturer, seats
from ..state.limits import budget
from ..state.visitors import VisitorCookie
from . import classroom, files
from .allocator import limit_fragmentation
from .replies import MALFORMED, VIEWS, Reply, json_of, malformed, render_frame, run_in_thread
from .sockets import BOUND, allow_connections, send_promptly
from .stopping import on_stop

ROUTER = PACKAGE / "serving" / "router.py"
MIDDLEWARE = [Middleware(lecturer.KeyExchange), Middleware(VisitorCookie)]


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """Prepare the server. This runs after its socket is bound, and before the first request."""
    send_promptly(port := st.get_option("server.port"))
    BOUND.set()
    lessons()  # read the files now, so that a mistake in one does not appear during a class
    kernels.load_in_background()
    classroom.ROOM.tallies.load()
    on_stop(classroom.ROOM.end)
    shortage = allow_connections(budget().seats)
    if budget().shared:
        if shortage:
            print(f"  {shortage}")
        limit_fragmentation()
        threadpool_limits(1)  # with many runs at once, BLAS threads only wait for one another
        sys.setswitchinterval(0.001)
        files.packed(PLOTLY)
        # Garbage collection pauses every visitor. Make it rarer, and let it skip the modules.
        gc.freeze()
        gc.set_threshold(20_000)
        print(f"  The lecturer opens {lecturer.link_with_key(port)}\n", flush=True)
    yield


def routes() -> list[BaseRoute]:
    """Return the routes to give to `st.App`. They accept the same hosts as Streamlit does."""
    base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    hosts = [host.strip().lower().rstrip(".") for host in st.get_option("server.allowedHosts")]
    guard = Middleware(TrustedHostMiddleware, hosts or ["*"], www_redirect=False)
    inside = [
        Route("/frame/{view}", _frame, methods=["POST"]),
        Route("/slide", _slide, methods=["POST"]),
        Route("/plotly.min.js", files.plotly),
        *classroom.ROUTES,
        Route("/static/{name:path}", files.static),
        Route("/again/{attempt:int}/{name:path}", files.static),  # see static/app/loader.js
    ]
    page = Route(f"{base}/class", classroom.page, middleware=[guard])
    return [Mount(f"{base}/lab", routes=inside, middleware=[guard]), page]


async def _slide(request: Request) -> Response:
    """Describe a slide. This runs no method, so it does not wait for the priority lock."""
    try:
        body = await json_of(request)
        link, page = str(body["link"]), body.get("page", LESSONS)
    except MALFORMED:
        return malformed()
    if page not in (LESSONS, TOUR):
        return malformed()
    return Reply(slide(link, page)).to(request)


async def _frame(request: Request) -> Response:
    """Compute the next frame of a view."""
    try:
        view = VIEWS[request.path_params["view"]]
        wanted = FrameRequest.from_json(await json_of(request))
    except MALFORMED:
        return malformed()
    rank = priority_lock.LECTURER if lecturer.leads(request.cookies) else priority_lock.SHORT
    if rank != priority_lock.LECTURER and not seats.admit(wanted.visitor):
        return Reply({"error": seats.FULL, "done": True, "retry": True}).to(request)
    shared = {"shared": budget().shared}  # on a shared server, a hidden tab pauses its runs
    return await run_in_thread(
        rank, lambda: Reply({**render_frame(view, wanted, rank), **shared}).to(request)
    )
