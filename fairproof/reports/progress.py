"""Progress on standard error: a bar on a terminal, plain lines in a log."""

import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from fairproof.tasks.progress import predictable

QUIET_SECONDS = 2.0  # a quick command shows nothing
LOG_SECONDS = 10.0
BAR_SECONDS = 0.25
_BAR_WIDTH = 30


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"


def progress_text(
    done: int, total: int, seconds: float, *, estimating: bool = True, unit: str = "tasks"
) -> str:
    """
    >>> progress_text(2, 8, 30)
    '2 of 8 tasks after 30 s, about 90 s left'
    """
    if not total:  # of a stream
        return f"{done} {unit} after {_duration(seconds)}"
    estimate = f", about {_duration(seconds * (total - done) / done)} left" if done and estimating else ""
    return f"{done} of {total} {unit} after {_duration(seconds)}{estimate}"


def _bar_maker() -> Callable[[int, int], str]:
    from rich.console import Console
    from rich.progress_bar import ProgressBar

    console = Console(stderr=True)

    def bar(done: int, total: int) -> str:
        with console.capture() as captured:
            console.print(ProgressBar(total, done, width=_BAR_WIDTH), end="")
        return captured.get()

    return bar


@contextmanager
def show_progress(total: int, unit: str = "tasks") -> Iterator[Callable[[], None]]:
    """A timer signal draws it: a thread that is writing when workers are forked could deadlock them."""
    terminal, began, done, estimating = sys.stderr.isatty(), time.monotonic(), 0, predictable.get()

    bar = _bar_maker() if terminal else None

    def draw(*_: object) -> None:
        text = progress_text(done, total, time.monotonic() - began, estimating=estimating, unit=unit)
        if bar:
            # The cursor goes back to the line's start, so that a result printed next replaces the bar.
            _write(
                f"{bar(done, total)} {text[: shutil.get_terminal_size().columns - _BAR_WIDTH - 2]}\x1b[K\r"
            )
        else:
            _write(f"fairproof: {text}\n")

    def advance() -> None:
        nonlocal done
        done += 1
        if terminal:
            _write("\x1b[K")

    ours = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not ours or signal.getitimer(signal.ITIMER_REAL)[0]:  # somebody else's timer is running
        yield advance
        return
    handler = signal.signal(signal.SIGALRM, draw)
    signal.setitimer(
        signal.ITIMER_REAL, *((QUIET_SECONDS, BAR_SECONDS) if terminal else (LOG_SECONDS, LOG_SECONDS))
    )
    try:
        yield advance
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if terminal:
            _write("\x1b[K")


def _write(text: str) -> None:
    """Past Python's buffer, which a signal handler must not enter."""
    with suppress(OSError, ValueError):
        os.write(sys.stderr.fileno(), text.encode())
