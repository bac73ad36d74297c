"""Tasks on local processes. Unlike the standard pools, this one can stop a task that is stuck in a solver."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextvars import Context
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from fairproof.model.deadline import Deadline
from fairproof.model.verdicts import Fault, InputError

R = TypeVar("R")

GRACE_SECONDS = 0.7  # a task that keeps the deadline itself gets this long to report what it has


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


def _serve(tasks: Sequence[Callable[[], Any]], connection: Connection) -> None:
    gc.freeze()  # the parent's garbage is not ours to finalise: it may wait for threads that we lack
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then stops us
    threading.Thread(target=_die_with_parent, daemon=True).start()
    while True:
        try:
            index = connection.recv()
        except EOFError:
            return
        try:
            connection.send((Context().run(tasks[index]), None))
        except (InputError, Fault) as error:
            connection.send((None, error))
        except Exception:
            connection.send((None, Fault(traceback.format_exc())))


class _Worker:
    def __init__(self, tasks: Sequence[Callable[[], Any]]) -> None:
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(tasks, theirs), daemon=True)
        self._process.start()
        theirs.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()


def run_locally(
    tasks: Sequence[Callable[[], R]], jobs: int, deadline: Deadline, wanted: Callable[[int], bool]
) -> Generator[tuple[int, R], None, None]:
    """Yield (index, result) as tasks finish. A task is started, or left running, only while it is wanted.

    A task whose process dies is tried once more. One that is missing from the results was not finished.
    """
    queue, retried = deque(range(len(tasks))), set()
    idle: list[_Worker] = []
    busy: dict[_Worker, int] = {}
    try:
        while busy or (queue and not deadline.passed):
            while queue and len(busy) < jobs and not deadline.passed:
                if wanted(index := queue.popleft()):
                    worker = idle.pop() if idle else _Worker(tasks)
                    busy[worker] = index
                    worker.connection.send(index)
            if not busy:
                continue
            ready = wait(
                [worker.connection for worker in busy], min(deadline.remaining + GRACE_SECONDS, 3600)
            )
            if not ready and deadline.passed:
                return
            for worker in [worker for worker in busy if worker.connection in ready]:
                try:
                    result, error = worker.connection.recv()
                except (EOFError, OSError):
                    worker.stop()
                    if (index := busy.pop(worker)) not in retried:
                        retried.add(index)
                        queue.appendleft(index)
                    continue
                idle.append(worker)
                index = busy.pop(worker)
                if error is not None:
                    raise error
                yield index, result
            for worker in [worker for worker, index in busy.items() if not wanted(index)]:
                worker.stop()
                del busy[worker]
    finally:
        for worker in (*idle, *busy):
            worker.stop()
