"""Two hooks for the build: one adds the app's scripts, and one chooses the optional packages."""

import platform
import sys
import sysconfig
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.requirements import Requirement
from packaging.version import Version

OLDEST_GLIBC = Version("2.28")  # the wheels of h5py and Numba need this version or a later one


class CarrySite(BuildHookInterface):  # type: ignore[type-arg]
    """Put the app's scripts inside `kaczmarz_ui`, so that a wheel installs no top-level `pages`.

    An editable install is left alone: it uses the scripts where they are.
    """

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            for name in ("app.py", "pages", ".streamlit/config.toml"):
                build_data["force_include"][name] = f"kaczmarz_ui/site/{name}"


class FitTheSystem(MetadataHookInterface):
    """Leave out the optional packages that pip would try to compile on this system.

    When pip installs from a clone, it runs this build on the user's own system. So the build can
    look at the C library, which the markers in requirements.txt cannot do.
    """

    def update(self, metadata: dict[str, Any]) -> None:
        lacking = _without_wheels()
        metadata["dependencies"] = [
            line for line in metadata["dependencies"] if Requirement(line).name not in lacking
        ]


def _without_wheels() -> set[str]:
    """Return the optional packages whose newest release may have no wheel for this system."""
    if sysconfig.get_config_var("Py_GIL_DISABLED"):  # a free-threaded Python has its own wheels
        return {"h5py", "numba", "orjson"}
    if sys.platform == "linux":
        library, version = platform.libc_ver()
        if library != "glibc":  # Alpine has musl
            return {"numba"}
        if Version(version) < OLDEST_GLIBC:
            return {"h5py", "numba"}
    return set()
