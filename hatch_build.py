"""Carry the app's scripts inside `kaczmarz_ui`, so that a wheel installs no top-level `pages`."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CarrySite(BuildHookInterface):  # type: ignore[type-arg]
    """An editable install is left alone: it uses the scripts where they are."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            for name in ("app.py", "pages", ".streamlit/config.toml"):
                build_data["force_include"][name] = f"kaczmarz_ui/site/{name}"
