"""What a worker is asked to do."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gearwright.model.results import Keys

__all__ = ["Conclusion", "Shard", "Task", "entry_of"]


class Shard(NamedTuple):
    """Scan some of a search's candidates. The answer is bytes, so that whoever holds it needs no NumPy."""

    keys: Keys
    number: int
    shares: int
    concessions: str


class Conclusion(NamedTuple):
    """The answer is the search's outcome, or the concessions to scan again with."""

    keys: Keys
    scans: Sequence[bytes]
    concessions: str


# The answer to a pair or a small search is its outcome; to a large search, into how many shares to divide it. A task
# that breaks is answered by an outcome that says so.
Task: TypeAlias = Keys | Shard | Conclusion


def entry_of(task: Task) -> Keys:
    return task.keys if isinstance(task, Shard | Conclusion) else task
