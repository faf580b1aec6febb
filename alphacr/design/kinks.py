"""Runs that go on into each other at a slight angle, and so can bow as one: a cambered strut, or an arch."""

import math
from collections.abc import Iterator

import numpy as np

from alphacr.design.mode_imperfection import curve
from alphacr.design.runs import Run, Runs, Span
from alphacr.design.steel.imperfection_rules import bow_ratio
from alphacr.model.imperfections import Bow

#: From this angle on, a kink is a corner of the frame, which holds the runs that meet in it.
_CORNER = math.radians(9.9)


def _onward(runs: Runs, run: Run, node: int) -> Run | None:
    """The run of one span that continues this one in its plane, past an end that nothing else holds."""
    axes, point = runs.structure.axes, next(point for _, at, point in run.joints if at == node)
    _, across, up = axes[runs.keys.member[point]]
    if runs.release(point).min() == 0 or runs.propped(point, up) or runs.holders(run, node, up):
        return None
    for other in runs.others(run, node):
        found = runs.of_member[member := runs.keys.member[other]]
        leaving = [r.direction * (1 if node == r.foot else -1) for r in (run, found)]
        slight = -leaving[0] @ leaving[1] > math.cos(_CORNER) and abs(axes[member, 1] @ across) > 0.99
        joined = node in (found.foot, found.head) and runs.release(other).min() > 0
        if slight and joined and len(runs.spans(member, 2)) == 1:
            return found
    return None


def _chain(runs: Runs, first: Run) -> list[tuple[Run, bool]]:
    """The runs from one end to the other, each with whether it is passed from foot to head."""
    chain, seen = [(first, True)], {first}
    for ahead in (True, False):
        run, node = first, first.head if ahead else first.foot
        while (found := _onward(runs, run, node)) and found not in seen:
            seen.add(found)
            from_foot = node == found.foot
            chain.insert(len(chain) if ahead else 0, (found, from_foot == ahead))
            run, node = found, found.head if from_foot else found.foot
    return chain


def kinked_bows(runs: Runs, members: list[int]) -> Iterator[tuple[Span, Bow]]:
    """Bows of Table 5.1 along z over the chains that hold these members, each with a span that lies in it.

    An arch buckles in two half waves, so each of its halves has a bow.
    """
    structure, seen = runs.structure, set[Run]()
    for member in members:
        if runs.of_member[member] in seen or len(runs.spans(member, 2)) > 1:
            continue
        chain = _chain(runs, runs.of_member[member])
        seen.update(run for run, _ in chain)
        if len(chain) < 2:
            continue
        ordered = [
            m
            for run, forward in chain
            for m in sorted(
                run.members, key=lambda m: runs.t(m, structure.length[m] / 2), reverse=not forward
            )
        ]
        first, last = (run.direction * (1 if forward else -1) for run, forward in (chain[0], chain[-1]))
        along = np.cumsum(structure.length[ordered])
        half = 1 + int(np.argmin(np.abs(along[:-1] - along[-1] / 2)))
        arch = len(chain) > 2 and first @ last < math.cos(_CORNER)
        ratio = max(bow_ratio(curve(structure, m, "y"), plastic=True) for m in ordered if m in members)
        for part in (ordered[:half], ordered[half:]) if arch else (ordered,):
            names, e0 = [structure.member_names[m] for m in part], ratio * structure.length[part].sum()
            # Not a user's input, so the range that is plausible for one does not apply.
            bow = Bow.model_construct(members=tuple(names), axis="z", e0=float(e0))
            yield runs.spans(part[len(part) // 2], 2)[0], bow
