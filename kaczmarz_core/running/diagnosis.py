"""Work out why a run did not converge, and what could help. This module holds no words."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_UP, Context

from ..base.arrays import Array
from ..base.once import computed_once
from ..ending import Advice, Trend
from ..linalg.least_squares import distance_from_least_squares
from ..linalg.system import System
from ..methods.refusals import refusal
from ..result import Status
from .spec import ROUNDING_RESIDUAL, Spec

ROUNDING_RSE = 1e-26
SAME_POINT, NEAR = 1e-6, 0.1  # relative distances from a least-squares solution


@dataclass(frozen=True)
class Diagnosis:
    """Takes the state in which a run stopped, and offers its `trend` and its `advice`."""

    system: System
    spec: Spec
    status: Status
    steps: int
    x: Callable[[], Array]  # returns the last iterate, in the system's units
    reached: float  # the last RSE or, without a target, the last relative residual
    seen: Trend | None  # what the curve shows; known only at the iteration limit

    @property
    def trend(self) -> Trend | None:
        """The trend of the curve, corrected by what theory says about the method."""
        return Trend.SLOW if self.seen is Trend.LEVEL and self._must_converge else self.seen

    def advice(self) -> list[Advice]:
        """Return the causes and remedies, in the order in which to tell them."""
        if self.status is Status.RUNNING:
            return []
        advice = []
        if self.status is Status.CANCELLED:
            advice = [Advice.START_AGAIN]
        elif self.status is not Status.CONVERGED:
            advice = self._after_failure()
        expects_least_norm = self.system.least_squares and self.system.plain
        if self.spec.method.step.limit and self.steps and expects_least_norm and not self._growing:
            advice.append(Advice.OTHER_LIMIT)
        return advice

    @computed_once
    def distance(self) -> float:
        """‖x − A⁺b‖/‖x‖, or infinity if the system is not known to be inconsistent."""
        return distance_from_least_squares(self.system, self.x())

    @property
    def distance_bound(self) -> float:
        """The distance, rounded up to one digit."""
        return float(Context(prec=1, rounding=ROUND_UP).create_decimal_from_float(self.distance))

    @property
    def _growing(self) -> bool:
        return self.seen is Trend.GROWING or self.status is Status.DIVERGED

    @property
    def _falling(self) -> bool:
        """Whether more steps are the first thing to try."""
        return self.status is Status.MAX_ITER and self.seen in {Trend.FALLING, None}

    @property
    def _at_rounding_level(self) -> bool:
        return self.reached < (ROUNDING_RESIDUAL if self.system.target is None else ROUNDING_RSE)

    @property
    def _may_leave_rows_out(self) -> bool:
        method = self.spec.method
        return not method.built_in or method.rule.trusted_share(self.spec.parameters) < 1

    @property
    def _must_converge(self) -> bool:
        """Whether theory says that the run reaches its goal, however level its curve looks."""
        system, step = self.system, self.spec.method.step
        if self._at_rounding_level or self._may_leave_rows_out:
            return False
        if step.limit or not system.least_squares:
            return False
        if system.A.damp:
            return True
        if system.target is None or system.bounds:
            return False
        return system.target_residual is None or not step.if_inconsistent

    @property
    def _blocks_amplify(self) -> bool:
        """Whether the error grows, under a step whose sweeps are known to be able to do that."""
        several_blocks = "size" in self.spec.parameters and self.spec.sweep(self.system.A.m) > 1
        return self._growing and several_blocks and bool(self.spec.method.step.if_growing)

    def _after_failure(self) -> list[Advice]:
        system, spec = self.system, self.spec
        if self._at_rounding_level:
            return [Advice.AT_ROUNDING_LEVEL]
        if self.status is Status.NO_ROWS:
            if system.A.m < system.A.given.shape[0]:
                return [Advice.EMPTY_SELECTION, Advice.ZERO_ROWS_IGNORED]
            return [Advice.EMPTY_SELECTION]
        if system.A.damp:
            return self._with_damping()
        if system.bounds:
            return self._with_bounds()
        inconsistent = system.least_squares and system.target_residual is not None
        if self._blocks_amplify:
            if inconsistent:
                return [Advice.AMPLIFIES, Advice.ALSO_INCONSISTENT]
            return [Advice.AMPLIFIES]
        trusted = spec.method.rule.trusted_share(spec.parameters)
        if trusted < 1 and trusted * system.A.m < 2 * system.A.n and not inconsistent:
            return [Advice.TOO_FEW_ROWS]
        if system.target is None:
            return self._from_the_residual()
        if not system.least_squares:
            return self._against_the_true_x()
        if inconsistent and spec.method.step.if_inconsistent:
            return [Advice.INCONSISTENT, Advice.USE_LEAST_SQUARES]
        return self._without_a_known_cause()

    def _without_a_known_cause(self) -> list[Advice]:
        step = self.spec.method.step
        if self._falling:
            return [Advice.GO_ON]
        if self.status is Status.STALLED and self._may_leave_rows_out:
            return [Advice.SELECTED_ROWS_SATISFIED]
        if self.status is Status.STALLED and not step.limit:
            return [Advice.STALLED_BY_ROUNDING]
        if self.seen is Trend.LEVEL and step.if_level:
            return [Advice.SLOW_BY_DESIGN]
        may_never_arrive = self._may_leave_rows_out or step.limit
        cause = Advice.NO_PROGRESS if may_never_arrive else Advice.SLOW_METHOD
        return [cause, Advice.TRY_ANOTHER_METHOD if self.spec.method.baseline else Advice.TRY_LSQR]

    def _with_damping(self) -> list[Advice]:
        if not self.system.least_squares:
            return [Advice.DAMPING_MISSES_TRUTH]
        if self._falling or self.status is Status.STALLED:
            return self._without_a_known_cause()
        if self._may_leave_rows_out:
            return [Advice.ROWS_LEFT_OUT_OR_SLOW_DAMPING]
        return [Advice.SLOW_DAMPING]

    def _with_bounds(self) -> list[Advice]:
        """Clipped steps look for any solution within the bounds. They do not find a best fit."""
        system, target = self.system, self.system.target
        assert system.bounds
        if target is not None and (system.bounds.clip(target) != target).any():
            return [Advice.TRUTH_OUT_OF_BOUNDS]
        if system.target_residual is not None and not system.least_squares:
            return self._against_the_true_x()
        if system.target_residual is not None:
            if refusal(self.spec.method, damped=True, bounded=True):
                return [Advice.INCONSISTENT_IN_BOUNDS, Advice.ADD_DAMPING_TO_ANOTHER_METHOD]
            return [Advice.INCONSISTENT_IN_BOUNDS, Advice.ADD_DAMPING]
        if self._falling:
            return [Advice.GO_ON]
        if self._blocks_amplify:
            return [Advice.AMPLIFIES_IN_BOUNDS]
        if target is None:
            return [Advice.INCONSISTENT_IN_BOUNDS_OR_SLOW]
        return [Advice.MANY_SOLUTIONS_IN_BOUNDS]

    def _from_the_residual(self) -> list[Advice]:
        """Advise without x*. A level residual can mean an inconsistent system or a slow method."""
        finds_least_squares = not self.spec.method.step.if_inconsistent
        if finds_least_squares or not (self._falling or self._growing):
            if self.distance < SAME_POINT:
                return [Advice.AT_LEAST_SQUARES]
            if self.distance < NEAR:
                return [Advice.NEAR_LEAST_SQUARES]
        if self._falling or (self.status is Status.STALLED and self._may_leave_rows_out):
            return self._without_a_known_cause()
        if self._growing:
            return [Advice.INCONSISTENT_IF_GROWING, Advice.USE_LEAST_SQUARES]
        if self.spec.method.baseline:
            return [Advice.INCONSISTENT_OR_ILL_CONDITIONED]
        if self.status is Status.STALLED:
            return [Advice.PROBABLY_INCONSISTENT, Advice.USE_LEAST_SQUARES]
        if finds_least_squares:
            return [Advice.INCONSISTENT_OR_SLOW, Advice.MAY_BE_FAR, Advice.TRY_LSQR]
        return [Advice.INCONSISTENT_OR_SLOW, Advice.TRY_LSQR]

    def _against_the_true_x(self) -> list[Advice]:
        """Advise a run whose error is measured against the x that made b."""
        system, method = self.system, self.spec.method
        if system.target_residual is not None:
            if method.rule.trust is None:
                return [Advice.WRONG_DATA]
            if self._falling:
                return [Advice.RAISE_LIMIT, Advice.WRONG_DATA_TRUSTED]
            return [Advice.WRONG_DATA_TRUSTED]
        if method.step.shrinks:
            return [Advice.GO_ON if self._falling else Advice.WRONG_SHRINKAGE]
        if system.A.m < system.A.n:
            return [Advice.MANY_SOLUTIONS]
        return [Advice.GO_ON if self._falling else Advice.MANY_SOLUTIONS_OR_SLOW]
