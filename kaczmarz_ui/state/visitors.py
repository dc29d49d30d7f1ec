"""Tell visitors apart, so that what one uploads is never shown to another."""

import re
import secrets

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from . import seats
from .lecturer import leads

FULL_PAGE = (
    '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><meta http-equiv="refresh" content="30">'
    '<meta name="viewport" content="width=device-width">'
    '<meta name="color-scheme" content="light dark">'
    f'<title>Kaczmarz Lab</title><p style="font: 1.3rem sans-serif">{seats.FULL}</p>'
)
COOKIE = "kaczmarz_visitor"
TOKEN = re.compile(r"[0-9a-f]{32}")


def visitor() -> str:
    """Return this visitor's secret. It stays the same after a reload only if cookies work."""
    if "visitor" not in st.session_state:
        cookie = str(st.context.cookies.get(COOKIE, ""))
        st.session_state.visitor = cookie if TOKEN.fullmatch(cookie) else secrets.token_hex(16)
    return str(st.session_state.visitor)


class VisitorCookie:
    """Middleware that gives a new browser its secret as a cookie, unless the class is full."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                cookie = f"{COOKIE}={scope[COOKIE]}; Path=/; HttpOnly; SameSite=Lax"
                MutableHeaders(scope=message).append("Set-Cookie", cookie)
            await send(message)

        request = HTTPConnection(scope) if scope["type"] == "http" else None
        if not request or "text/html" not in request.headers.get("accept", ""):
            return await self.app(scope, receive, send)
        cookies = request.cookies
        if not (leads(cookies) or seats.admit(cookies.get(COOKIE, "new"), sit=False)):
            return await HTMLResponse(FULL_PAGE, 503)(scope, receive, send)
        new = not TOKEN.fullmatch(cookies.get(COOKIE, ""))
        scope[COOKIE] = secrets.token_hex(16) if new else cookies[COOKIE]
        return await self.app(scope, receive, send_with_cookie if new else send)
