"""Equilibrium on the deformed or imperfect shape."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.errors import InstabilityError
from alphacr.fem import layout as at
from alphacr.fem import ties
from alphacr.fem.factor import Factor, definite_factor
from alphacr.fem.geometric import Geometric, Terms
from alphacr.fem.state import State, balance, end_forces

TOLERANCE = 1e-9
#: A step of this share of the displacements is rounding, and not worth taking.
_EXACT = 1e-10
_MOST_STEPS = 200
_PAST = "its loads are past the critical load (α_cr < 1)"


class Problem(NamedTuple):
    """One combination. With `moved` = 0 only the imperfection enters, under the first-order forces."""

    linear: State
    initial: Array | None
    moved: float

    @property
    def is_linear(self) -> bool:
        return not self.moved and self.initial is None


class _Iteration:
    def __init__(self, linear: State, terms: Terms, initial: Array | None, moved: float) -> None:
        self.system, self.terms = linear.system, terms
        order = at.FLEXURAL if terms.part == "flexural" else at.COMPLETE
        self.state = replace(linear, initial=initial, moved=moved, order=order)
        self.slack = linear.slack
        self.props = 0
        self._elastic: tuple[Array, Bools, Array, Array, Array] | None = None
        self.stiffen(linear, None)

    def stiffen(self, state: State, spent: Geometric | None) -> None:
        """Take the geometric stiffness of this state's forces."""
        self.geometric, initial = Geometric(state, self.terms, spent), self.state.initial
        self._imperfect = None if initial is None else self.geometric.imperfection_forces(initial)

    def move_to(self, q: Array, balanced: bool = True) -> None:
        """Take the forces at q, under the current geometric stiffness; the holds' too if `balanced`."""
        state, geometric, system, known = self.state, self.geometric, self.system, self._elastic
        if known is None or known[0] is not q or known[1] is not self.slack:
            motion = system.motion(q)
            (ends,), (trial,) = end_forces(system, state.factors[None], motion[None], self.slack[None])
            known = self._elastic = q, self.slack, motion, ends, trial
        motion, ends, trial = known[2:]
        if state.moved:
            ends = ends + geometric.element_forces(motion)
        if self._imperfect is not None:
            ends = ends + self._imperfect[0]
        self.state = replace(state, q=q, ends=ends, slack=self.slack, trial=trial)
        if balanced:
            self.balance()

    def balance(self) -> None:
        state = self.state
        more = self.geometric.other_forces(state.q) if state.moved else 0.0
        if self._imperfect is not None:
            more = more + self._imperfect[1]
        (self.unbalanced,), (holds,), (residual,) = balance(
            self.system, state.factors[None], state.q[None], state.ends[None], more
        )
        self.state = replace(state, holds=holds, residual=float(residual))

    def _factor(self, slack: Bools) -> Factor | None:
        system = self.system
        return definite_factor(system.assembler.matrix(system.stiffness(slack) + self.geometric.data()))

    def tangent(self) -> Factor:
        if not self.state.moved:
            return self.system.factor_without(self.slack)
        if factor := self._factor(self.slack):
            return factor
        self.props += 1
        for taut in self._taking_hold() if self.slack.any() else ():
            if taut.any() and (factor := self._factor(self.slack & ~taut)):
                self.slack = self.slack & ~taut
                return factor
        raise self.refusal(_PAST)

    def _taking_hold(self) -> Iterator[Bools]:
        """An unstable structure sways until slack ties take hold: as it leans, or to each side in turn."""
        system = self.system
        if self.state.initial is not None and self.props == 1:
            self.move_to(self.state.q)
            sway = -system.factor_without(self.slack).solve(self.unbalanced)
            stretch = system.tie_stretch @ (system.basis @ sway) * self.slack
            yield stretch > 1e-6 * np.abs(stretch).max()
        crosses = ties.idle_crosses(system, self.slack, self.state.trial)
        yield np.isin(np.arange(len(self.slack)), crosses[:, (self.props - 1) % 2])

    def proven(self, state: State) -> State:
        """The state, if it is stable without the ties that are taut but carry nothing."""
        out = ties.left_out(self.system, state.slack, state.trial)
        if state.moved and np.any(out & ~state.slack) and not self._factor(out):
            raise self.refusal(_PAST)
        return replace(state, slopes=self.geometric.slopes * self.geometric.weights[:, None, None])

    def refusal(self, cause: str) -> InstabilityError:
        name = self.state.name
        mend = "Look at its buckling mode, then stiffen or brace the structure there."
        return InstabilityError(f'"{name}" has no stable equilibrium: {cause}. {mend}', name)


def deformed(linear: State, terms: Terms, initial: Array | None = None, moved: float = 1.0) -> State:
    """Iterate forces, geometric stiffness and slack ties until they agree, and prove the result stable."""
    problem = _Iteration(linear, terms, initial, moved)
    system, factor = linear.system, problem.tangent()
    factored_for, stiffened_for, last_step, changes = linear.ends, linear.ends, np.inf, 0
    for iteration in range(_MOST_STEPS):
        before = problem.state
        if moved or iteration == 0 or problem.slack is not before.slack:
            problem.move_to(before.q)
        step = system.basis @ factor.solve(problem.unbalanced)
        # Only this residual has the geometric stiffness of its own forces. A solve brings the next to 0.
        residual = problem.state.residual
        if (
            not moved
            and iteration
            and last_step < np.inf
            and np.abs(step).max() <= _EXACT * np.abs(before.q).max()
        ):
            return problem.proven(before)
        q, size = before.q - step, np.abs(step).max(initial=0)
        reach = np.abs(q).max(initial=0)
        at_rounding = size >= last_step and (residual < 1e-7 or size < 1e-7 * reach)
        settled = size <= TOLERANCE * reach or at_rounding
        # The next geometric stiffness needs the holds' forces only where they act on a member's points.
        problem.move_to(q, settled or not moved or system.holds.on_points.nnz > 0)
        state = problem.state
        if not np.isfinite(size):
            break
        force = np.abs(state.ends).max(initial=0)
        # A tie at exactly zero force stays as it is.
        wrong = np.where(state.slack, state.trial, -state.trial) > 1e-8 * force
        if wrong.any():
            changes += 1
            if changes > 8:
                # Changing all at once can cycle; one at a time does not.
                wrong &= np.cumsum(wrong) == 1
            problem.slack = state.slack ^ wrong
        # Once the forces have stopped changing, the stiffness at hand is theirs.
        if moved and not (settled and np.abs(state.ends - stiffened_for).max(initial=0) <= 1e-8 * force):
            problem.stiffen(state, problem.geometric)
            stiffened_for = state.ends
        stale = moved and np.abs(state.ends - factored_for).max(initial=0) > 1e-7 * force
        if wrong.any() or (stale and (settled or size > 0.3 * last_step)):
            factor, factored_for = problem.tangent(), state.ends
        if settled and np.array_equal(problem.slack, state.slack):
            return problem.proven(state)
        last_step = np.inf if wrong.any() else size
    raise problem.refusal("the second-order iteration does not settle, as happens close to the critical load")
