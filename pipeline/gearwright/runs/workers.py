"""Where the stages run: in this process, or in others on this machine."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import Protocol

from gearwright.records.results import Export, Keys, Outcome
from gearwright.stages.outcomes import broken

__all__ = ["WORKER_DIED", "LocalWorkers", "Workers", "perform"]

WORKER_DIED = "its worker died each time, perhaps for lack of memory; run it alone with --only and --jobs 1"
# A worker needs about a second to import the libraries, so short batches stay in this process.
_WORTH_WORKERS_SECONDS = 2.5
_SECONDS_A_PAIR = {True: 0.5, False: 0.06}


class Workers(Protocol):
    def map(self, pairs: Sequence[Keys], export: Export) -> Iterator[Outcome]:
        """The outcomes in order, with only a few held at a time."""

    def close(self) -> None: ...


def perform(keys: Keys, export: Export) -> Outcome:
    # Imported here so that a run from the cache, or on a cluster, loads no numerical library.
    from gearwright.stages.pipeline import process

    return process(keys, export)


def _start_worker() -> None:
    """Ctrl-C is for the parent to handle; and a worker must not outlive a parent that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The cores are shared out between processes already.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A worker started now inherits this, and so prints no traceback if Ctrl-C comes while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalWorkers:
    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs
        self._pool: ProcessPoolExecutor | None = None
        self._seconds = 0.0

    def _submit(self, keys: Keys, export: Export, count: int) -> Future[Outcome]:
        if self._pool is None:
            self._pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker)
        try:
            with _ctrl_c_held():
                return self._pool.submit(perform, keys, export)
        except BrokenProcessPool as error:
            failed: Future[Outcome] = Future()
            failed.set_exception(error)
            return failed

    def _alone(self, keys: Keys, export: Export, count: int) -> Outcome:
        """After a worker's death, a pair runs with no other beside it, to tell whether it was the cause."""
        for _ in range(2):
            self.close()
            with suppress(BrokenProcessPool):
                return self._submit(keys, export, count).result()
        self.close()
        return broken(keys, WORKER_DIED)

    def map(self, pairs: Sequence[Keys], export: Export) -> Iterator[Outcome]:
        self._seconds += len(pairs) * _SECONDS_A_PAIR[export.plots]
        # Windows allows no more than 61.
        count = min(self._jobs or (_cores() if self._seconds > _WORTH_WORKERS_SECONDS else 1), 61)
        if count == 1 or len(pairs) < 2:
            yield from (perform(keys, export) for keys in pairs)
            return
        running: deque[Future[Outcome]] = deque()
        for index, keys in enumerate(pairs):
            running.extend(
                self._submit(ahead, export, count) for ahead in pairs[index + len(running) : index + 4 * count]
            )
            try:
                outcome = running.popleft().result()
            except BrokenProcessPool:
                running.clear()
                outcome = self._alone(keys, export, count)
            yield outcome

    def close(self) -> None:
        pool, self._pool = self._pool, None
        if pool:
            # Before Python 3.14 a pool has no public way to stop a busy worker.
            for process in list(pool._processes.values()):
                process.kill()
            pool.shutdown(cancel_futures=True)
