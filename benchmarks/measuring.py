"""Clocks, comparisons and the lines of the result."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np


@dataclass
class Row:
    """`value` is to be at least or at most `target`. A row without one is for information."""

    work: str
    value: float
    unit: str
    details: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self):
        return (self.at_least or 0) <= self.value <= (self.at_most or np.inf)

    def __str__(self):
        target = f"≥ {self.at_least}" if self.at_least else f"≤ {self.at_most}" if self.at_most else ""
        verdict = "" if not target else "met" if self.met else "MISSED"
        return f"{self.work:74}{self.value:8.2f} {self.unit:3}{target:7}{verdict}\n    {self.details}"


def in_turns(*runs, patience=3.0):
    """Of each run, which gives (seconds, answer), the quickest of up to ten rounds.

    The runs take turns, so that a busy spell of the machine slows them all. No round starts that would end
    after `patience` seconds.
    """
    start, found = time.perf_counter(), [run() for run in runs]
    round_ = time.perf_counter() - start
    for _ in range(9):
        if time.perf_counter() - start + round_ > patience:
            break
        found = [min(old, run(), key=lambda pair: pair[0]) for old, run in zip(found, runs, strict=True)]
    return found


def once(work):
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def clocked(work):
    return partial(once, work)


def timed(work, patience=3.0):
    return in_turns(clocked(work), patience=patience)[0]


def difference(ours, theirs, by_member=False):
    """The greatest difference in `[combination, member, end, force]`, over the greatest force or moment.

    `by_member` takes each member's own greatest, but no less than 1 % of the structure's.
    """
    found = []
    for kind in (slice(0, 3), slice(3, 6)):
        size, miss = (
            np.abs(a).max(axis=(0, 2, 3)) for a in (ours[..., kind], ours[..., kind] - theirs[..., kind])
        )
        found.append((miss / np.maximum(size, size.max() * (0.01 if by_member else 1))).max())
    return float(np.max(found))


def agree(miss, tolerance, what):
    """No time counts unless the answers are the same."""
    if not miss <= tolerance:
        raise SystemExit(f"{what}: the answers differ by {miss:.1e}, which is more than {tolerance:.0e}")
    return f"answers agree to {miss:.0e}"


def in_fresh_process(work, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()
