"""Reconstruct a picture from its rays: in which order to take them, and when to stop."""

import math
from collections.abc import Mapping
from dataclasses import replace
from time import perf_counter
from typing import Self

import numpy as np

from .. import methods
from ..base.arrays import Array, Rows
from ..base.backend import norm
from ..base.once import computed_once
from ..base.seeds import Stream, generator
from ..linalg.bounded import Bounds
from ..linalg.operator import Operator
from ..linalg.system import System
from ..matrices.scanner import Scanner
from ..problem import Problem
from ..result import Run
from ..running.costs import steps_per_pass
from ..running.job import Job
from ..running.spec import specify

SAFETY = 1.02  # τ of the discrepancy principle
# The length of a run.
SWEEPS = 8  # through all rows, for a method that takes a fixed number of rows in a step
VIEW_SWEEPS = 20  # for a method that takes one view in a step
STEPS = 200  # for the other methods
ROWS_BETWEEN_CLIPS = 64  # clipping visits every pixel, which costs far more than a step on one ray
RESIDUALS_PER_PASS = 10  # how often the residual of a measured scan is computed
GOLDEN = (math.sqrt(5) - 1) / 2
POWER_STEPS = 15
BRIGHTEST = 0.02  # the share of a measured picture's pixels that may be whiter than white


def view_order(order: str, count: int, seed: int) -> Rows:
    """Return the views in the order that they are taken: natural, golden or shuffled."""
    if order == "golden":
        return (np.arange(count) * GOLDEN % 1).argsort().argsort()
    if order == "shuffled":
        return generator(seed, Stream.MATRIX).permutation(count)
    return np.arange(count)


class Rays:
    """A scanner's matrix, with its views in some order. Row i is cell `cells[i]` of a sinogram."""

    def __init__(self, scanner: Scanner, views: Rows) -> None:
        self.scanner, width = scanner, len(scanner.offsets)
        # The Gram matrix would take longer to form than a run takes.
        self.A = Operator(scanner.matrix(views), copy=False, gram_bytes=0)
        self.cells: Rows = (views[:, None] * width + np.arange(width)).ravel()
        _, firsts = np.unique(self.A.row_numbers // width, return_index=True)
        self.partition = tuple(firsts.tolist())

    @computed_once
    def cimmino_stretch(self) -> float:
        """The factor by which Cimmino's step could be lengthened without overshooting.

        That is 1/λ, for the largest eigenvalue λ of the mean of aᵢaᵢᵀ/‖aᵢ‖².
        """
        A, v = self.A, np.ones(self.A.n)
        for _ in range(POWER_STEPS):
            v = (A.matrix @ (v / norm(v)) / A.row_squares / A.m) @ A.matrix
        return float(1 / norm(v))

    @property
    def nbytes(self) -> int:
        """The memory held."""
        return self.A.nbytes + self.cells.nbytes


class Scan:
    """A sinogram to reconstruct. Errors are against the true picture, if that is known."""

    def __init__(
        self, rays: Rays, sinogram: Array, picture: Array | None = None, noise_level: float = 0
    ) -> None:
        self.rays, self.picture, self.noise_level = rays, picture, noise_level
        self.sinogram = sinogram.reshape(len(rays.scanner.angles), -1)
        system = System.of(rays.A, sinogram.ravel()[rays.cells])
        if picture is not None:
            system = system.aimed_at(picture.ravel() / system.unit, least_squares=False)
        self._system = system

    @classmethod
    def simulated(cls, rays: Rays, picture: Array, noise: float, seed: int) -> Self:
        """Scan a picture. A ray has the same noise in whatever order the views are taken."""
        clean = np.empty(len(rays.cells))
        clean[rays.cells] = rays.A.given @ picture.ravel()
        b = Problem(rays.A, clean, seed=seed, noise=noise).b
        return cls(rays, b, picture, float(norm(b - clean) / (norm(b) or 1)))

    def start(
        self, name: str, parameters: Mapping[str, float], seed: int = 0, *, nonnegative: bool
    ) -> Job:
        """Set up a run that is long enough to show how noise spoils the later iterates."""
        method, m = methods.find(name), self._system.A.m
        partition = self.rays.partition if method.blocks_are_views else ()
        if partition:
            limit, clip_every = VIEW_SWEEPS * len(partition), 1
        else:
            rows = 1 if method.step.single_row else min(m, parameters.get("size", m))
            sweeps = SWEEPS if method.rule.residual_free else SWEEPS // 4  # greedy steps cost more
            limit = max(STEPS, sweeps * math.ceil(m / rows))
            clip_every = math.ceil(ROWS_BETWEEN_CLIPS / rows)
        spec = specify(name, parameters, 1e-12, limit, seed)
        spec = replace(spec, partition=partition, watch=SAFETY * self.noise_level)
        if self.picture is None and method.rule.residual_free:  # a residual costs as much as a pass
            gap = max(1, steps_per_pass(self._system.A, spec) / RESIDUALS_PER_PASS)
            steps = (np.arange(limit / gap) * gap + 1e-6).astype(int)
            spec = replace(spec, residual_steps=tuple(steps.tolist()))
        system = self._system
        if nonnegative and method.step.clippable:
            system = replace(system, bounds=Bounds.nonnegative_every(clip_every))
        return Job(system, spec, perf_counter())

    def discrepancy_step(self, job: Job, run: Run) -> int | None:
        """Return the first step of a job's run whose residual is as small as the noise, if any."""
        return job.first_step_below(run) if self.noise_level else None

    def error(self, x: Array) -> float:
        """Return the RSE of x against the true picture, or without one ‖b − Ax‖/‖b‖."""
        if self.picture is not None:
            return float(norm(x - self.picture.ravel()) / (norm(self.picture.ravel()) or 1)) ** 2
        b = self.sinogram.ravel()[self.rays.cells]
        return float(norm(b - self.rays.A.given @ x) / (norm(b) or 1))

    def shades(self, x: Array) -> Array:
        """Return an iterate as a picture in which 1 is white.

        The units of a measured scan are unknown, so its picture is scaled by its brightest pixels.
        """
        white = np.quantile(x, 1 - BRIGHTEST) if self.picture is None else 1
        if white <= 0:
            white = abs(x).max() or 1
        return x.reshape(self.rays.scanner.size, -1) / white

    @property
    def nbytes(self) -> int:
        """The memory held, apart from the matrix."""
        return self._system.nbytes + self.sinogram.nbytes + 8 * self.rays.A.n
