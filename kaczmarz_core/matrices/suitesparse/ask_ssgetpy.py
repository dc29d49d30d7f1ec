"""A script that prints ssgetpy's catalogue as JSON. Arguments: a folder, a time-out, a mirror.

It runs in a process of its own, because importing ssgetpy has side effects. The import goes to the
network with no time-out, trusts any reply, writes files under HOME, and opens a database connection
that only the importing thread can use.
"""

import importlib.util
import json
import os
import sqlite3
import sys
from pathlib import Path
from typing import Any

import requests


def configure(mirror: str) -> str:
    """Point ssgetpy at the mirror before it is imported. Return the collection's own URL."""
    package = importlib.util.find_spec("ssgetpy")
    assert package
    assert package.origin
    source = Path(package.origin).with_name("config.py")
    spec = importlib.util.spec_from_file_location("ssgetpy.config", source)
    assert spec
    assert spec.loader
    config: Any = importlib.util.module_from_spec(spec)
    sys.modules[spec.name] = config
    spec.loader.exec_module(config)
    if mirror:
        config.SS_INDEX_URL = config.SS_INDEX_URL.replace(config.SS_ROOT_URL, mirror)
    return str(config.SS_ROOT_URL)


def catalogue(seconds: float, mirror: str) -> dict[str, Any]:
    """Return every entry, with the paths of its files."""
    get = requests.get

    def checked_get(url: str) -> requests.Response:
        response = get(url, timeout=seconds)
        response.raise_for_status()
        count, _date, *lines = response.text.strip().splitlines()
        if int(count) != len(lines):
            raise ValueError
        return response

    requests.get = checked_get  # type: ignore[assignment]
    root = configure(mirror)
    import ssgetpy

    entries = [
        {
            "group": found.group,
            "name": found.name,
            "rows": found.rows,
            "columns": found.cols,
            "nonzeros": found.nnz,
            "field": found.dtype,
            "kind": found.kind,
            "paths": [found.url(form).removeprefix(f"{root}/") for form in ("MAT", "MM", "RB")],
        }
        for found in ssgetpy.search(limit=-1)
    ]
    return {"root": root, "entries": entries}


def main() -> None:
    """Print the catalogue, or else the cause of the failure."""
    folder, seconds, mirror = sys.argv[1:]
    os.environ["HOME"] = os.environ["APPDATA"] = folder
    try:
        reply = catalogue(float(seconds), mirror)
    except requests.HTTPError as error:
        status = "unknown" if error.response is None else error.response.status_code
        reply = {"error": f"the server answered with status {status}"}
    except requests.RequestException:
        reply = {"error": "the server cannot be reached, or the connection was lost"}
    except (OSError, sqlite3.OperationalError) as error:  # ssgetpy keeps a database in `folder`
        reply = {"unwritable": str(error)}
    except (ValueError, IndexError):
        reply = {"error": "the server sent the wrong file, or only a part of it"}
    json.dump(reply, sys.stdout)


if __name__ == "__main__":
    main()
