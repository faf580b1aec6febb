"""The play of ties, for an analysis at rising load that cannot let them change as it goes.

A cross lets a frame sway until one of its ties takes hold. Let that tie push as well as pull, and leave out
the other. The frame then sways as far as it truly does once the tie is taut, and further while it is not.
So one such frame for each side encloses the true one.
"""

from dataclasses import replace

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.fem import ties
from alphacr.fem.rising import Rising
from alphacr.fem.state import State, balance, end_forces

#: The levels at which the ties are looked at, as shares of the highest.
_SHARES = np.linspace(0, 1, 101)


class Play:
    """Of one combination of `rising`, whose members reach their limits at `levels`."""

    def __init__(self, rising: Rising, combination: int, state: State, levels: Array) -> None:
        self.state, tried = state, np.append(levels, rising.top[combination] * _SHARES)
        gained = rising.axial_forces(combination, tried, state.system.ties)
        lost = np.maximum(-gained[:, 0], 0) + np.abs(gained[:, 1:]).sum(axis=1)
        force = np.maximum(state.trial, 0) + 1e-9 * np.abs(state.ends).max()
        loose, on_the_way = np.split(lost > tried[:, None] * force, [len(levels)])
        #: By member: whether a tie that braces may have lost its force at its level.
        self.past = loose.any(axis=1)
        #: Up to this level none has.
        self.sure = float(tried[len(levels) :][np.cumsum(on_the_way.any(axis=1)) == 0][-1])
        self._loose = loose.any(axis=0)
        # Where there is no sway, the bows decide.
        pulled = gained[: len(levels)].sum(axis=0)
        self._stretched = pulled[1] + 1e-6 * pulled[2:].sum(axis=0) > 0

    def swayed(self, side: int, left_out: Bools) -> tuple[State, Bools]:
        """The first-order state for a sway to the side 1 or -1, and the ties that are then left out.

        The other tie of a cross takes over from one that goes slack. A single tie keeps its force, but
        braces no more.
        """
        state = self.state
        slack = self._loose & (self._stretched != (side > 0))
        crosses = ties.idle_crosses(state.system, np.ones_like(slack), state.trial)
        other = np.arange(len(slack))
        other[crosses] = crosses[:, ::-1]
        crossed = other != np.arange(len(slack))
        taut = self._loose & ~slack | slack[other] & crossed
        return _solved(state, (state.slack | slack & crossed) & ~taut), (left_out | slack) & ~taut


def _solved(state: State, slack: Bools) -> State:
    """The first-order state in which all other ties act, also in compression."""
    if np.array_equal(slack, state.slack):
        return state
    system, factors, q = state.system, state.factors[None], state.q[None]
    ends, _ = end_forces(system, factors, system.motion(q), slack[None])
    q = q - system.basis @ system.factor_without(slack).solve(balance(system, factors, q, ends)[0][0])
    ends, trial = end_forces(system, factors, system.motion(q), slack[None])
    holds = balance(system, factors, q, ends)[1]
    return replace(state, q=q[0], ends=ends[0], holds=holds[0], slack=slack, trial=trial[0])
