"""Runs tasks on this machine: in this process, or in a pool of others."""

import multiprocessing
import os
import signal
from collections import Counter, deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, Protocol

from gearwright.model.results import Export
from gearwright.processes import end_with_parent
from gearwright.runner.estimate import cores
from gearwright.stages.outcomes import error_outcome
from gearwright.stages.tasks import Answer, ScanShard, Task, entry_of

__all__ = ["WORKER_DIED", "LocalWorkers", "Workers", "perform"]

WORKER_DIED = "its worker died each time, perhaps for lack of memory; run it alone with --only and --jobs 1"
_TRIES = 3
# A worker needs about a second to import the libraries, so short batches stay in this process.
_WORTH_WORKERS_SECONDS = 2.5
_PAIR_SECONDS, _PLOTTED_PAIR_SECONDS, _SHARD_SECONDS = 0.05, 0.4, 0.4


class Workers(Protocol):
    """The interface of whatever runs tasks: local processes or a cluster."""

    def map(self, tasks: Sequence[Task], export: Export) -> Iterator[Answer]:
        """Yield the answers in the order of the tasks, holding only a few in memory at a time."""

    def count(self) -> int:
        """Return how many tasks can run at once."""

    def close(self) -> None: ...


def perform(task: Task, export: Export) -> Answer:
    """Perform a task in this process."""
    # Imported here so that a run from the cache, or on a cluster, loads no numerical library.
    from gearwright.stages.pipeline import process

    return process(task, export)


def _serve(pipe: Connection) -> None:
    """Answer tasks until the pipe closes. This is a worker's main function."""
    parent = multiprocessing.parent_process()
    assert parent
    end_with_parent(parent.join)
    # There is already one process for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with suppress(EOFError, OSError):
        while True:
            pipe.send(perform(*pipe.recv()))


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """Block Ctrl-C. A worker started meanwhile inherits that, and so prints no traceback while it is importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting the resource tracker unblocks SIGINT, so it must start first.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class LocalWorkers:
    """A process pool in which each worker has its own pipe, so that a worker's death closes only that pipe.

    It is written by hand because the standard pool, loky and pebble all stall when a worker dies in the middle of
    sending a result.
    """

    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs
        self._processes: dict[Any, BaseProcess] = {}  # by their pipe
        self._seconds = 0.0  # the estimated time of all tasks so far

    def count(self) -> int:
        return self._jobs or cores()

    def _idle_pipe(self, busy: Collection[Any]) -> Any:
        if idle := next((pipe for pipe in self._processes if pipe not in busy), None):
            return idle
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _ctrl_c_blocked(), theirs:
            process.start()
            self._processes[ours] = process
        return ours

    def _stop(self, pipe: Any) -> None:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()

    def map(self, tasks: Sequence[Task], export: Export) -> Iterator[Answer]:
        pair_seconds = _PLOTTED_PAIR_SECONDS if export.plots else _PAIR_SECONDS
        self._seconds += sum(_SHARD_SECONDS if isinstance(task, ScanShard) else pair_seconds for task in tasks)
        # Windows can wait on no more than about 60 pipes.
        count = min(self._jobs or (cores() if self._seconds > _WORTH_WORKERS_SECONDS else 1), 60)
        if count == 1 or len(tasks) < 2:
            return (perform(task, export) for task in tasks)
        return self._in_parallel(tasks, export, count)

    def _in_parallel(self, tasks: Sequence[Task], export: Export, count: int) -> Iterator[Answer]:
        waiting, deaths = deque(range(len(tasks))), Counter[int]()
        busy: dict[Any, int] = {}
        done: dict[int, Answer] = {}
        for wanted in range(len(tasks)):
            while True:
                while waiting and len(busy) < count and waiting[0] < wanted + 4 * count:
                    pipe = self._idle_pipe(busy)
                    busy[pipe] = waiting.popleft()
                    # A worker that died while idle is handled below, like one that died at work.
                    with suppress(OSError):
                        pipe.send((tasks[busy[pipe]], export))
                if wanted in done:
                    break
                ready: list[Any] = wait(list(busy))
                for pipe in ready:
                    index = busy.pop(pipe)
                    try:
                        done[index] = pipe.recv()
                    except (EOFError, OSError):
                        self._stop(pipe)
                        deaths[index] += 1
                        if deaths[index] < _TRIES:
                            waiting = deque(sorted([index, *waiting]))
                        else:
                            done[index] = error_outcome(entry_of(tasks[index]), WORKER_DIED)
            yield done.pop(wanted)

    def close(self) -> None:
        for pipe in list(self._processes):
            self._stop(pipe)
