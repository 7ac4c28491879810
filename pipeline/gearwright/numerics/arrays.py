"""Array types and helpers. A singular type (Real) is one value or one per candidate; a plural is always an array."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

__all__ = ["Flag", "Flags", "Indices", "Point", "Points", "Real", "Reals"]

Reals: TypeAlias = NDArray[np.floating]
Points: TypeAlias = NDArray[np.inexact]  # x + iy; NumPy's stubs take i times a real array for a real one
Flags: TypeAlias = NDArray[np.bool]
Indices: TypeAlias = NDArray[np.integer]

Real: TypeAlias = float | Reals
Point: TypeAlias = complex | Points
Flag: TypeAlias = bool | np.bool | Flags


_Values = TypeVar("_Values", Real, Point)
_Kind = TypeVar("_Kind", bound=np.generic)


def _arrays(record: Any) -> Iterator[NDArray[Any]]:
    if isinstance(record, np.ndarray):
        yield record
    elif isinstance(record, tuple | list | dict):
        for item in record.values() if isinstance(record, dict) else record:
            yield from _arrays(item)
    elif is_dataclass(record):
        for field in fields(record):
            yield from _arrays(getattr(record, field.name))


def shape_of(*records: Any) -> tuple[int, ...]:
    """Return the shape that all arrays in these containers and dataclasses broadcast to."""
    return np.broadcast_shapes(*{array.shape for array in _arrays(records)})


def take(record: Any, index: Any, shape: tuple[int, ...]) -> Any:
    """Return a copy of an array, container or dataclass that holds only these elements of ``shape``."""
    if isinstance(record, np.ndarray) and record.ndim:
        return np.broadcast_to(record, shape)[index]
    if isinstance(record, tuple | list):
        return getattr(record, "_make", type(record))(take(item, index, shape) for item in record)
    if isinstance(record, dict):
        return {key: take(item, index, shape) for key, item in record.items()}
    if is_dataclass(record) and not isinstance(record, type):
        taken = {field.name: take(getattr(record, field.name), index, shape) for field in fields(record)}
        return replace(record, **taken)
    return record


def only_where(needed: Flag, compute: Callable[..., _Values], *records: Any, otherwise: _Values) -> _Values:
    """Select like ``np.where``, but run the expensive ``compute(*records)`` only on the elements that need it."""
    if not np.any(needed):
        return otherwise
    shape = shape_of(needed, otherwise, *records)
    if not shape:
        return compute(*records)
    mask = np.broadcast_to(needed, shape)
    result = np.array(np.broadcast_to(otherwise, shape), dtype=np.result_type(otherwise, float))
    result[mask] = compute(*take(records, mask, shape))
    return result


def in_batches(
    compute: Callable[[Any], Mapping[str, Real]], record: Any, wanted: Flag, kind: Real, size: Callable[[Any], int]
) -> dict[str, Real]:
    """Compute figures that need two array axes of their own, whose lengths depend on the candidate's ``kind``.

    ``compute`` gets records of one kind, with arrays of shape (n, 1, 1), where n is at most ``size(first record)``.
    Equal candidates are calculated once. Those that are not wanted get NaN.
    """
    shape = shape_of(record, wanted) or (1,)
    places = np.flatnonzero(np.broadcast_to(wanted, shape))
    columns = [np.broadcast_to(array, shape).flat[places] for array in (kind, *_arrays(record))]
    table = np.nan_to_num(np.column_stack(columns), nan=-np.inf, neginf=-np.inf)
    distinct, firsts, twins = np.unique(table, axis=0, return_index=True, return_inverse=True)
    found: dict[str, Reals] = {}
    for group in (np.flatnonzero(distinct[:, 0] == each) for each in np.unique(distinct[:, 0])):
        count = max(size(take(record, np.unravel_index(places[firsts[group[0]]], shape), shape)), 1)
        for batch in np.split(group, range(count, len(group), count)):
            index = np.unravel_index(places[firsts[batch]][:, None, None], shape)
            for name, values in compute(take(record, index, shape)).items():
                found.setdefault(name, np.full(len(distinct), np.nan))[batch] = np.ravel(values)
    results = {name: np.full(shape, np.nan) for name in found}
    for name, values in found.items():
        results[name].flat[places] = values[twins.ravel()]
    return {name: values.reshape(shape_of(record, wanted))[()] for name, values in results.items()}


def steps(low: Real, high: Real, count: int, shape: tuple[int, ...]) -> Reals:
    """Return evenly spaced values along a new first axis, in front of ``shape``."""
    fraction = np.linspace(0, 1, count).reshape(-1, *[1] * len(shape))
    return np.broadcast_to(low + (high - low) * fraction, (count, *shape))


def pick(values: NDArray[_Kind], index: Indices) -> NDArray[_Kind]:
    """Return, for each element, the entry along the first axis that ``index`` selects."""
    value: NDArray[_Kind] = np.take_along_axis(values, np.asarray(index)[None], axis=0)[0]
    return value


def look_up(limits: Sequence[float], values: Sequence[float], size: Real) -> Real:
    """Return the value for a size from a table whose limits are inclusive upper bounds; NaN past the last."""
    found: Real = np.append(values, np.nan)[np.searchsorted(limits, size - 1e-9)]
    return found


def joined(*records: Sequence[Any]) -> list[Any]:
    """Concatenate several tuples of arrays, field by field."""
    return [np.concatenate(arrays) for arrays in zip(*records, strict=True)]
