"""The grid of candidates that a ``sweep`` spans."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import product
from typing import Any

from gearwright.model.results import Keys

__all__ = [
    "GOLDEN_RATIO",
    "Steps",
    "axes",
    "candidate",
    "candidate_named",
    "catalogue",
    "count",
    "is_numeric",
    "longest_name",
    "samples",
    "split_wheel",
    "spread",
    "with_values",
]

# Its multiples spread more evenly between 0 and 1 than those of any other number.
GOLDEN_RATIO = 0.6180339887498949


class Steps(Sequence[Any]):
    """The values of ``{from, to, step}``, counted in decimal so that 0.1 + 2 × 0.1 is 0.3 and ``to`` is reached."""

    def __init__(self, span: Mapping[str, float]) -> None:
        start, end, step = (Decimal(repr(span.get(key, 1))) for key in ("from", "to", "step"))
        self.size = max(math.floor((end - start) / step + Decimal("1e-9")) + 1, 0)
        self._start, self._step = span["from"], span.get("step", 1)

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(self.size))

    def __getitem__(self, index: Any) -> Any:
        """Return the value at an index from 0, or at each of an array of indices."""
        value = self._start + self._step * index
        if isinstance(self._start + self._step, int):
            return value
        return (value.round(10) if hasattr(value, "round") else round(value * 1e10) / 1e10) + 0.0


def _entry_names(kind: str = "", key: str = "") -> list[str]:
    # The registry imports the families, which import this module.
    from gearwright.model.registry import entry_names

    return entry_names(kind, key)


def split_wheel(key: str, kind: str = "") -> tuple[str, int | None]:
    """Split a key such as ``teeth_1`` or ``teeth_sun`` into ``teeth`` and the index 0.

    The index is None if the key names no wheel, or names one by a name that entries of this ``kind`` do not have.
    """
    for name in (name for name in _entry_names() if key.endswith(f"_{name}")):
        names = _entry_names(kind, key.removesuffix(f"_{name}")) if kind else []
        return key.removesuffix(f"_{name}"), names.index(name) if name in names else None
    is_of_a_wheel = key.endswith(("_1", "_2", "_3", "_4", "_5")) and key[:-2] != "stage"
    return (key[:-2], int(key[-1]) - 1) if is_of_a_wheel else (key, None)


def is_numeric(values: Any) -> bool:
    """Return whether an axis holds only numbers, or only per-wheel lists of them, and so can become an array."""
    if isinstance(values, dict | Steps):
        return True
    if all(isinstance(value, list) and 2 <= len(value) <= 5 for value in values):
        values = [number for value in values for number in value]
    return all(type(value) in (int, float) for value in values)


def axes(keys: Keys) -> dict[str, Sequence[Any]]:
    """Return the values of each swept key."""
    return {key: Steps(span) if isinstance(span, dict) else span for key, span in keys["sweep"].items()}


def count(keys: Keys) -> int:
    """Return how many candidates the sweep has."""
    return math.prod(values.size if isinstance(values, Steps) else len(values) for values in axes(keys).values())


def with_values(keys: Keys, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the pair without its sweep, and with these values for the swept keys."""
    pair = {key: value for key, value in keys.items() if key not in ("sweep", "select")}
    for swept, value in values.items():
        key, wheel = split_wheel(swept, keys["type"])
        if wheel is None:
            pair[key] = value
        else:
            both = pair.get(key)
            pair[key] = list(both) if isinstance(both, list) else [both] * (len(_entry_names(keys["type"], key)) or 2)
            pair[key][wheel] = value
    return pair


def samples(keys: Keys) -> Iterator[Keys]:
    """Yield the pair itself or, for a sweep, one candidate for each combination of its non-numeric values."""
    if "sweep" not in keys:
        yield keys
        return
    grid = {key: [values[0]] if is_numeric(values) else values for key, values in axes(keys).items()}
    for values in product(*grid.values()):
        yield with_values(keys, dict(zip(grid, values, strict=True)))


def spread(keys: Keys, most: int) -> Iterator[Keys]:
    """Yield some candidates from all over the sweep, always the same ones."""
    grid, total = axes(keys), count(keys)
    for index in range(min(most, total)):
        place, values = index if total <= most else int(index * GOLDEN_RATIO % 1 * total), {}
        for key, axis in grid.items():
            place, at = divmod(place, len(axis))
            values[key] = axis[at]
        yield with_values(keys, values)


def _as_name(value: Any, *, in_full: bool = False) -> str:
    if isinstance(value, dict):
        words = ((key, _as_name(item, in_full=in_full)) for key, item in value.items())
        return "_".join(f"{key}_{word}" if in_full else word for key, word in words)
    if isinstance(value, list):
        return "x".join(_as_name(item, in_full=in_full) for item in value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0") if in_full else f"{value:.12g}"
    return str(value).lower()


def candidate(keys: Keys, values: Mapping[str, Any], *, in_full: bool = False) -> dict[str, Any]:
    """Return an ordinary pair, named for its values so that the name survives a change of the sweep's range.

    ``in_full`` adds a mapping's keys and a number's last digits, for values whose short names are alike.
    """
    name = "-".join([keys["name"], *(f"{key}={_as_name(value, in_full=in_full)}" for key, value in values.items())])
    return with_values(keys, values) | {"name": name}


def candidate_named(keys: Keys, name: str) -> dict[str, Any] | None:
    """Return the candidate of a sweep that has this name, if there is one."""
    grid = axes(keys)
    pattern = "-".join([re.escape(keys["name"]), *(f"{key}=([^=]*)" for key in grid)])
    if not (found := re.fullmatch(pattern, name)):
        return None
    values = {}
    for (key, axis), word in zip(grid.items(), found.groups(), strict=True):
        try:
            if isinstance(axis, Steps):
                values[key] = float(word)
            else:
                values[key] = {_as_name(each, in_full=full): each for full in (True, False) for each in axis}[word]
        except (KeyError, ValueError):
            return None
    return with_values(keys, values) | {"name": name}


def catalogue(keys: Keys) -> Iterator[dict[str, Any]]:
    """Yield every pair of a sweep. The last key varies fastest."""
    grid = axes(keys)
    alike = any(len(set(map(_as_name, axis))) < len(axis) for axis in grid.values())
    for values in product(*grid.values()):
        yield candidate(keys, dict(zip(grid, values, strict=True)), in_full=alike)


def longest_name(keys: Keys) -> str:
    """Return roughly the longest name of any candidate, without making them all."""
    grid = {key: [values[index] for index in range(min(len(values), 10_000))] for key, values in axes(keys).items()}
    name: str = candidate(
        keys, {key: max(values, key=lambda value: len(_as_name(value))) for key, values in grid.items()}
    )["name"]
    return name
