"""Who is told how far a run has come. By default nobody is."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeAlias

ProgressReporter: TypeAlias = Callable[[int], AbstractContextManager[Callable[[], None]]]
"""Given the number of tasks, a context that yields the function to call as each one ends."""


def _silent(_tasks: int) -> AbstractContextManager[Callable[[], None]]:
    return nullcontext(lambda: None)


progress_reporter: ContextVar[ProgressReporter] = ContextVar("progress_reporter", default=_silent)


@contextmanager
def reporting_progress(watch: ProgressReporter) -> Iterator[None]:
    token = progress_reporter.set(watch)
    try:
        yield
    finally:
        progress_reporter.reset(token)


predictable: ContextVar[bool] = ContextVar("predictable", default=True)
"""Whether the tasks that have ended say how long the rest will take."""


@contextmanager
def unpredictable() -> Iterator[None]:
    """For tasks of very unequal length, or of which one may make the others needless."""
    token = predictable.set(False)
    try:
        yield
    finally:
        predictable.reset(token)
