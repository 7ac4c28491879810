"""Performs one task: a pair, a search, or a part of a large search. ``tasks`` lists the answers to each."""

import pickle

from gearwright.model.results import Export, Keys, Outcome
from gearwright.stages.outcomes import error_outcome
from gearwright.stages.pair import run_pair
from gearwright.stages.search.scan import count_shards, scan
from gearwright.stages.search.winners import conclude
from gearwright.stages.tasks import Answer, MergeScans, PackedScan, Rescan, ScanShard, SplitSearch, Task, entry_of

__all__ = ["process"]

# A search of up to this many shards is finished before further workers would have started.
_FEW_SHARDS = 6


def _search(keys: Keys, export: Export) -> Outcome | SplitSearch:
    if (shards := count_shards(keys)) > _FEW_SHARDS:
        return SplitSearch(shards)
    answer: Outcome | Rescan = Rescan(fallbacks=())
    while isinstance(answer, Rescan):
        answer = conclude(keys, export, [scan(keys, with_fallbacks=bool(answer.fallbacks))], answer.fallbacks)
    return answer


def process(task: Task, export: Export) -> Answer:
    """Perform a task. An exception becomes an error outcome, because one pair must not stop the others."""
    try:
        match task:
            case ScanShard(keys, number, shards, fallbacks):
                return PackedScan(pickle.dumps(scan(keys, number, shards, with_fallbacks=bool(fallbacks))))
            case MergeScans(keys, scans, fallbacks):
                return conclude(keys, export, (pickle.loads(each.pickled) for each in scans), fallbacks)
        return _search(task, export) if "select" in task else run_pair(task, export)
    except Exception as error:
        cause = f"a stage broke ({type(error).__name__}: {error}); please report this pair as a bug"
        return error_outcome(entry_of(task), cause)
