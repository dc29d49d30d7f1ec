"""The browser's files, compressed once and not anew for every student."""

import gzip
from functools import cache
from pathlib import Path
from stat import S_ISREG

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.staticfiles import StaticFiles

from ..paths import PLOTLY, STATIC

# Not mounted: it would go to a thread for every look-up, and a class would join three times slower.
_OURS = StaticFiles(directory=STATIC)


async def static(request: Request) -> Response:
    """Serve one of ours. Browsers check for a newer one, so an upgrade never meets an old one."""
    try:
        path, found = _OURS.lookup_path(request.path_params["name"])
    except (OSError, ValueError):  # no file can have such a name
        raise HTTPException(404) from None
    if not (found and S_ISREG(found.st_mode)):
        raise HTTPException(404)
    response = _OURS.file_response(path, found, request.scope)
    response.headers["Cache-Control"] = "no-cache"
    if path.endswith(".js"):  # Windows may have another type in its registry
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
