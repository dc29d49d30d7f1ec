"""The address at which the lecturer has published the site, for links that students take home."""

import os
from urllib.parse import urlsplit

from kaczmarz_core import InputError

from . import uploads
from .links import parse_query
from .pages import HOME

SITE_VARIABLE = "KACZMARZ_SITE"


def checked_site(text: str) -> str:
    """Return the site's address with a slash at the end. If it has no scheme, https is added."""
    try:
        parts = urlsplit(text.strip() if "://" in text else f"https://{text.strip()}")
        named = parts.hostname and parts.port != 0 and " " not in text.strip()
        if parts.scheme in {"http", "https"} and named:
            path = parts.path.removesuffix("/index.html").rstrip("/")
            return f"{parts.scheme}://{parts.netloc}{path}/"
    except ValueError:
        pass
    raise InputError(f"{text!r:.60} is not an address. Give one such as https://example.org/lab/.")


def take_home(page: str, link: str) -> str | None:
    """Return the experiment's address on the site. Return None if no site can show it."""
    site = os.environ.get(SITE_VARIABLE)
    if not site or uploads.NAME.search(link) or needs_download(link):
        return None
    return f"{checked_site(site)}{folder(page)}?{link}"


def folder(page: str) -> str:
    """Return a page's path on the site."""
    return "" if page == HOME else f"{page}/"


def needs_download(link: str) -> bool:
    """Say whether a link names a matrix of the SuiteSparse collection."""
    return any("/" in name for name in parse_query(link).get("matrix", ()))
