"""The lecturer's key. A browser that opens a link with the key gets a cookie in exchange."""

import hmac
import os
import secrets
from collections.abc import Mapping
from urllib.parse import parse_qsl, quote, urlencode

import streamlit as st
from starlette.requests import HTTPConnection
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from .limits import budget

KEY_VARIABLE = "KACZMARZ_KEY"
WRONG_KEY = (
    "The key is wrong, or it is from before the server was restarted. To be the lecturer, open the "
    "link that the server printed in its terminal when it started."
)
# A wrong key gets a cookie with this value and lifetime, so that the next page can report it.
WRONG, WRONG_SECONDS = "wrong", 60


def key() -> str:
    """Return the key. Unless KACZMARZ_KEY sets it, each start of the server makes a new one."""
    if not os.environ.get(KEY_VARIABLE):
        os.environ[KEY_VARIABLE] = secrets.token_urlsafe(16)
    return os.environ[KEY_VARIABLE]


def home_link(port: int) -> str:
    """Return the app's address on this computer."""
    base = st.get_option("server.baseUrlPath").strip("/")
    root = f"http://127.0.0.1:{port}/"
    return f"{root}{base}/" if base else root


def link_with_key(port: int) -> str:
    """Return the link that the lecturer opens."""
    return f"{home_link(port)}?{urlencode({'key': key()})}"


def leads(cookies: Mapping[str, str]) -> bool:
    """Say whether these are the lecturer's cookies."""
    return _same(str(cookies.get(_cookie(), "")), _proof())


def has_wrong_key(cookies: Mapping[str, str]) -> bool:
    """Say whether a browser has just given a wrong key or, in class, holds an outdated one."""
    held = cookies.get(_cookie())
    return held == WRONG or bool(held and budget().shared and not leads(cookies))


def is_lecturer() -> bool:
    """Say whether this session is the lecturer's."""
    return leads(st.context.cookies)


def _cookie() -> str:
    """Return the cookie's name. It has the port, since all the ports of a host share cookies."""
    return f"kaczmarz_lecturer_{st.get_option('server.port')}"


def _proof() -> str:
    """Return the value of the lecturer's cookie. The key cannot be worked out from it."""
    return hmac.new(key().encode(), b"lecturer", "sha256").hexdigest()


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())


class KeyExchange:
    """Middleware that turns a key in an address into a cookie, and redirects without the key."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if scope["type"] == "http" and b"key=" in scope["query_string"]:
            request = HTTPConnection(scope)
            pairs = parse_qsl(request.url.query, keep_blank_values=True)
            if given := [value for name, value in pairs if name == "key"]:
                rest = urlencode([pair for pair in pairs if pair[0] != "key"], safe="/:,")
                # The new address is relative, so that it works behind a proxy that strips a prefix.
                page = quote(scope["path"].rpartition("/")[2])
                target = f"./{page}?{rest}" if rest else f"./{page}"
                answer = response = RedirectResponse(target, 303)
                # A cookie with no path applies to the page's folder only. So other apps behind the
                # same proxy do not receive it.
                if _same(given[-1], key()):
                    response.set_cookie(_cookie(), _proof(), path=None, httponly=True)
                elif not leads(request.cookies):
                    response.set_cookie(_cookie(), WRONG, WRONG_SECONDS, path=None, httponly=True)
        await answer(scope, receive, send)
