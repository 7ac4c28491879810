"""Turns a sweep's candidates into arrays, a chunk at a time."""

import math
from collections.abc import Collection, Iterator
from itertools import islice, product
from typing import Any

import numpy as np

from gearwright.model.results import Keys
from gearwright.model.sweeps import Steps, axes, is_numeric, split_wheel, with_values
from gearwright.numerics.arrays import Indices

__all__ = ["Grid"]


class Grid:
    """All candidates of a sweep. A candidate's *place* is its number among them, with the last key varying fastest."""

    def __init__(self, keys: Keys) -> None:
        self._keys, self._axes = keys, axes(keys)
        self._sizes = {key: len(values) for key, values in self._axes.items()}
        self._strides = {key: math.prod(list(self._sizes.values())[at + 1 :]) for at, key in enumerate(self._sizes)}
        self._numeric = [key for key, values in self._axes.items() if is_numeric(values)]
        self._non_numeric = [key for key in self._axes if key not in self._numeric]

    def _index(self, key: str, places: Any) -> Any:
        return places // self._strides[key] % self._sizes[key]

    def values(self, place: int) -> dict[str, Any]:
        """Return the swept values of one candidate."""
        return {key: values[self._index(key, place)] for key, values in self._axes.items()}

    def _at(self, indices: dict[str, Any]) -> Keys:
        values = {}
        for key, index in indices.items():
            axis: Any = self._axes[key]
            if key in self._non_numeric or isinstance(axis, Steps):
                values[key] = axis[index]
            else:
                table = np.array(axis, dtype=float)
                values[key] = table[index] if table.ndim == 1 else [column[index] for column in table.T]
        return with_values(self._keys, values)

    def _non_numeric_choices(self) -> Iterator[dict[str, Any]]:
        for choice in product(*(np.arange(self._sizes[key]) for key in self._non_numeric)):
            yield dict(zip(self._non_numeric, choice, strict=True))

    def chunks(self, size: int, shard: int = 0, shards: int = 1) -> Iterator[tuple[Keys, Indices]]:
        """Yield the keys and places of one shard, in chunks of at most ``size`` candidates.

        Each of the last keys gets its own array axis, so that what does not depend on it is calculated only once.
        A shard takes its chunks from all over the sweep, since some stretches are more expensive than others.
        """
        outer, inner, block = list(self._numeric), [], 1
        while outer and block * self._sizes[outer[-1]] <= size:
            inner.append(outer.pop())
            block *= self._sizes[inner[-1]]
        rows, step = math.prod(self._sizes[key] for key in outer), size // block
        starts = ((words, start) for words in self._non_numeric_choices() for start in range(0, rows, step))
        for words, start in islice(starts, shard, None, shards):
            row, *own = np.ix_(
                np.arange(start, min(start + step, rows)), *(np.arange(self._sizes[key]) for key in inner[::-1])
            )
            shared = np.unravel_index(row, [self._sizes[key] for key in outer]) if outer else ()
            indices = words | dict(zip(outer, shared, strict=True)) | dict(zip(inner[::-1], own, strict=True))
            places = sum(index * self._strides[key] for key, index in indices.items()) + 0 * row
            yield self._at(indices), places

    def groups(self, places: Indices, most: int) -> Iterator[tuple[Keys, Indices]]:
        """Yield the keys of these places in groups that fit one array, each with its indices into ``places``."""
        for words in self._non_numeric_choices():
            member = np.ones(len(places), dtype=bool)
            for key, index in words.items():
                member &= self._index(key, places) == index
            members = np.flatnonzero(member)
            for start in range(0, len(members), most):
                group = members[start : start + most]
                yield self._at(words | {key: self._index(key, places[group]) for key in self._numeric}), group

    def kinds(self, places: Indices, compared: Collection[str]) -> Indices:
        """Number the candidates so that those which no rule between keys can tell apart get one number.

        Such a rule asks only whether a number is 0, except for the keys that are ``compared``.
        """
        kinds = np.zeros(len(places), dtype=np.int64)
        for key, axis in self._axes.items():
            if key in self._non_numeric or split_wheel(key)[0] in compared:
                kinds = kinds * self._sizes[key] + self._index(key, places)
            elif isinstance(axis, Steps):
                kinds = kinds * 2 + (axis[self._index(key, places)] == 0) if axis[0] <= 0 else kinds
            else:
                zeros = np.array(axis).reshape(len(axis), -1) == 0
                patterns, numbers = np.unique(zeros, axis=0, return_inverse=True)
                kinds = kinds * len(patterns) + numbers.ravel()[self._index(key, places)] if zeros.any() else kinds
        return kinds

    def along(self, key: str, places: Indices) -> Any:
        """Return the x values for plotting these places against a key: its value, or its index if it is no number."""
        axis, index = self._axes[key], self._index(key, places)
        if isinstance(axis, Steps):
            return axis[index]
        return np.array(axis, dtype=float).reshape(len(axis), -1)[index, 0] if key in self._numeric else index
