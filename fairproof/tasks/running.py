"""Running a list of independent, deterministic tasks, here or on several processes."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from fairproof.model.deadline import Deadline
from fairproof.tasks.pool import run_locally

R = TypeVar("R")


def run_tasks(
    tasks: Sequence[Callable[[], R]],
    jobs: int | None,
    deadline: Deadline,
    wanted: Callable[[int], bool] = lambda _: True,
) -> Iterator[tuple[int, R]]:
    """Yield (index, result) as tasks finish. With `jobs=None` they run in this process, in order."""
    if jobs is not None:
        return run_locally(tasks, jobs, deadline, wanted)
    return ((index, task()) for index, task in enumerate(tasks) if wanted(index) and not deadline.passed)
