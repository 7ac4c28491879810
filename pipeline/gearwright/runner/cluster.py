"""Runs tasks on a dask.distributed cluster. Keys go out and file contents come back, so no shared disk is needed."""

import asyncio
import logging
import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, cast

from gearwright.errors import RunError
from gearwright.model.results import Export
from gearwright.runner.workers import WORKER_DIED, perform
from gearwright.runs.manifest import environment, export_versions
from gearwright.spec.batch import DEFAULT_EXPORT
from gearwright.stages.outcomes import error_outcome
from gearwright.stages.tasks import Answer, Task, entry_of

__all__ = ["ClusterWorkers"]

_CONNECT_SECONDS = 4
_SECONDS_WITHOUT_WORKERS = 20
_SAME_VERSIONS = "install the same gearwright and library versions on the scheduler and on every worker"


def _refuse_other_versions(worker: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
    differences = [
        f"{name} {theirs.get(name)}, not {version}" for name, version in ours.items() if theirs.get(name) != version
    ]
    if differences:
        raise RunError(f"{worker} has {'; '.join(differences)}; {_SAME_VERSIONS}")


def _perform_if_same_versions(task: Task, export: Export, expected: dict[str, str]) -> Answer:
    # A worker may have joined after the first check.
    _refuse_other_versions("a worker", environment() | export_versions(export), expected)
    return perform(task, export)


def _probe_imports(_: Export) -> None:
    """Do nothing. Sending this to the scheduler shows whether it can unpickle tasks, which imports this module."""


class ClusterWorkers:
    """The workers of a Dask scheduler. All must have the same gearwright and library versions as this process."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise RunError('--scheduler needs Dask; in gearwright\'s checkout, run: pip install ".[cluster]"') from None
        self._dask: Any = distributed
        self._address = address
        # Given no host, Dask would start a cluster of its own or look for a public address.
        if not address.rpartition("://")[2].rpartition(":")[0] or address.startswith("inproc"):
            raise RunError(f"{address!r} is not a scheduler's address; give host and port, as in tcp://127.0.0.1:8786")
        # Silence Dask, which logs a traceback for each problem that this class reports in one line.
        self._open = ExitStack()
        for logger in map(logging.getLogger, ("distributed", "distributed.client")):
            self._open.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        try:
            self._client = self._connect()
            self._open.callback(self._client.close, timeout=_CONNECT_SECONDS)
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def _connect(self) -> Any:
        try:
            # In a thread, because the caller may be inside an event loop of its own.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(asyncio.run, asyncio.wait_for(self._probe_connection(), _CONNECT_SECONDS)).result()
            return self._dask.Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise self._unreachable(error) from None

    async def _probe_connection(self) -> None:
        """Connect once by hand, since Dask's timeout misses a port that accepts a connection and then stays silent."""
        security = self._dask.Security().get_connection_args("client")
        link = await self._dask.comm.connect(self._address, timeout=2 * _CONNECT_SECONDS, **security)
        await link.close()

    def _unreachable(self, error: BaseException) -> RunError:
        cause = "connection lost" if isinstance(error, CancelledError) else str(error).partition("\n")[0] or "no answer"
        return RunError(
            f"cannot reach the scheduler at {self._address} ({cause}); check that it runs, or leave out --scheduler"
        )

    def count(self) -> int:
        """Return the number of the cluster's threads, waiting a while if it has none."""
        deadline = time.monotonic() + _SECONDS_WITHOUT_WORKERS
        while True:
            try:
                threads = sum(self._client.nthreads(callback_timeout=_SECONDS_WITHOUT_WORKERS).values())
            except Exception as error:
                raise self._unreachable(error) from None
            if threads:
                return int(threads)
            if time.monotonic() > deadline:
                raise RunError(f"the scheduler at {self._address} has no workers; start some, or leave out --scheduler")
            time.sleep(0.2)

    def _check_workers(self) -> None:
        self.count()
        try:
            self._client.run_on_scheduler(_probe_imports, DEFAULT_EXPORT)
        except (CancelledError, OSError) as error:
            raise self._unreachable(error) from None
        except Exception as error:
            raise RunError(f"the scheduler cannot load gearwright's tasks ({error}); {_SAME_VERSIONS}") from None
        for worker, theirs in self._client.run(environment, on_error="return").items():
            if isinstance(theirs, dict):
                _refuse_other_versions(f"worker {worker}", theirs, environment())
            elif not isinstance(theirs, OSError):  # a worker that has just died is the scheduler's business
                raise RunError(f"worker {worker} cannot run gearwright ({theirs}); {_SAME_VERSIONS}")

    def _result(self, future: Any) -> Answer | None:
        """Wait for a task's answer. Return None if the scheduler blames the task for the death of its workers."""
        while True:
            try:
                return cast(Answer, future.result(timeout=2))
            except TimeoutError:
                self.count()
            except self._dask.KilledWorker:
                return None
            except RunError:
                raise
            except (CancelledError, OSError) as error:
                raise self._unreachable(error) from None
            except Exception as error:
                raise RunError(f"the cluster cannot run gearwright ({error}); {_SAME_VERSIONS}") from None

    def _submit(self, task: Task, export: Export) -> Any:
        try:
            # Inside a partial, Dask does not search the pair's text for names of its own tasks.
            call = partial(_perform_if_same_versions, task, export, environment() | export_versions(export))
            return self._client.submit(call, pure=False)
        except Exception as error:
            raise self._unreachable(error) from None

    def map(self, tasks: Sequence[Task], export: Export) -> Iterator[Answer]:
        window = 4 * self.count()
        running: deque[Any] = deque()
        for index, task in enumerate(tasks):
            running.extend(self._submit(ahead, export) for ahead in tasks[index + len(running) : index + window])
            answer = self._result(running.popleft())
            if answer is None:
                # Dask also blames tasks that only waited on the dead worker, so try this one again on its own.
                for other in running:
                    self._result(other)
                answer = self._result(self._submit(task, export))
            yield error_outcome(entry_of(task), WORKER_DIED) if answer is None else answer

    def close(self) -> None:
        with suppress(Exception):
            self._open.close()
