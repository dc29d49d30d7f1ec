"""Send replies at once.

Streamlit binds its socket with no protocol named, so asyncio leaves Nagle's algorithm on. The body
of each reply then waits 40 ms for the browser to acknowledge its header, which is longer than most
frames take. Streamlit does not hand the socket out, so it is looked for.
"""

import gc
import socket
from contextlib import suppress


def send_promptly(port: int) -> None:
    """Turn Nagle's algorithm off for the socket bound to a port, and so for its connections."""
    for found in gc.get_objects():
        if type(found) is socket.socket and found.family in {socket.AF_INET, socket.AF_INET6}:
            with suppress(OSError):
                if found.getsockname()[1] == port:
                    found.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
