"""Build the site once for a run of the tests, and serve a folder as a plain web space does."""

import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from kaczmarz_ui.publishing import downloads
from tests.shared import ROOT

LESSONS = ROOT / "tests/ui/screens/lessons/version-3.toml"
SUB_PATH = "/courses/lab"
BUILD_SECONDS = 900


def need_downloads():
    if downloads.missing():
        reason = "needs the site's downloads: python -m kaczmarz_ui.publishing.downloads"
        assert not os.environ.get("CI"), reason
        pytest.skip(reason)


def built_once(temporary):
    """Return the site's folder. Of xdist's workers, the first builds it and the others wait."""
    need_downloads()
    shared = (temporary.parent if "PYTEST_XDIST_WORKER" in os.environ else temporary) / "published"
    with suppress(FileExistsError):
        shared.mkdir()
        try:
            command = [sys.executable, "-m", "kaczmarz_ui", "site", shared / "site"]
            with (shared / "log").open("wb") as log:
                subprocess.run([*command, "--lessons", LESSONS], cwd=ROOT, stdout=log, stderr=log)
        finally:
            (shared / "finished").touch()
    deadline = time.monotonic() + BUILD_SECONDS
    while not (shared / "finished").exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert (shared / "site/offline.js").exists(), (shared / "log").read_text(errors="replace")
    return shared / "site"


class Host(ThreadingHTTPServer):
    """Serves `folders` by sub-path, and lists in `asked` the paths that were asked for.

    `fault` may take a request's handler, and return true if it has dealt with it.
    """

    request_queue_size = 64

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), Handler)
        self.folders, self.asked, self.fault = {SUB_PATH: folder}, [], None
        self.origin = f"http://127.0.0.1:{self.server_port}"
        self.url = self.origin + SUB_PATH

    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), ConnectionError):  # a tab may close at any time
            super().handle_error(request, client_address)


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if not (self.server.fault and self.server.fault(self)):
            super().do_GET()

    def translate_path(self, path):
        for prefix, folder in self.server.folders.items():
            if f"{path.partition('?')[0]}/".startswith(f"{prefix}/"):
                self.directory = str(folder)
                return super().translate_path(path.removeprefix(prefix))
        return ""

    def log_message(self, *arguments):
        pass


@contextmanager
def hosting(folder):
    with Host(folder) as host:
        threading.Thread(target=host.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield host
        finally:
            host.shutdown()
