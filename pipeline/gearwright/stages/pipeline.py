"""Does one task: a pair, a search, or a part of a large search."""

import pickle

from gearwright.model.results import Export, Keys, Outcome
from gearwright.stages.outcomes import broken
from gearwright.stages.pair import run_pair
from gearwright.stages.search.scan import count_shares, scan
from gearwright.stages.search.winners import concluded
from gearwright.stages.tasks import Conclusion, Shard, Task, entry_of

__all__ = ["process"]

# A search of no more shares is done before further workers would have started.
_FEW_SHARES = 6


def _search(keys: Keys, export: Export) -> Outcome | int:
    if (shares := count_shares(keys)) > _FEW_SHARES:
        return shares
    answer: Outcome | str = ""
    while isinstance(answer, str):
        answer = concluded(keys, export, [scan(keys, 0, 1, conceding=bool(answer))], answer)
    return answer


def process(task: Task, export: Export) -> Outcome | int | bytes | str:
    """Never raises: one pair must not stop the others."""
    try:
        if isinstance(task, Shard):
            return pickle.dumps(scan(task.keys, task.number, task.shares, conceding=bool(task.concessions)))
        if isinstance(task, Conclusion):
            return concluded(task.keys, export, map(pickle.loads, task.scans), task.concessions)
        return _search(task, export) if "select" in task else run_pair(task, export)
    except Exception as error:
        cause = f"a stage broke ({type(error).__name__}: {error}); please report this pair as a bug"
        return broken(entry_of(task), cause)
