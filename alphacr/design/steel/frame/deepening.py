"""Which buckling problems of a large model are worth solving.

Every combination starts with proven lower bounds on its critical loads, and so each member with an
upper bound on its utilisation. A problem is solved where that bound decides a verdict; and, while
spare work is left, where it may overstate the governing result of the member's group.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from heapq import heappop, heappush
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from alphacr.arrays import Array, Bools
from alphacr.design.steel.member import InPlaneLimit, choose_method, stability
from alphacr.fem.geometric import Part
from alphacr.fem.ownership.results import SOURCES
from alphacr.fem.ownership.screening import Screened
from alphacr.progress import tracked

if TYPE_CHECKING:
    from alphacr.design.steel.frame.critical import CriticalLoads

_MOST_MODES = 400
#: A bound will do if it overstates its group's utilisation by less than this, or leaves it harmless.
_CLOSE_ENOUGH, _HARMLESS = 0.02, 0.3
#: The work, counted in modes, that may go into sharpening results whose verdict is known already.
_SPARE_WORK = 700
#: The further work for verdicts, after which a member fails on its bound: less, once another fails anyway.
_VERDICT_WORK, _AFTER_A_FAILURE = 12_000, 1_200
_OVERHEAD = 8
#: So many combinations share a mesh and its refinement.
_TOGETHER = 8


class Job(NamedTuple):
    part: Part
    row: int
    #: The bars' own problems, and not the whole model's.
    local: bool


class BranchAndBound:
    def __init__(self, loads: "CriticalLoads", search: Screened, limits: Mapping[int, InPlaneLimit]) -> None:
        self.loads, self.search, self.limits, self.rows = loads, search, limits, loads.route.rows
        members = loads.structure.members
        self.group = {m: members[m].group or m for m, wanted in loads.needs.items() if wanted}
        #: By group: a utilisation that some member reaches whatever the modes still to be found.
        self.reached: dict[str | int, float] = defaultdict(float)
        beams = sum(members[m].type == "beam" and not search.apart[m] for m in self.group)
        self.first_modes = min(max(beams // 3, 6), 32)
        self.spare = min(_SPARE_WORK, 200 + 4 * len(search.solver.names))

    def run(self) -> None:
        # By member whose result is still in doubt: its utilisation when that was last worked out.
        pending, width = dict.fromkeys(self.group, np.inf), 1
        parts = {SOURCES[name][0] for m in pending for name in self.loads.needs[m]}
        while pending:
            for part in sorted(parts):
                self.search.bound(part)
            self.loads.known.clear()
            doubts = self._doubts(pending, width)
            self._solve(doubts)
            pending = {m: upper for m, upper in pending.items() if doubts and upper > self._enough(m)}
            pending = pending if self.spare > -self._credit else {}
            parts, width = {job.part for job in doubts}, min(2 * width, 16)
        for part in sorted(parts):
            self.search.bound(part)
        self.loads.known.clear()

    @property
    def _credit(self) -> int:
        return _AFTER_A_FAILURE if max(self.reached.values(), default=0) > 1 else _VERDICT_WORK

    def _solve(self, doubts: Mapping[Job, float]) -> None:
        """The greatest doubts that the work allows. Those of one part are solved side by side."""
        local, counts = [], defaultdict[Part, dict[int, int]](dict)
        for job in sorted(doubts, key=lambda job: -doubts[job]):
            if self.spare <= (-self._credit if doubts[job] > 1 else 0):
                continue
            self.spare -= _OVERHEAD
            if job.local:
                local.append(job)
            else:
                count = min(max(5 * self.search.depth(job.part, job.row) // 2, self.first_modes), _MOST_MODES)
                counts[job.part][job.row] = count
                self.spare -= count
        steps = [partial(self.search.settle, job.part, job.row) for job in local]
        for part, by_row in counts.items():
            jobs = list(by_row.items())
            steps += [
                partial(self.search.deepen, part, dict(jobs[first : first + _TOGETHER]))
                for first in range(0, len(jobs), _TOGETHER)
            ]
        for step in tracked(steps, "Critical loads"):
            step()

    def _utilisation(self, m: int, *hopeful: Part) -> Array:
        found = stability(self.loads.members[m], self.loads.values(m, hopeful), self.limits.get(m))
        # A bound so low that an equation breaks down is a doubt like any other.
        return np.where(np.isnan(found.utilisation), 1e9 * found.bounded, np.minimum(found.utilisation, 1e9))

    def _enough(self, m: int) -> float:
        return min(max(self.reached[self.group[m]] + _CLOSE_ENOUGH, _HARMLESS), 1) if self.spare > 0 else 1

    def _twist_matters(self, m: int) -> bool:
        """Otherwise the solver's N_cr,z, which includes the modes with twist, stands in for N_cr,T."""
        return "N_cr_z" not in self.loads.needs[m] or choose_method(self.loads.members[m]).chosen == "annex_A"

    def _open_parts(self, m: int) -> dict[Part, Bools]:
        """The parts in which a member has only a bound, by state."""
        found: dict[Part, Bools] = {}
        for name, cases in self.loads.needs[m].items():
            part, bounded = SOURCES[name][0], (self.loads.load(name)[1][:, m] & cases)[self.rows]
            if bounded.any() and (name != "N_cr_T" or self._twist_matters(m)):
                found[part] = found.get(part, False) | bounded
        return found

    def _worst_first(
        self, pending: dict[int, float], wanted: Callable[[int], bool]
    ) -> Iterator[tuple[int, Array]]:
        """Members with their utilisations by state. An old one is an upper bound until its turn comes."""
        queue, renewed = sorted((-upper, m) for m, upper in pending.items()), dict[int, Array]()
        while queue:
            if not wanted(m := heappop(queue)[1]):
                continue
            if m in renewed:
                yield m, renewed.pop(m)
            else:
                renewed[m] = self._utilisation(m)
                pending[m] = renewed[m].max()
                heappush(queue, (-pending[m], m))

    def _doubts(self, pending: dict[int, float], width: int) -> dict[Job, float]:
        """The jobs that the worst members of each group ask for. Above 1, a job may change a verdict."""
        doubts: dict[Job, float] = {}
        asking: dict[str | int, int] = defaultdict(int)
        for m, upper in self._worst_first(
            pending, lambda m: pending[m] > self._enough(m) and asking[self.group[m]] < 2 * width
        ):
            group, parts = self.group[m], self._open_parts(m)
            lower = self._utilisation(m, *parts).max() if parts else upper.max()
            self.reached[group] = max(self.reached[group], lower)
            # A member that fails whatever its modes are is only worth the spare work.
            enough = self._enough(m) if lower <= 1 else lower + _CLOSE_ENOUGH if self.spare > 0 else np.inf
            jobs = self._jobs(m, parts, upper, enough, width)
            asking[group] += bool(jobs)
            for job, utilisation in jobs:
                doubts[job] = max(doubts.get(job, 0), utilisation if lower <= 1 else 1)
        return doubts

    def _jobs(
        self, m: int, parts: Mapping[Part, Bools], upper: Array, enough: float, width: int
    ) -> list[tuple[Job, float]]:
        doubtful = np.flatnonzero(upper > enough)
        relieved = (
            {part: self._utilisation(m, part) for part in parts} if len(doubtful) and len(parts) > 1 else {}
        )
        jobs = []
        for state in doubtful[np.argsort(-upper[doubtful])].tolist():
            row = int(self.rows[state])
            if possible := [
                job for part, cases in parts.items() if cases[state] and (job := self._job(m, part, row))
            ]:
                best = min(possible, key=lambda job: relieved[job.part][state] if relieved else 0)
                jobs.append((best, upper[state]))
            if len(jobs) == width:
                break
        return jobs

    def _job(self, m: int, part: Part, row: int) -> Job | None:
        """What would tell more of a member's bound."""
        search, most = self.search, _MOST_MODES
        if search.is_bar(m, part, row):
            if not search.is_settled(part, row):
                return Job(part, row, True)
            # What is left is how far the other members' forces help the bar's nodes to give way.
            most *= part != "bending"
        return Job(part, row, False) if search.depth(part, row) < most else None
