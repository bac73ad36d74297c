"""Running a list of independent, deterministic tasks, here or on several processes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from contextvars import Context
from functools import partial
from typing import TypeVar

from fairproof.model.deadline import Deadline
from fairproof.solving import options
from fairproof.solving.options import SolverOptions, solving_with
from fairproof.tasks.pool import run_locally
from fairproof.tasks.watching import watcher

R = TypeVar("R")


def _solving_as(chosen: SolverOptions, task: Callable[[], R]) -> R:
    with solving_with(chosen):
        return task()


def run_tasks(
    tasks: Sequence[Callable[[], R]],
    jobs: int | None,
    deadline: Deadline,
    wanted: Callable[[int], bool] = lambda _: True,
) -> Iterator[tuple[int, R]]:
    """Yield (index, result) as tasks finish. With `jobs=None` they run in this process, in order.

    Each runs in a fresh context, so that tasks which it runs itself are not watched. Only the solver options
    go with it.
    """
    tasks = [partial(_solving_as, options.current.get(), task) for task in tasks]
    here = ((k, Context().run(task)) for k, task in enumerate(tasks) if wanted(k) and not deadline.passed)
    results = here if jobs is None else run_locally(tasks, jobs, deadline, wanted)
    with watcher.get()(len(tasks)) as advance, closing(results):
        for index, result in results:
            advance()
            yield index, result
