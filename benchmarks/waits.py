"""What the cases of the class share: the lecturer, the log of waits, and the server's memory."""

import asyncio
import subprocess
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import kaczmarz_core as kc
from kaczmarz_core.linalg.operator import Operator

from .serving import Server
from .visitors import Visitor

KEY = "benchmark"
DRAG_PAUSE = 1 / 30


@dataclass
class Log:
    """The waits in seconds, and the last point of each FGBK curve with its (seed, η, p)."""

    waits: list[float] = field(default_factory=list)
    ends: list[tuple[tuple[int, float, float], Any]] = field(default_factory=list)
    faults: int = 0
    note: str = ""

    def keep(self, settings: tuple[int, float, float], frame: dict[str, Any]) -> None:
        """Keep a curve's end, to be checked later."""
        curve = frame.get("figures", {}).get("curves", {}).get("data", [None])[0]
        self.ends.append((settings, curve and (curve["x"][-1], curve["y"][-1])))

    def wrong(self) -> int:
        """Count the errors, and the curves that are not the library's."""
        A, runs = Operator(kc.gallery.bibd(16, 8)), {}
        problems = {seed: kc.Problem(A, seed=seed) for seed in {s[0] for s, _ in self.ends}}
        for seed, eta, p in {settings for settings, _ in self.ends}:
            run = problems[seed].solve("fgbk", eta=eta, p=p)
            assert run.rse is not None
            runs[seed, eta, p] = run.iterations, run.rse[-1]
        return self.faults + sum(not (e and np.allclose(e, runs[s], 1e-6, 0)) for s, e in self.ends)


def link_of(seed: int, eta: float, p: float) -> str:
    """Return the link of FGBK on the default matrix."""
    return f"seed={seed}&eta={eta}&p={p}"


async def new_lecturer(server: Server) -> Visitor:
    """Return a visitor who has given the key, and has seen the first figure."""
    lecturer = Visitor(server)
    await lecturer.request(f"/?key={KEY}")
    await lecturer.frame("")
    return lecturer


async def megabytes(server: Server) -> float:
    """Return the server's resident memory."""
    command = ["ps", "-o", "rss=", "-p", str(server.process.pid)]
    return int(await asyncio.to_thread(subprocess.check_output, command, text=True)) * 1024 / 1e6
