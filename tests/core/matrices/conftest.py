from dataclasses import replace

import pytest

from kaczmarz_core.matrices.readers.binary import child


@pytest.fixture
def no_child(monkeypatch):
    """Parse MATLAB files and workbooks in this process, since a child takes a second to start."""
    run = child.run

    def run_here(reader, data, request):
        return run(reader, data, replace(request, trusted=True))

    monkeypatch.setattr(child, "run", run_here)
