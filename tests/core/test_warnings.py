"""Floating-point warnings fail a test, except those that Apple's BLAS gives for no reason."""

import platform
import sys
import warnings
from types import SimpleNamespace

import pytest

from tests import conftest


@pytest.mark.parametrize("host", [("darwin", "arm64"), ("darwin", "x86_64"), ("linux", "aarch64")])
@pytest.mark.parametrize("operation", ["matmul", "multiply"])
def test_only_matmul_on_apple_silicon_is_excused(host, operation, monkeypatch):
    def add(_, line):
        action, message, _ = line.split(":")
        warnings.filterwarnings(action, message, RuntimeWarning)

    with warnings.catch_warnings(record=True, action="always") as seen:
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", host[0])
            patch.setattr(platform, "machine", lambda: host[1])
            conftest.pytest_configure(SimpleNamespace(addinivalue_line=add))
        for flag in ("divide by zero", "overflow", "invalid value"):
            warnings.warn(f"{flag} encountered in {operation}", RuntimeWarning, stacklevel=1)
    assert len(seen) == (0 if (*host, operation) == ("darwin", "arm64", "matmul") else 3)
