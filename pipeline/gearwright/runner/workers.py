"""Where the stages run: in this process, or in others on this machine."""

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
from gearwright.stages.outcomes import broken
from gearwright.stages.tasks import Shard, Task, entry_of

__all__ = ["WORKER_DIED", "LocalWorkers", "Workers", "perform"]

WORKER_DIED = "its worker died each time, perhaps for lack of memory; run it alone with --only and --jobs 1"
_TRIES = 3
# A worker needs about a second to import the libraries, so short batches stay in this process.
_WORTH_WORKERS_SECONDS = 2.5
_SECONDS_A_PAIR = {True: 0.12, False: 0.05}
_SECONDS_A_SHARE = 0.4


class Workers(Protocol):
    def map(self, tasks: Sequence[Task], export: Export) -> Iterator[Any]:
        """The answers in order, with only a few held at a time."""

    def count(self) -> int:
        """How many tasks run at once, when there is much to do."""

    def close(self) -> None: ...


def perform(task: Task, export: Export) -> Any:
    # Imported here so that a run from the cache, or on a cluster, loads no numerical library.
    from gearwright.stages.pipeline import process

    return process(task, export)


def _serve(line: Connection) -> None:
    """A worker's life: it answers tasks until its pipe closes."""
    parent = multiprocessing.parent_process()
    assert parent
    end_with_parent(parent.join)
    # The cores are shared out between processes already.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with suppress(EOFError, OSError):
        while True:
            line.send(perform(*line.recv()))


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A worker started now inherits this, and so prints no traceback if Ctrl-C comes while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting this helper would lift the hold, so it goes first.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class LocalWorkers:
    """Each worker has a pipe of its own, which its death closes.

    The standard pools share one between all workers, and wait for ever if one dies half way through a result.
    """

    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs
        self._processes: dict[Any, BaseProcess] = {}  # by their pipe
        self._seconds = 0.0

    def count(self) -> int:
        return self._jobs or cores()

    def _idle_line(self, busy: Collection[Any]) -> Any:
        if idle := next((line for line in self._processes if line not in busy), None):
            return idle
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _ctrl_c_held(), theirs:
            process.start()
            self._processes[ours] = process
        return ours

    def _stop(self, line: Any) -> None:
        process = self._processes.pop(line)
        process.kill()
        process.join()
        line.close()

    def map(self, tasks: Sequence[Task], export: Export) -> Iterator[Any]:
        self._seconds += sum(
            _SECONDS_A_SHARE if isinstance(task, Shard) else _SECONDS_A_PAIR[export.plots] for task in tasks
        )
        # Windows can wait on no more than about 60 pipes.
        count = min(self._jobs or (cores() if self._seconds > _WORTH_WORKERS_SECONDS else 1), 60)
        if count == 1 or len(tasks) < 2:
            return (perform(task, export) for task in tasks)
        return self._spread(tasks, export, count)

    def _spread(self, tasks: Sequence[Task], export: Export, count: int) -> Iterator[Any]:
        waiting, deaths = deque(range(len(tasks))), Counter[int]()
        busy: dict[Any, int] = {}
        done: dict[int, Any] = {}
        for wanted in range(len(tasks)):
            while True:
                while waiting and len(busy) < count and waiting[0] < wanted + 4 * count:
                    line = self._idle_line(busy)
                    busy[line] = waiting.popleft()
                    # A worker that died while idle shows as one that died at work.
                    with suppress(OSError):
                        line.send((tasks[busy[line]], export))
                if wanted in done:
                    break
                ready: list[Any] = wait(list(busy))
                for line in ready:
                    index = busy.pop(line)
                    try:
                        done[index] = line.recv()
                    except (EOFError, OSError):
                        self._stop(line)
                        deaths[index] += 1
                        if deaths[index] < _TRIES:
                            waiting = deque(sorted([index, *waiting]))
                        else:
                            done[index] = broken(entry_of(tasks[index]), WORKER_DIED)
            yield done.pop(wanted)

    def close(self) -> None:
        for line in list(self._processes):
            self._stop(line)
