"""Start the server, from any folder."""

import argparse

from kaczmarz_core import InputError

from .paths import SITE


def serve(arguments: argparse.Namespace) -> int:
    """Run Streamlit until it is stopped. It finds the theme beside app.py."""
    from streamlit.web import cli  # slow to import, and the subcommands do without it

    flags = {
        "server.address": "127.0.0.1",
        "server.headless": arguments.no_browser,
        "server.showEmailPrompt": False,
        "browser.gatherUsageStats": False,
    }
    if arguments.port is not None:
        if not 0 < arguments.port < 65_536:
            raise InputError(f"There is no port {arguments.port}. Choose one from 1024 to 65535.")
        flags["server.port"] = arguments.port
    options = [f"--{name}={value}" for name, value in flags.items()]
    cli.main(["run", str(SITE / "app.py"), *options], prog_name="streamlit", standalone_mode=False)
    return 0
