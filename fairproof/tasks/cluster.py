"""Tasks on a Dask cluster."""

import threading
from collections.abc import Callable, Generator, Sequence
from contextvars import Context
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


def _run(task: Callable[[], R], expected: str) -> R:
    if version("fairproof") != expected:
        raise InputError(f"scheduler: a worker has fairproof {version('fairproof')}, and this is {expected}")
    with _one_at_a_time:
        return Context().run(task)


def run_on_cluster(
    tasks: Sequence[Callable[[], R]], address: str, deadline: Deadline, wanted: Callable[[int], bool]
) -> Generator[tuple[int, R], None, None]:
    """As `run_locally`. The scheduler gives the tasks of a lost worker to another."""
    distributed: Any = __import__("distributed")
    try:
        client = distributed.Client(address, timeout=min(_CONNECTING_SECONDS, deadline.remaining + 1))
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address}: cannot connect: {error}") from None
    with client:
        ours = version("fairproof")
        futures = {
            client.submit(_run, task, ours, pure=False, priority=-k): k
            for k, task in enumerate(tasks)
            if wanted(k)
        }
        while futures:
            try:
                limit = min(deadline.remaining + GRACE_SECONDS, 3600)
                done = distributed.wait(list(futures), limit, "FIRST_COMPLETED").done
            except TimeoutError:
                if deadline.passed:
                    return
                continue
            for future in sorted(done, key=futures.__getitem__):
                index = futures.pop(future)
                try:
                    result = future.result()
                except (distributed.KilledWorker, distributed.CancelledError):
                    continue  # left out, and so never counted as closed
                yield index, result
            for future in [future for future, index in futures.items() if not wanted(index)]:
                del futures[future]
                future.cancel()
