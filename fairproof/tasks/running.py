"""Running a list of independent, deterministic tasks: here, on several processes, or on a cluster."""

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from contextvars import Context, ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeVar

from fairproof.model.deadline import Deadline
from fairproof.model.user_code import UserCode
from fairproof.symbolic import options
from fairproof.symbolic.options import SolverOptions, solving_with
from fairproof.tasks.cluster import require_dask, run_on_cluster
from fairproof.tasks.journal import Journal, locked
from fairproof.tasks.keys import key_of, released_key_of
from fairproof.tasks.pool import leave_if_rerunning_script, run_locally
from fairproof.tasks.progress import progress_reporter

R = TypeVar("R")


class LongRun(NamedTuple):
    journal: Journal | None = None
    scheduler: str | None = None

    def close(self, *, decided: bool) -> None:
        """An undecided question stays open only if going on with it could help."""
        if self.journal and (decided or not self.journal.cut_short):
            self.journal.mark_answered()


_long_run: ContextVar[LongRun] = ContextVar("long run", default=LongRun())  # noqa: B039


@contextmanager
def long_run(
    question: str = "", *, journal: str | os.PathLike[str] | None = None, scheduler: str | None = None
) -> Iterator[LongRun]:
    """In the block, `verify`, `search` and `frontier` keep a journal in a folder, or use a Dask scheduler.

    `question` names the work: an unfinished journal with another name is refused, and so is a folder that
    another run is using.
    """
    leave_if_rerunning_script()
    if scheduler is not None:
        require_dask()
    with nullcontext() if journal is None else locked(journal):
        token = _long_run.set(LongRun(None if journal is None else Journal(journal, question), scheduler))
        try:
            yield _long_run.get()
        finally:
            _long_run.reset(token)


def _in_setting(chosen: SolverOptions, code: UserCode, task: Callable[[], R]) -> R:
    code.require_same_here()
    with solving_with(chosen):
        return task()


def _results(
    tasks: Sequence[Callable[[], R]], jobs: int | None, deadline: Deadline, wanted: Callable[[int], bool]
) -> Generator[tuple[int, R], None, None]:
    if (scheduler := _long_run.get().scheduler) is not None:
        return run_on_cluster(tasks, scheduler, deadline, wanted)
    if jobs is not None:
        return run_locally(tasks, jobs, deadline, wanted)
    return ((k, Context().run(task)) for k, task in enumerate(tasks) if wanted(k) and not deadline.passed)


def run_tasks(
    tasks: Sequence[Callable[[], R]],
    jobs: int | None,
    deadline: Deadline,
    wanted: Callable[[int], bool] = lambda _: True,
) -> Iterator[tuple[int, R]]:
    """Yield (index, result) as tasks finish. With `jobs=None` they run in this process, in order.

    Each runs in a fresh context that has only the solver options, so tasks that it runs itself are neither
    reported nor journalled. A result is journalled if it is a JSON object whose "finished" is true, and its
    task is made of named things (see `keys`).
    """
    journal, chosen, code = _long_run.get().journal, options.current.get(), UserCode.now()
    keys = [key_of(task, chosen, code) if journal else None for task in tasks]
    known: dict[int, Any] = {}
    if journal:
        for k, task in enumerate(tasks):
            released = released_key_of(task, chosen) if journal.has_released_keys else None
            if key := next((key for key in (keys[k], released) if key in journal.results), None):
                known[k] = journal.results[key]
    tasks = [partial(_in_setting, chosen, code, task) for task in tasks]
    yield from (entry for entry in known.items() if wanted(entry[0]))
    results = _results(tasks, jobs, deadline, lambda k: k not in known and wanted(k))
    with progress_reporter.get()(len(tasks) - len(known)) as advance, closing(results):
        for index, result in results:
            if journal and (key := keys[index]) and isinstance(result, dict) and result.get("finished"):
                journal.add(key, result)
            advance()
            known[index] = None
            yield index, result
    if journal and (deadline.passed or any(k not in known and wanted(k) for k in range(len(tasks)))):
        journal.cut_short = True
