"""A server and a browser on loopback, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

from playwright.sync_api import Browser, sync_playwright

LAB = (sys.executable, "-m", "kaczmarz_ui", "--no-browser", "--port")
BROWSER_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
)
START_SECONDS = 60

# A browser caches scripts by their address, so a page loads faster on a port that was used before.
_used_ports: list[int] = []


class Server:
    """A server on loopback. A free port is added to its command as the last argument."""

    def __init__(self, command: Sequence[str], cwd: Path | None, env: Mapping[str, str]) -> None:
        self.port = port = _free_port()
        self.url = f"http://127.0.0.1:{port}"
        self._command, self._cwd, self._env = [*command, str(port)], cwd, os.environ | dict(env)

    def start(self, log: IO[bytes] | None = None) -> None:
        """Start it, and wait until it answers. What it prints goes to `log`, if there is one."""
        self.process = subprocess.Popen(
            self._command,
            cwd=self._cwd,
            env=self._env,
            stdout=log or subprocess.DEVNULL,
            stderr=log,
        )
        deadline = time.monotonic() + START_SECONDS
        while not _answers(self.url):
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{self._command} did not start")
            time.sleep(0.1)

    def stop(self) -> None:
        """End it at once."""
        self.process.kill()
        self.process.wait()


def streamlit(script: Path) -> tuple[str, ...]:
    """Return the command that serves a script with plain Streamlit. `Server` adds the port."""
    quiet = (
        "--server.address=127.0.0.1",
        "--browser.gatherUsageStats=false",
        "--logger.level=warning",
    )
    run = (sys.executable, "-m", "streamlit", "run", str(script))
    return (*run, *quiet, "--server.headless=true", "--server.port")


def with_open_files(most: int, *, hard: bool = False) -> tuple[str, ...]:
    """Return the app's command with a limit on open files. The app cannot raise a `hard` limit."""
    return ("sh", "-c", f'ulimit -{"" if hard else "S"}n {most} && exec "$@"', "sh", *LAB)


@contextmanager
def serving(
    command: Sequence[str] = LAB, cwd: Path | None = None, env: Mapping[str, str] | None = None
) -> Iterator[Server]:
    """Run a server until it is no longer needed."""
    server = Server(command, cwd, env or {})
    try:
        server.start()
        yield server
    finally:
        server.stop()
        _used_ports.append(server.port)


def find_chromium() -> str | None:
    """Return the browser named by $CHROMIUM, or else one on the PATH."""
    first = os.environ.get("CHROMIUM", "chromium-headless-shell")  # it draws no window of its own
    names = (first, "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*more_flags: str) -> Iterator[Browser]:
    """Run a headless Chromium that can reach only loopback."""
    with sync_playwright() as playwright:
        flags = [*BROWSER_FLAGS, *more_flags]
        yield playwright.chromium.launch(executable_path=find_chromium(), args=flags)


def _free_port() -> int:
    """Return the port of a server that has ended, if one is still free, or else a new port."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", _used_ports.pop()))
        except (IndexError, OSError):
            probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def _answers(url: str) -> bool:
    try:
        build_opener(ProxyHandler({})).open(f"{url}/_stcore/health", timeout=2).close()
    except HTTPError as error:
        return error.code == 404  # a plain web server has no such page
    except OSError:
        return False
    return True
