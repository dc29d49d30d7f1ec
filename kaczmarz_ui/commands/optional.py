"""Install each optional package that is missing, if it has a wheel for this system.

requirements.txt asks for these packages only where a wheel is known to exist. `make run` then
runs this module, which also finds wheels that were published later. It never compiles a package.
"""

import subprocess
import sys
from importlib.util import find_spec

# Each package, its oldest usable version, and what changes without it.
OPTIONAL = {
    "h5py": ("3.11", "MATLAB files saved with -v7.3 cannot be read"),
    "numba": ("0.61", "methods that take one row at a time run more slowly"),
    "orjson": ("3.10", "figures reach the browser a little more slowly"),
}


def install_missing() -> None:
    """Try to install each missing package. If that fails, say what will not work."""
    pip = [sys.executable, "-P", "-m", "pip", "install", "--only-binary", ":all:"]
    for name, (oldest, loss) in OPTIONAL.items():
        if find_spec(name):
            continue
        done = subprocess.run(
            [*pip, f"{name}>={oldest}"], stdin=subprocess.DEVNULL, capture_output=True
        )
        if done.returncode:
            print(
                f"pip could not install a wheel of {name} here, so {loss}. Everything else works."
            )


if __name__ == "__main__":
    install_missing()
