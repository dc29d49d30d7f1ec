"""A server and a browser on loopback, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from playwright.sync_api import Browser, sync_playwright

LAB = (sys.executable, "-m", "kaczmarz_ui", "--no-browser", "--port")
BROWSER_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
START_SECONDS = 60


@dataclass(frozen=True)
class Server:
    """A running server."""

    url: str
    pid: int


def streamlit(script: Path) -> tuple[str, ...]:
    """Return the command, less its port number, that serves a script with plain Streamlit."""
    quiet = (
        "--server.address=127.0.0.1",
        "--browser.gatherUsageStats=false",
        "--logger.level=warning",
    )
    run = (sys.executable, "-m", "streamlit", "run", str(script))
    return (*run, *quiet, "--server.headless=true", "--server.port")


@contextmanager
def serving(
    command: Sequence[str] = LAB, cwd: Path | None = None, env: Mapping[str, str] | None = None
) -> Iterator[Server]:
    """Run a command with a free port as its last argument, until it is no longer needed."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url, environment = f"http://127.0.0.1:{port}", os.environ | dict(env or {})
    with subprocess.Popen(
        [*command, str(port)], cwd=cwd, env=environment, stdout=subprocess.DEVNULL
    ) as process:
        try:
            deadline = time.monotonic() + START_SECONDS
            while not _answers(url):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{command} did not start")
                time.sleep(0.1)
            yield Server(url, process.pid)
        finally:
            process.kill()


def find_chromium() -> str | None:
    """Return the browser named by $CHROMIUM, or else one on the PATH."""
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """Run a headless Chromium that can reach only 127.0.0.1."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=BROWSER_FLAGS)


def _answers(url: str) -> bool:
    try:
        build_opener(ProxyHandler({})).open(f"{url}/_stcore/health", timeout=2).close()
    except OSError:
        return False
    return True
