"""Many problems of equilibrium on one mesh: eight at a time where that pays, and on several cores."""

from collections.abc import Callable, Sequence

import numpy as np

from alphacr.errors import InstabilityError
from alphacr.fem import threads
from alphacr.fem.equilibrium import Problem, deformed
from alphacr.fem.geometric import Terms
from alphacr.fem.kernels.lanes import LANES
from alphacr.fem.state import State

#: With fewer problems, or fewer unknowns in all, the lanes save less than it takes to load their kernels.
_FEWEST_PROBLEMS, _FEWEST_UNKNOWNS = 3, 20_000


def _abreast(problems: Sequence[Problem], terms: Terms, task: str) -> dict[int, State | None]:
    system = problems[0].linear.system
    groups = [[i for i, p in enumerate(problems) if p.moved == moved and not p.is_linear] for moved in (0, 1)]
    groups = [g for g in groups if len(g) >= _FEWEST_PROBLEMS and len(g) * system.size >= _FEWEST_UNKNOWNS]
    if not groups or terms.part not in ("all", "flexural") or terms.normal is not None:
        return {}
    from alphacr.fem.abreast import settled
    from alphacr.fem.tangents import Layout

    if not Layout.fits(system):
        return {}
    layout = Layout(system)
    batches = [batch.tolist() for g in groups for batch in np.array_split(g, -(len(g) // -LANES))]
    found = threads.each(
        lambda batch: settled(layout, terms, [problems[i] for i in batch]), batches, 3 * system.size, task
    )
    return {i: state for pairs in zip(batches, found, strict=True) for i, state in zip(*pairs, strict=True)}


def solve_each(
    problems: Sequence[Problem],
    terms: Terms,
    task: str,
    unstable: Callable[[Problem, InstabilityError], State] | None = None,
) -> list[State]:
    """The first problem with no stable equilibrium raises, unless `unstable` gives a state in its place."""
    if not problems:
        return []

    def alone(problem: Problem) -> State | InstabilityError:
        try:
            return deformed(problem.linear, terms, problem.initial, problem.moved)
        except InstabilityError as error:
            if unstable is None:
                raise
            return error

    found = {i: p.linear for i, p in enumerate(problems) if p.is_linear}
    found |= {i: state for i, state in _abreast(problems, terms, task).items() if state}
    rest = [i for i in range(len(problems)) if i not in found]
    outcomes = threads.each(
        alone, [problems[i] for i in rest], problems[0].linear.system.size, task * bool(rest)
    )
    for i, outcome in zip(rest, outcomes, strict=True):
        found[i] = outcome if isinstance(outcome, State) else unstable(problems[i], outcome)  # type: ignore[misc]
    return [found[i] for i in range(len(problems))]
