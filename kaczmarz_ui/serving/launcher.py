"""Start the server, from any folder."""

import argparse
import os
import socket
import threading
import time
import webbrowser
from contextlib import suppress
from pathlib import Path

import streamlit as st

from kaczmarz_core import InputError

from ..paths import SITE
from ..state.lecturer import home_link, link_with_key
from ..state.limits import CLASSROOM_VARIABLE, MB, budget
from ..state.network import ADDRESS_VARIABLE, addresses, checked_address
from ..state.published import SITE_VARIABLE, checked_site
from .sockets import BOUND, require_free

CLASSROOM_PORT = 8501
START_SECONDS = 60


def serve(arguments: argparse.Namespace) -> int:
    """Run Streamlit until it is stopped. It finds the theme beside app.py."""
    from click import Abort
    from streamlit.web import cli  # slow to import, and the subcommands do not need it

    port = arguments.port
    if port is not None and not 0 < port < 65_536:
        raise InputError(f"There is no port {port}. Choose one from 1024 to 65535.")
    flags: dict[str, object] = {
        "server.address": "127.0.0.1",
        "server.headless": True,  # otherwise Streamlit may cover the page with tips for developers
        "server.showEmailPrompt": False,
        "browser.gatherUsageStats": False,
    }
    if arguments.address is not None:
        port = port or CLASSROOM_PORT
        os.environ[ADDRESS_VARIABLE] = checked_address(arguments.address, port)
    if arguments.site is not None:
        os.environ[SITE_VARIABLE] = checked_site(arguments.site)
    if arguments.classroom:
        port, os.environ[CLASSROOM_VARIABLE] = port or CLASSROOM_PORT, "1"
        # Unless browser.serverAddress is set, Streamlit asks the internet for its own address.
        flags |= {"server.address": "0.0.0.0", "browser.serverAddress": "127.0.0.1"}
    if port:
        require_free(port, str(flags["server.address"]))
        flags["server.port"] = port
    if arguments.lessons:
        from ..screens.lessons import course  # slow to import

        paths = [Path(name).resolve() for name in arguments.lessons]
        course.load(paths)  # report a mistake in the files now, before the server starts
        os.environ[course.FILES_VARIABLE] = os.pathsep.join(map(str, paths))
    if arguments.classroom:
        print(invitation(port), flush=True)
    if not arguments.no_browser:
        link = link_with_key(port) if arguments.classroom else None
        threading.Thread(target=_open_browser, args=(port, link), daemon=True).start()
    flags["server.maxUploadSize"] = budget().matrices.file_bytes // MB
    options = [f"--{name}={value}" for name, value in flags.items()]
    try:
        cli.main(["run", str(SITE / "app.py"), *options], "streamlit", standalone_mode=False)
    except Abort:  # Streamlit's command turns Ctrl+C into this
        raise KeyboardInterrupt from None
    return 0


def _open_browser(port: int | None, link: str | None) -> None:
    """Open the link, or else the home page, as soon as the server answers."""
    if port is None:
        BOUND.wait()
        port = st.get_option("server.port")
    for _ in range(START_SECONDS * 5):
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            webbrowser.open(link or home_link(port))
            return
        time.sleep(0.2)


def invitation(port: int) -> str:
    """Return the text for the terminal: the address for students, and the class's limits."""
    allowed = budget()
    if named := os.environ.get(ADDRESS_VARIABLE):
        roots = [named]
    else:
        roots = [f"http://{address}:{port}" for address in addresses()]
    if roots:
        links = [f"{root.rstrip('/')}/class" for root in roots]
        where = f"Students open {' or '.join(links)}"
    else:
        where = "This computer is not on a network, so students cannot reach it."
    return (
        f"\n  {where}\n  Up to {allowed.seats} browsers on this network can use the app, each with "
        f"matrices of up to {allowed.matrices.dense_entries:,} entries "
        f"({allowed.matrices.sparse_entries:,} if sparse), and {allowed.seconds:g} s for a run."
    )
