"""What N gains beyond its proportion to the load, as an extra load on the slopes."""

import numpy as np

from alphacr.arrays import Array, Bools, Ints
from alphacr.fem.kernels import limits as col
from alphacr.fem.rising import Rising


class ExtraLoads:
    """One for each of `states`, which are searches in the order of their combinations.

    `caused` is what each causes to first order, and `start` its part in the basis of `rising`.
    """

    def __init__(self, rising: Rising, states: Array, before: "ExtraLoads | None") -> None:
        flexibility, slopes = rising.flexibility, rising.flexibility.of_slopes
        combination, level = states[:, col.COMBINATION].astype(int), states[:, col.LEVEL, None]
        parts = [(c, slice(*np.searchsorted(combination, [c, c + 1]))) for c in np.unique(combination)]
        sizes = np.hstack([level, states[:, col.SIDES + 1 :]])
        amplified = 1 / (1 + level * rising.softening[combination])
        amounts = level * amplified * np.einsum("sj,sjk->sk", sizes, rising.start[combination])

        start, caused = np.zeros(amounts.shape), np.zeros((len(states), flexibility.width))
        if before:
            extra = states[:, col.EXTRA].astype(int)
            grown = np.where(extra[:, None] < 0, 0, (level / states[:, col.EXTRA_AT, None]) ** 3)
            start, caused = grown * before.start[extra], grown * before.caused[extra]
        in_basis, response = amounts + start * (amplified - 1), caused[:, : flexibility.of_N.stop].copy()
        for c, own in parts:
            response[own] += in_basis[own] @ rising.caused[c, :, : response.shape[1]]
            response[own, slopes] += sizes[own] @ rising.shapes[c]

        gained = flexibility.slopes.weights_of_N.each(response[:, flexibility.of_N])
        tension = level * rising.tension[combination]
        more = np.vstack([gained[own] @ rising.squares[c].T for c, own in parts])
        #: By set of bows: whether the gain turns tension into compression, or the other way round.
        self.reverses: Bools = (tension * (tension + more) <= 0) & (more != 0)
        forces = np.negative(gained, out=gained)
        forces *= response[:, slopes]
        self.caused: Array = rising.respond(combination, forces)
        self.start: Array = np.vstack([forces[own] @ rising.caused[c, :, slopes].T for c, own in parts])
        moved = np.linalg.norm((self.start - start) * amplified, axis=1)
        #: By what share each changes the second-order response.
        self.change = moved / np.maximum(np.linalg.norm(amounts, axis=1), 1e-300)
        #: The share of that change which is taken.
        self.taken: Array = np.ones(len(states))
        self._step: Array = self.caused[:, slopes] - caused[:, slopes]
        if before and len(late := np.flatnonzero(states[:, col.ROUNDS] >= 2)):
            self.taken[late] = before._damping(extra[late], self._step[late])
            self.start += (1 - self.taken[:, None]) * (start - self.start)
            self.caused += (1 - self.taken[:, None]) * (caused - self.caused)

    def _damping(self, rows: Ints, step: Array) -> Array:
        """Aitken's factor for the step after that of these rows. Added tension makes the steps alternate."""
        turn = self._step[rows] - step
        along, size = (np.einsum("sj,sj->s", turn, other) for other in (self._step[rows], turn))
        factor = self.taken[rows] * along / np.maximum(size, 1e-300)
        return np.where(factor > 0, np.clip(factor, 0.05, 1), 1)
