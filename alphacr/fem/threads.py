"""Combinations on several cores. The kernels release the GIL, so threads will do."""

import os
import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cache, partial
from typing import Any, TypeVar

from alphacr.progress import tracked

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
#: With fewer unknowns the time goes on Python, and threads only wait for each other.
_FEWEST_UNKNOWNS = 4_000
#: Each thread holds its own factor, so the unknowns in hand at one time bound the memory.
_MOST_UNKNOWNS = 1_500_000
_MOST_THREADS = 8


def available() -> int:
    """The cores that this process may use, or fewer if OMP_NUM_THREADS says so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return min(cores, max(int(asked), 1)) if asked.isdecimal() else cores


def idle() -> int:
    """How many more threads could help with one task. None, if it is itself one of several."""
    return min(available(), _MOST_THREADS) - 1 if threading.current_thread() is threading.main_thread() else 0


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def without_blas_threads() -> AbstractContextManager[Any]:
    """Between its calls, a threaded BLAS keeps cores busy with waiting that our threads could use."""
    return _libraries().limit(limits=1, user_api="blas")


def each(
    work: Callable[[_Item], _Result], items: Sequence[_Item], unknowns: int, task: str = ""
) -> list[_Result]:
    """`work` of each item, in order, or the error of the first that fails. A named `task` shows progress."""
    threads = min(available(), len(items), _MOST_THREADS, _MOST_UNKNOWNS // max(unknowns, 1))
    shown: Any = partial(tracked, task=task) if task else iter
    if threads < 2 or unknowns < _FEWEST_UNKNOWNS:
        return [work(item) for item in shown(items)]
    from concurrent.futures import ThreadPoolExecutor

    with without_blas_threads():
        pool = ThreadPoolExecutor(threads)
        try:
            return [future.result() for future in shown([pool.submit(work, item) for item in items])]
        finally:
            pool.shutdown(cancel_futures=True)
