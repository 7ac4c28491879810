"""Starts child processes that end when their parent does."""

import ctypes
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

from gearwright.errors import TooFineError

__all__ = ["call_in_child", "end_with_parent"]

_Result = TypeVar("_Result")
_PR_SET_PDEATHSIG = 1


def end_with_parent(wait_for_parent: Callable[[], object]) -> None:
    """Make this process end with its parent, and leave Ctrl-C to the parent.

    A thread waits for the parent on every system. It cannot run while a library holds the GIL, so Linux is
    also asked to send the signal itself.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))

    def watch() -> None:
        wait_for_parent()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _answer_call() -> None:
    """Run in the child: read a call from standard input, and write its result or its error to standard output."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # On Windows, a library that loads looks at standard input, and would wait for the thread that is reading it.
    calls = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    call = pickle.load(calls)
    # The parent keeps its end of the pipe open for as long as it lives.
    end_with_parent(lambda: os.read(calls.fileno(), 1))
    answer: tuple[Any, Exception | None]
    try:
        function, arguments = pickle.loads(call)
        answer = function(*arguments), None
    except TooFineError as error:
        answer = None, error
    except Exception as error:
        answer = None, RuntimeError(f"{type(error).__name__}: {error}")
    with answers:
        pickle.dump(answer, answers)


def call_in_child(function: Callable[..., _Result], *arguments: Any) -> _Result:
    """Call a function in a new process, which Ctrl-C ends at once.

    This is for a library that computes for minutes without returning to Python. Unlike ``multiprocessing``, it works
    from a worker, and does not run the caller's script again.
    """
    command = [sys.executable, "-P", "-c", f"from {__name__} import _answer_call; _answer_call()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment) as child,
        ThreadPoolExecutor(1) as reader,
    ):
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            pickle.dump(pickle.dumps((function, arguments)), child.stdin)
            child.stdin.flush()
            answer = reader.submit(pickle.load, child.stdout)
            # On Windows, Ctrl-C interrupts neither a read nor a wait.
            while not answer.done():
                wait([answer], timeout=0.1)
            result: _Result
            result, error = answer.result()
        except (EOFError, OSError, pickle.UnpicklingError):
            raise RuntimeError("its process died, perhaps for lack of memory") from None
        finally:
            child.kill()
    if error:
        raise error
    return result
