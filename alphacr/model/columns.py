"""Many members or loads read key by key, with no Python statement run for each of them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import compress, count
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np

from alphacr.arrays import Ints

_Value = TypeVar("_Value", bound=Hashable)


class Columns:
    """`Columns(members)["section"]` goes through their sections, and several keys give tuples."""

    def __init__(self, entries: Iterable[Any]) -> None:
        self._entries = list(map(vars, entries))
        self._given: dict[str, list[tuple[int, Any]]] = {}

    def __getitem__(self, keys: str | tuple[str, ...]) -> Iterator[Any]:
        return map(itemgetter(keys) if isinstance(keys, str) else itemgetter(*keys), self._entries)

    def given(self, key: str) -> list[tuple[int, Any]]:
        """The place and the value of each entry whose value is not empty, zero or None."""
        if key not in self._given:
            self._given[key] = [(i, self._entries[i][key]) for i in compress(count(), self[key])]
        return self._given[key]


def looked_up(names: Iterable[Any], index: Mapping[Any, int]) -> Ints:
    return np.fromiter(map(index.__getitem__, names), np.int64)


def distinct(values: Iterable[_Value]) -> tuple[list[_Value], Ints]:
    """The different values in the order of their coming, and which of them each value is."""
    numbers: dict[_Value, int] = defaultdict(count().__next__)
    which = looked_up(values, numbers)
    return list(numbers), which
