"""Reconstruct a known picture from noisy rays, and see when to stop."""

import math
from collections.abc import Mapping
from dataclasses import replace
from time import perf_counter

import scipy.linalg as la

from .. import methods
from ..base.arrays import Array
from ..linalg.operator import Operator
from ..linalg.system import System
from ..matrices import gallery
from ..methods import steps
from ..problem import Problem
from ..result import Run
from ..running.solver import Job, specify

SAFETY = 1.02  # τ of the discrepancy principle
SWEEPS = 8  # through all rows, for a method that takes a fixed few at a time
STEPS = 200  # for the others
ROWS_BETWEEN_CLIPS = 64  # clipping x costs as much as a pass over A


def scanner(size: int, angles: int) -> Operator:
    """Return the matrix of a scan. Its Gram matrix would take longer to form than a run takes."""
    return Operator(gallery.tomography(size, angles), gram_bytes=0)


class Scan:
    """The measurements of one picture. Errors are against that picture, and not against A⁺b."""

    def __init__(self, A: Operator, picture: Array, noise: float, seed: int) -> None:
        truth = picture.ravel()
        clean = A.given @ truth
        self.picture, self.b = picture, Problem(A, clean, seed=seed, noise=noise).b
        self.noise_level = float(la.norm(self.b - clean) / (la.norm(self.b) or 1))
        system = System.of(A, self.b)
        self._system, self._seed = system.aimed_at(truth / system.unit), seed

    def start(self, name: str, parameters: Mapping[str, float], *, nonnegative: bool) -> Job:
        """Set up a run that is long enough to show the noise taking over."""
        method, m = methods.find(name), self._system.A.m
        rows = 1 if method.step.single_row else min(m, parameters.get("size", m))
        limit = max(STEPS, SWEEPS * math.ceil(m / rows)) // (1 if method.rule.blind else 4)
        spec = specify(name, parameters, 1e-12, max(STEPS, limit), self._seed)
        if nonnegative and can_be_constrained(name):
            spec = replace(spec, clip_every=math.ceil(ROWS_BETWEEN_CLIPS / rows))
        return Job(self._system, spec, perf_counter())

    def discrepancy_step(self, run: Run) -> int | None:
        """Return the first step whose residual is down to the size of the noise, if any."""
        reached = run.residuals <= SAFETY * self.noise_level
        return int(reached.argmax()) if self.noise_level and reached.any() else None

    @property
    def nbytes(self) -> int:
        """The memory held, apart from the matrix."""
        return self._system.nbytes + self.b.nbytes + self.picture.nbytes


def can_be_constrained(name: str) -> bool:
    """Say whether x may be clipped between a method's steps. It would break LSQR's recurrences."""
    return methods.find(name).step is not steps.krylov


def best_step(run: Run) -> int:
    """Return the step that is nearest the true picture."""
    assert run.rse is not None
    return int(run.rse.argmin())
