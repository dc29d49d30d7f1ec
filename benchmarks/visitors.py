"""Visitors who speak the browser's protocol but do not draw, and a few real browsers.

A hundred browsers would take both cores for their drawing.
"""

import asyncio
import gzip
import random
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from kaczmarz_ui import fastjson

from .serving import Server, chromium, find_chromium

BROWSERS = 2
IDLE_SECONDS = 4  # the server drops a connection soon after this


class Visitor:
    """A simulated visitor. Like a browser, it keeps its connection open between requests."""

    def __init__(self, server: Server) -> None:
        self.address, self.secret = urlsplit(server.url), secrets.token_hex(16)
        self.cookie = f"kaczmarz_visitor={self.secret}"
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._used = 0.0

    async def request(self, path: str, body: Any = None) -> bytes:
        """Get a path, or post to it, and return the body as it was sent."""
        now = asyncio.get_running_loop().time
        if not self._streams or now() - self._used > IDLE_SECONDS:
            self.hang_up()
            self._streams = await asyncio.open_connection(self.address.hostname, self.address.port)
        (reader, writer), data = self._streams, b"" if body is None else fastjson.dumps(body)
        writer.write(
            f"{'POST' if data else 'GET'} {path} HTTP/1.1\r\nHost: {self.address.netloc}\r\n"
            f"Cookie: {self.cookie}\r\nAccept-Encoding: gzip\r\nContent-Type: application/json\r\n"
            f"Content-Length: {len(data)}\r\n\r\n".encode()
            + data
        )
        status, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().strip().split("\r\n")
        assert int(status.split()[1]) < 400, status
        headers = dict(line.split(": ", 1) for line in lines)
        if "set-cookie" in headers:
            self.cookie += f"; {headers['set-cookie'].split(';')[0]}"
        answer = await reader.readexactly(int(headers.get("content-length", 0)))
        while "transfer-encoding" in headers and (size := int(await reader.readline(), 16)) >= 0:
            answer += (await reader.readexactly(size + 2))[:-2]
            if not size:
                break
        self._used = now()
        return answer

    async def post(self, route: str, **body: Any) -> Any:
        """Post to one of the app's routes."""
        return unpacked(await self.request(f"/lab/{route}", {"visitor": self.secret} | body))

    async def frame(self, link: str) -> dict[str, Any]:
        """Ask until the frame is done."""
        while not (frame := await self.post("frame/explore", link=link))["done"]:
            pass
        return frame

    async def open_explore(self, query: str) -> Any:
        """Run Explore in a new Streamlit session, and return its open socket."""
        stream, cookie = f"ws://{self.address.netloc}/_stcore/stream", {"Cookie": self.cookie}
        socket = await connect(stream, proxy=None, max_size=None, additional_headers=cookie)
        request = BackMsg()
        request.rerun_script.query_string = query
        await socket.send(request.SerializeToString())
        while not ForwardMsg.FromString(await socket.recv(False)).HasField("script_finished"):
            pass
        return socket

    def hang_up(self) -> None:
        """Close the connection."""
        if self._streams:
            self._streams[1].close()
        self._streams = None


def unpacked(answer: bytes) -> Any:
    """Read a reply's JSON."""
    return fastjson.loads(gzip.decompress(answer) if answer.startswith(b"\x1f\x8b") else answer)


@contextmanager
def browsers(url: str, period: float | None) -> Iterator[list[str]]:
    """Keep real browsers open on `url`, unless it is empty, and yield the list of their errors.

    If `period` is given, each browser moves η once in that many seconds.
    """
    faults: list[str] = []
    ready, over = threading.Event(), threading.Event()

    def stay() -> None:
        with chromium() as browser:
            pages = [browser.new_page() for _ in range(BROWSERS)]
            for page in pages:
                page.on("pageerror", lambda error: faults.append(str(error)))
                page.goto(url)
                page.wait_for_selector(".scatterlayer")
            ready.set()
            while not over.wait((period or 1) / BROWSERS):
                pages.append(page := pages.pop(0))
                if period:
                    key = random.choice(["PageUp", "PageDown", "ArrowLeft"])
                    page.get_by_role("slider", name="η").press(key)
            for page in pages:
                page.wait_for_selector('.lab[aria-busy="false"]:not(.lab-outdated)')

    def guarded() -> None:
        try:
            if url and find_chromium():
                stay()
        except Exception as error:
            faults.append(str(error))
        ready.set()

    (thread := threading.Thread(target=guarded)).start()
    ready.wait()
    try:
        yield faults
    finally:
        over.set()
        thread.join()
