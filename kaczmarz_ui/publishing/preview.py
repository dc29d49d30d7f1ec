"""Serve a built site to this computer only, so that you can look at it before you publish it.

Python's own `http.server` is not enough, because it asks the operating system for each file's type.
Windows may answer that JavaScript is plain text, and a browser then refuses to run the scripts.
"""

import argparse
import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from .folder import MANIFEST

USUAL_PORT = 8000
TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".wasm": "application/wasm",
    ".zip": "application/zip",
}


class _Handler(SimpleHTTPRequestHandler):
    extensions_map = TYPES

    def log_message(self, format: str, *arguments: object) -> None:
        """Keep the terminal quiet, so that the address stays in view."""


class _Server(ThreadingHTTPServer):
    request_queue_size = 64  # a page asks for dozens of scripts at once
    allow_reuse_address = sys.platform != "win32"  # Windows would then share a busy port


def server(folder: Path, port: int) -> ThreadingHTTPServer:
    """Return a server for a folder, on this port or, if that is taken, on any that is free."""
    handler = partial(_Handler, directory=str(folder))
    try:
        return _Server(("127.0.0.1", port), handler)
    except OSError:
        return _Server(("127.0.0.1", 0), handler)


def main() -> None:
    """Serve the folder that the command line names, until Ctrl+C."""
    parser = argparse.ArgumentParser(description="Look at a site that kaczmarz-lab wrote.")
    parser.add_argument("folder", type=Path, metavar="DIR")
    folder = parser.parse_args().folder
    if not (folder / MANIFEST).is_file():
        parser.error(f"{folder} holds no site. Write one with: kaczmarz-lab site {folder}")
    with server(folder, USUAL_PORT) as running, suppress(KeyboardInterrupt):
        print(f"Open http://127.0.0.1:{running.server_port}/. Ctrl+C stops this.", flush=True)
        running.serve_forever()


if __name__ == "__main__":
    main()
