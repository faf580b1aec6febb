"""Sway and bows as initial freedoms of a mesh's elements."""

from collections.abc import Sequence

import numpy as np

from alphacr.arrays import Array, Ints
from alphacr.design.runs import Runs, Span
from alphacr.design.sway_imperfection import sway_of
from alphacr.fem import layout as at
from alphacr.fem.mesh import Mesh
from alphacr.fem.state import State


def _freedoms(mesh: Mesh, moved: Array, slope: Array) -> Array:
    """From the movement `[element, end, XYZ]` of the axis and its derivative along x."""
    shape = np.zeros((len(mesh.left), at.SIZE))
    local = mesh.global_frames.transpose(0, 2, 1)
    shape[:, at.END_FREEDOMS[:, :3]] = moved @ local
    shape[:, at.END_FREEDOMS[:, [5, 4]]] = (slope @ local)[:, :, 1:]
    return shape


def _turns(freedoms: Array) -> Array:
    """How far the slopes along y and z change in each element."""
    return freedoms[:, [5, 9]] - freedoms[:, [3, 7]]


def sway_shape(mesh: Mesh, lean: Array) -> Array:
    """Every point moved by the horizontal vector `lean` per unit of its height."""
    height = mesh.xyz[mesh.left[:, None] + np.arange(2), 2] - mesh.xyz[:, 2].min()
    rise = np.repeat((np.diff(height) / mesh.length[:, None]), 2, axis=1)
    return _freedoms(mesh, height[..., None] * lean, rise[..., None] * lean)


class Bows:
    """A half sine wave on each span, of the amplitude and direction that its vector gives."""

    def __init__(self, mesh: Mesh, runs: Runs, bows: Sequence[tuple[Span, Array]]) -> None:
        self.count = len(bows)
        moved, slope = np.zeros((2, len(mesh.left), 2, 3))
        #: Each element's bow, or `count` for none.
        self.of_element: Ints = np.full(len(mesh.left), self.count)
        self._alternating = np.ones(self.count + 1)
        self._first_of_run = np.arange(self.count + 1)
        leaning = set(sway_of(runs).leaning)
        for index, (span, amplitude) in enumerate(bows):
            elements = np.concatenate([np.arange(*mesh.first_element[m : m + 2]) for m in span.run.members])
            member = mesh.element_member[elements, None]
            share = (
                runs.t(member, mesh.x[mesh.left[elements, None] + np.arange(2)]) - span.start
            ) / span.length
            inside = np.abs(share.mean(axis=1) - 0.5) < 0.5
            elements, share, sense = elements[inside], share[inside], runs.sense[member[inside]]
            wave, rate = np.sin(np.pi * share), np.pi * np.cos(np.pi * share)
            if span.held[0] != span.held[1] and not (span.run.upright and span.run in leaning):
                # A cantilever that no sway leans is half of a bow twice its length.
                free = share if span.held[0] else 1 - share
                wave, rate = (
                    2 - 2 * np.cos(np.pi * free / 2),
                    np.pi * np.sin(np.pi * free / 2) * (1 if span.held[0] else -1),
                )
            moved[elements], slope[elements] = (
                wave[..., None] * amplitude,
                (rate * sense / span.length)[..., None] * amplitude,
            )
            self.of_element[elements] = index
            if index and bows[index - 1][0].run is span.run:
                self._alternating[index] = -self._alternating[index - 1]
                self._first_of_run[index] = self._first_of_run[index - 1]
        self.shape = _freedoms(mesh, moved, slope)
        self._bowed = np.flatnonzero(self.of_element < self.count)
        turns = _turns(self.shape[self._bowed])
        self._curvature = turns / mesh.length[self._bowed, None]
        self._size = self._by_bow(turns)

    def _by_bow(self, turns: Array) -> Array:
        """Σ turn · curvature, over the elements of each bow."""
        return np.bincount(
            self.of_element[self._bowed], (turns * self._curvature).sum(axis=1), self.count + 1
        )

    def _bending(self, state: State) -> Array:
        """By bow: how far the loads bend its span its way, or 0 if they do not bend it."""
        along = self._by_bow(_turns(state.motion[self._bowed]))
        return np.where(np.abs(along) > 1e-6 * self._size, along, 0)

    def unfavourable(self, state: State) -> Array:
        """Each bow turned to the side to which the loads bend its span. Unbent spans alternate."""
        along = self._bending(state)
        return self.shape * np.where(along != 0, np.sign(along), self._alternating)[self.of_element, None]

    def alternating(self, state: State) -> Array:
        """By bow, its side: those of a run alternate, as it buckles, the way that the loads favour."""
        favoured = np.bincount(self._first_of_run, self._bending(state) * self._alternating)
        return self._alternating * np.where(favoured < 0, -1, 1)[self._first_of_run]
