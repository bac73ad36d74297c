"""Who is told how far a run has come. By default nobody is."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeAlias

Watcher: TypeAlias = Callable[[int], AbstractContextManager[Callable[[], None]]]
"""Given the number of tasks, a context that yields the function to call as each one ends."""


def _unwatched(_tasks: int) -> AbstractContextManager[Callable[[], None]]:
    return nullcontext(lambda: None)


watcher: ContextVar[Watcher] = ContextVar("watcher", default=_unwatched)


@contextmanager
def watched_by(watch: Watcher) -> Iterator[None]:
    token = watcher.set(watch)
    try:
        yield
    finally:
        watcher.reset(token)
