"""Start the server, from any folder."""

import argparse
import os

from kaczmarz_core import InputError

from ..paths import SITE
from ..state.limits import CLASSROOM_VARIABLE, MB, budget
from ..state.network import ADDRESS_VARIABLE, addresses, checked_address

CLASSROOM_PORT = 8501


def serve(arguments: argparse.Namespace) -> int:
    """Run Streamlit until it is stopped. It finds the theme beside app.py."""
    from streamlit.web import cli  # slow to import, and the subcommands do without it

    port = arguments.port
    if port is not None and not 0 < port < 65_536:
        raise InputError(f"There is no port {port}. Choose one from 1024 to 65535.")
    flags: dict[str, object] = {
        "server.address": "127.0.0.1",
        "server.headless": arguments.no_browser,
        "server.showEmailPrompt": False,
        "browser.gatherUsageStats": False,
    }
    if arguments.address is not None:
        port = port or CLASSROOM_PORT
        os.environ[ADDRESS_VARIABLE] = checked_address(arguments.address, port)
    if arguments.classroom:
        port, os.environ[CLASSROOM_VARIABLE] = port or CLASSROOM_PORT, "1"
        # With its own address named, Streamlit does not ask the internet for it.
        flags |= {"server.address": "0.0.0.0", "browser.serverAddress": "127.0.0.1"}
        print(invitation(port), flush=True)
    if port:
        flags["server.port"] = port
    flags["server.maxUploadSize"] = budget().matrices.file_bytes // MB
    options = [f"--{name}={value}" for name, value in flags.items()]
    cli.main(["run", str(SITE / "app.py"), *options], prog_name="streamlit", standalone_mode=False)
    return 0


def invitation(port: int) -> str:
    """Say where students find the app, and within which limits."""
    allowed, found = budget(), [f"http://{address}:{port}" for address in addresses()]
    found = [named] if (named := os.environ.get(ADDRESS_VARIABLE)) else found
    where = f"Students open {' or '.join(found)}" if found else "This computer is on no network."
    return (
        f"\n  {where}\n  Anyone on this network can use the app. Each may use matrices of up to "
        f"{allowed.matrices.dense_entries:,} entries ({allowed.matrices.sparse_entries:,} if "
        f"sparse), and {allowed.seconds:g} seconds for a run."
    )
