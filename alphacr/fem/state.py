"""One combination in equilibrium on one mesh."""

from dataclasses import dataclass

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.fem import layout as at
from alphacr.fem.system import SLACK, System


def _between_ends() -> Array:
    """From an element's end forces to the straight line between them, in the order of `State.fields`."""
    line, kinds = np.zeros((at.SIZE, 4, 4)), np.arange(4)
    line[[0, 10, 7, 3], :, kinds] = np.outer([-1, -1, 1, -1], 1 - at.GAUSS_4[0])
    line[[1, 12, 9, 5], :, kinds] = np.outer([1, 1, -1, 1], at.GAUSS_4[0])
    return line.reshape(at.SIZE, -1)


_BETWEEN_ENDS = _between_ends()


@dataclass(frozen=True, eq=False)
class State:
    """`ends` are the forces on the elements' ends, and `holds` the forces of supports and restraints.

    `trial` is the force that each tie would have if it could push. Equilibrium holds on the shape
    `initial + moved * motion`, as far as `order` and `slopes` say.
    """

    system: System
    name: str
    factors: Array
    q: Array
    ends: Array
    holds: Array
    slack: Bools
    trial: Array
    residual: float
    order: int = at.FIRST_ORDER
    moved: float = 0.0
    initial: Array | None = None
    slopes: Array | None = None

    @property
    def motion(self) -> Array:
        return self.system.motion(self.q)

    def fields(self) -> Array:
        """N, Mx, My, Mz about the shear centre, at the four Gauss points of each element."""
        in_span = (self.factors @ self.system.loads.in_span).reshape(-1, 4, 4)
        return in_span + (self.ends @ _BETWEEN_ENDS).reshape(-1, 4, 4)


def end_forces(system: System, factors: Array, motion: Array, slack: Bools) -> tuple[Array, Array]:
    """First-order end forces and the ties' trial forces, for each row of `factors`."""
    ends = system.elastic_forces(motion)
    ends -= (factors @ system.loads.on_elements).reshape(motion.shape)
    if not len(system.ties):
        return ends, np.zeros(slack.shape)
    trial = (ends[:, system.ties, 1] - ends[:, system.ties, 0]) / 2
    ends[:, system.ties, :2] += ((1 - SLACK) * slack * trial)[..., None] * [1, -1]
    return ends, trial


def balance(
    system: System, factors: Array, q: Array, ends: Array, more: Array | float = 0.0
) -> tuple[Array, ...]:
    """For each row: the unknowns' out-of-balance forces, the forces of the holds, and the residual.

    `more` is what links and chords resist. The residual is the largest out-of-balance force over
    the largest force that acts.
    """
    holds, loads = system.holds, system.loads
    forces = np.zeros((len(q), len(holds.kind)))
    applied = factors @ loads.on_nodes
    size = np.maximum(_largest(ends.reshape(len(q), -1)), _largest(applied))
    left = ends.reshape(len(q), -1) @ system.kinematics.elements
    left -= applied
    if np.any(more):
        left += more
    if len(holds.springs):
        springs = system.maps["springs"][1]
        stretch = springs.each(q) - (factors @ loads.settlements)[:, holds.springs]
        forces[:, holds.springs] = -holds.stiffness[holds.springs] * stretch
        left -= forces[:, holds.springs] @ springs
    forces[:, holds.rigid] = left @ system.particular
    unbalanced = left @ system.basis
    # A structure that follows a settlement or a temperature freely has no forces to compare with.
    free = 1e-6 * system.stiffest * _largest(q)
    return unbalanced, forces, _largest(unbalanced) / np.maximum(np.maximum(size, free), 1e-300)


def _largest(rows: Array) -> Array:
    """The greatest magnitude in each row, without a copy of them all."""
    return np.maximum(rows.max(axis=1, initial=0), -rows.min(axis=1, initial=0)) + 0.0
