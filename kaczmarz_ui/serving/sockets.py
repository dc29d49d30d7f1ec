"""The server's sockets: a port that is free, enough connections, and replies without delay."""

import errno
import gc
import socket
import sys
import threading
from contextlib import suppress

from kaczmarz_core import InputError

FILES_PER_BROWSER = 7  # six connections while a page loads, and Streamlit's WebSocket
OWN_FILES = 32
WANTED_FILES = 10_240  # the highest limit that all versions of macOS allow
BOUND = threading.Event()  # once this is set, Streamlit's server.port is the port in use


def require_free(port: int, address: str) -> None:
    """Raise `InputError` unless a server can use the port, at this address and at 127.0.0.1."""
    if error := _obstacle(port, address):
        others = range(max(port + 1, 1024), 65_536)
        free = next((other for other in others[:100] if not _obstacle(other, address)), 8501)
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"Port {port} is taken: stop what is using it, or add --port {free}.")
        raise InputError(f"Port {port} cannot be used ({error.strerror}): add --port {free}.")


def _obstacle(port: int, address: str) -> OSError | None:
    """Return the error that a server would get from binding the port, or None if it is free."""
    try:
        for host in {address, "127.0.0.1"}:
            with socket.socket() as probe:
                if sys.platform != "win32":  # as in Streamlit: a port just freed can be reused
                    probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind((host, port))
    except OSError as error:
        return error
    return None


def allow_connections(browsers: int) -> str:
    """Raise the limit on open files. Return a warning if it stays too low for the browsers."""
    if sys.platform == "win32":  # which has no such limit on sockets
        return ""
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return ""
    wanted = WANTED_FILES if hard == resource.RLIM_INFINITY else min(WANTED_FILES, hard)
    while wanted > soft:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            soft = wanted
        except (OSError, ValueError):  # the system may have a lower ceiling than it reports
            wanted //= 2
    fit = (soft - OWN_FILES) // FILES_PER_BROWSER
    needed = OWN_FILES + FILES_PER_BROWSER * browsers
    if fit >= browsers:
        return ""
    return (
        f"The system allows {soft} open files, so only about {fit} browsers can join at once. "
        f"For all {browsers}, raise the hard limit (ulimit -Hn) to {needed} or more."
    )


def send_promptly(port: int) -> None:
    """Turn Nagle's algorithm off for the socket bound to a port, and so for its connections.

    Streamlit binds its socket with no protocol named, so asyncio leaves the algorithm on. The body
    of each reply then waits 40 ms for the browser to acknowledge its header, which is longer than
    most frames take. Streamlit gives no access to the socket, so we search Python's objects for it.
    """
    for found in gc.get_objects():
        if type(found) is socket.socket and found.family in {socket.AF_INET, socket.AF_INET6}:
            with suppress(OSError):
                if found.getsockname()[1] == port:
                    found.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
