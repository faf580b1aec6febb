"""Block Lanczos with thick restarts, for the greatest eigenvalues of a symmetric operator.

A hall's equal frames give clusters of equal eigenvalues. One vector at a time finds them one by one;
a block finds them together, and its solves share their pass through the factor.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from alphacr.arrays import Array
from alphacr.fem.blocks import inner, mixed, take_out
from alphacr.fem.kernels.lanes import LANES, aligned

_ROUNDING = 3e-16
#: The basis may lose this much of its orthogonality, times the ratio of the operator's size to a residual's.
_DRIFT = 1e-8
#: With more rows, the memory of a long basis counts for more than a further restart.
_LARGE = 50_000


@dataclass(frozen=True, eq=False)
class Ritz:
    """Estimates in falling order. Each lies within its `residual` of an eigenvalue."""

    values: Array
    residuals: Array
    weights: Array
    #: The estimated vectors are `basis` @ `weights`, until the iteration goes on.
    basis: Array


def _orthonormal(
    block: Array, gram: Array, basis: Array, scale: float, random: np.random.Generator, out: Array
) -> None:
    """Vectors that span `block`, which is orthogonal to `basis`. Fresh ones replace what has vanished."""
    size, turn = np.linalg.eigh(gram)
    lost = size <= max(1e-22 * scale**2, 1e-14 * size[-1])
    mixed(block, turn / np.sqrt(np.where(lost, np.inf, size)), out)
    if lost.any():
        out[0][:, lost] = random.standard_normal((out.shape[1], int(lost.sum())))
    for _ in range(2 if lost.any() else 1 if size[0] < 1e-4 * size[-1] else 0):
        block[:] = out
        take_out(block, basis, inner(basis, block))
        mixed(block, np.linalg.inv(np.linalg.cholesky(inner(block, block))).T, out)


def iterate(
    apply: Callable[[Array, Array], None], block: Array, count: int, random: np.random.Generator
) -> Iterator[Ritz]:
    """Ever better estimates of the `count` greatest pairs. The first may have fewer than that.

    `apply` fills its second block from its first. `block` is the start, and is overwritten.
    """
    size, kept = block.shape[1], -(-count // LANES) + 1
    room = min(kept + max(2 * kept, 6 if size < _LARGE else 4), size // LANES - 1)
    basis, projected = aligned(room, size), np.zeros((LANES * room, LANES * room))
    gram = inner(block, block)
    used, recent, scale, drift, cleansing = 0, 0, 0.0, _ROUNDING, 0
    while True:
        _orthonormal(block, gram, basis[:used], scale, random, basis[used : used + 1])
        apply(basis[used : used + 1], block)
        new, used = slice(LANES * used, LANES * (used + 1)), used + 1
        # Only rounding leaves anything along the earlier blocks.
        near = inner(basis[recent:used], block)
        take_out(block, basis[recent:used], near)
        projected[new, LANES * recent : new.stop], gram = near.T, inner(block, block)
        scale, recent, full = max(scale, float(np.linalg.norm(near, 2))), used - 1, used == room
        # Each step magnifies that by about this much. Two clean blocks in a row end it (Simon, 1984).
        growth = 3 * scale / np.sqrt(max(np.linalg.eigvalsh(gram)[0], 1e-32 * scale**2, 1e-300)) + 1
        drift *= growth
        if drift * growth > _DRIFT or used >= room - 1:
            cleansing = cleansing or 2
        if cleansing:
            take_out(block, basis[:used], inner(basis[:used], block))
            gram, cleansing = inner(block, block), cleansing - 1
            drift = drift if cleansing else _ROUNDING
        if full or used == 3 or (used > kept and used % (1 + count // 12) == 0):
            values, weights = (
                found[..., ::-1] for found in np.linalg.eigh(projected[: new.stop, : new.stop])
            )
            residuals = np.sqrt(np.abs((weights[new] * (gram @ weights[new])).sum(axis=0)))
            yield Ritz(values, residuals, weights, basis[:used])
        if full:
            kept = min(kept, room - 2)
            basis[:kept], used, recent = mixed(basis, weights[:, : LANES * kept]), kept, 0
            projected[:] = 0
            projected[: LANES * kept, : LANES * kept] = np.diag(values[: LANES * kept])
