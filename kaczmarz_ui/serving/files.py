"""Serve the scripts and style sheets. Each is compressed once, not again for every student."""

import gzip
from functools import cache
from pathlib import Path
from stat import S_ISREG

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.staticfiles import StaticFiles

from ..paths import PLOTLY, STATIC

# This is not mounted as a route. Mounted, it would look up every file on a thread, and a class
# would take three times as long to join.
_OURS = StaticFiles(directory=STATIC)


async def static(request: Request) -> Response:
    """Serve a file of static/. Browsers must check for a newer one, so none survives an upgrade."""
    try:
        path, found = _OURS.lookup_path(request.path_params["name"])
    except (OSError, ValueError):  # no file can have such a name
        raise HTTPException(404) from None
    if not (found and S_ISREG(found.st_mode)):
        raise HTTPException(404)
    response = _OURS.file_response(path, found, request.scope)
    response.headers["Cache-Control"] = "no-cache"
    if path.endswith(".js"):  # Windows may list a wrong type for scripts in its registry
        response.headers["Content-Type"] = "text/javascript; charset=utf-8"
    return _compressed(response, request) if isinstance(response, FileResponse) else response


def plotly(request: Request) -> Response:
    """Serve the installed Plotly. Compressing it takes a while, so this runs in a thread."""
    file = FileResponse(PLOTLY, 200, {"Cache-Control": "max-age=86400"}, "text/javascript")
    return _compressed(file, request)


def packed(path: Path) -> bytes:
    """Return a file in gzip. It is compressed again only after it has changed."""
    return _packed(path, path.stat().st_mtime_ns)


@cache
def _packed(path: Path, _modified: int) -> bytes:
    return gzip.compress(path.read_bytes(), compresslevel=3)


def _compressed(file: FileResponse, request: Request) -> Response:
    """Return the same response in gzip, if the browser accepts that."""
    file.headers["Vary"] = "Accept-Encoding"
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return file
    del file.headers["Content-Length"], file.headers["Accept-Ranges"]
    return Response(packed(Path(file.path)), headers={**file.headers, "Content-Encoding": "gzip"})
