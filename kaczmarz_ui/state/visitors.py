"""Tell visitors apart, so that what one uploads is never shown to another."""

import re
import secrets

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE = "kaczmarz_visitor"
_TOKEN = re.compile(r"[0-9a-f]{32}")


def visitor() -> str:
    """Return this visitor's secret. With cookies it outlives a reload; without, it does not."""
    if "visitor" not in st.session_state:
        cookie = str(st.context.cookies.get(COOKIE, ""))
        st.session_state.visitor = cookie if _TOKEN.fullmatch(cookie) else secrets.token_hex(16)
    return str(st.session_state.visitor)


class VisitorCookie:
    """Middleware that gives a browser its secret with the first page."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                cookie = f"{COOKIE}={secrets.token_hex(16)}; Path=/; HttpOnly; SameSite=Lax"
                MutableHeaders(scope=message).append("Set-Cookie", cookie)
            await send(message)

        new = False
        if scope["type"] == "http":
            request = HTTPConnection(scope)
            new = "text/html" in request.headers.get("accept", "") and COOKIE not in request.cookies
        await self.app(scope, receive, send_with_cookie if new else send)
