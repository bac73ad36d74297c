"""Tasks on a Dask cluster."""

import logging
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from contextvars import Context
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any, TypeVar

from fairproof.model.deadline import Deadline
from fairproof.model.verdicts import InputError
from fairproof.tasks.pool import GRACE_SECONDS

R = TypeVar("R")

_CONNECTING_SECONDS = 10
# Solvers and their caches belong to the process, and a worker may have threads.
_one_at_a_time = threading.Lock()


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise InputError("scheduler: Dask is not installed; in the checkout, run: pip install '.[cluster]'")


def _run(task: Callable[[], R]) -> R:
    with _one_at_a_time:
        return Context().run(task)


def _unpacker(expected: str) -> Callable[[bytes], tuple[str | None, Any]]:
    """A function from a pickled task to (what is wrong with the worker, the result).

    Being nested, it is sent by value, and so runs without fairproof. A task that the scheduler or a worker
    cannot unpickle may never be answered.
    """

    def fairproof_task(pickled):  # type: ignore[no-untyped-def]
        import pickle
        from importlib import import_module, metadata

        try:
            import_module("fairproof")
            if (found := metadata.version("fairproof")) != expected:
                return f"has fairproof {found}, and this is {expected}", None
            task = pickle.loads(pickled)
        except ImportError as error:
            return f"cannot load its task ({error}); install fairproof {expected} on every worker", None
        return None, task()

    return fairproof_task


@contextmanager
def _quiet_once_lost(client: Any) -> Iterator[None]:
    """We report a lost scheduler ourselves. What Dask logs of it depends on which of its threads meets it."""

    def keep(record: logging.LogRecord) -> bool:
        return client.status == "running" and record.levelno >= logging.WARNING

    with ExitStack() as undo:
        for handler in logging.getLogger("distributed").handlers:  # none, if the program has its own
            handler.addFilter(keep)
            undo.callback(handler.removeFilter, keep)
        yield


def run_on_cluster(
    tasks: Sequence[Callable[[], R]], address: str, deadline: Deadline, wanted: Callable[[int], bool]
) -> Generator[tuple[int, R], None, None]:
    """As `run_locally`. The scheduler gives the tasks of a lost worker to another."""
    distributed: Any = __import__("distributed")
    try:
        client = distributed.Client(address, timeout=min(_CONNECTING_SECONDS, deadline.remaining + 1))
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address}: cannot connect: {error}") from None
    with _quiet_once_lost(client), client:
        try:
            yield from _gather(distributed, client, tasks, deadline, wanted)
        except Exception as error:  # Dask has several for a lost scheduler
            is_lost = isinstance(error, CancelledError | distributed.comm.CommClosedError)
            if client.status == "running" and not is_lost:
                raise
            raise InputError(
                f"scheduler {address}: the connection was lost, or the tasks were cancelled there;"
                " with a journal (--out DIR), the same command goes on where it stopped"
            ) from None


def _gather(
    distributed: Any,
    client: Any,
    tasks: Sequence[Callable[[], R]],
    deadline: Deadline,
    wanted: Callable[[int], bool],
) -> Generator[tuple[int, R], None, None]:
    unpack, pickled = _unpacker(version("fairproof")), __import__("cloudpickle").dumps
    futures = {
        client.submit(unpack, pickled(partial(_run, task)), pure=False, priority=-k): k
        for k, task in enumerate(tasks)
        if wanted(k)
    }
    while futures:
        try:
            limit = min(deadline.remaining + GRACE_SECONDS, _CONNECTING_SECONDS)
            done = distributed.wait(list(futures), limit, "FIRST_COMPLETED").done
        except TimeoutError:
            if deadline.passed:
                return
            if client.status != "running":
                raise
            continue
        for future in sorted(done, key=futures.__getitem__):
            index = futures.pop(future)
            try:
                problem, result = future.result()
            except distributed.KilledWorker:
                continue  # left out, and so never counted as closed
            if problem:
                raise InputError(f"scheduler: a worker {problem}")
            yield index, result
        for future in [future for future, index in futures.items() if not wanted(index)]:
            del futures[future]
            future.cancel()
