"""The tasks that a worker is given, and its answers. This module imports no NumPy.

    task          answer
    a pair        Outcome
    a search      Outcome, or SplitSearch if it is large
    ScanShard     PackedScan
    MergeScans    Outcome, or Rescan if candidates pass only with fallbacks

A task that breaks is answered by an ``Outcome`` with the status "error".
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gearwright.model.results import Keys, Outcome

__all__ = ["Answer", "MergeScans", "PackedScan", "Rescan", "ScanShard", "SplitSearch", "Task", "entry_of"]


class SplitSearch(NamedTuple):
    """The answer that a search is large, and should be scanned in this many shards."""

    shards: int


class ScanShard(NamedTuple):
    """The task of scanning one shard of a search's candidates. Shards are numbered from 0."""

    keys: Keys
    number: int
    shards: int
    fallbacks: tuple[str, ...]


class PackedScan(NamedTuple):
    """A shard's ``Scan``. It stays pickled, so that the process that passes it on needs no NumPy."""

    pickled: bytes


class MergeScans(NamedTuple):
    """The task of choosing a search's winners from the scans of all its shards."""

    keys: Keys
    scans: Sequence[PackedScan]
    fallbacks: tuple[str, ...]


class Rescan(NamedTuple):
    """The answer that no candidate passes as given, and that the search should be repeated with these fallbacks."""

    fallbacks: tuple[str, ...]


Task: TypeAlias = Keys | ScanShard | MergeScans
Answer: TypeAlias = Outcome | SplitSearch | PackedScan | Rescan


def entry_of(task: Task) -> Keys:
    """Return the keys of the pair or search that a task belongs to."""
    return task.keys if isinstance(task, ScanShard | MergeScans) else task
