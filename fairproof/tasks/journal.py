"""A record of finished tasks, so that an interrupted command goes on where it stopped (docs/long-runs.md).

The file has one JSON object a line, each with a checksum `sum`. The first has `format`, `fairproof` (its
version), `question` and `keys`. Each finished task adds its `result` and `task`, a digest of its question,
its encoding's version and any `--define` file. A last line has `answered`, unless a time limit or a lost task
left something undecided.
"""

import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fairproof.model.atomic import write_atomically
from fairproof.model.verdicts import InputError
from fairproof.tasks.keys import digest

FILE = "journal.jsonl"
FORMAT = {"name": "fairproof-journal", "version": 1}

_log = logging.getLogger("fairproof")
_FROM_AN_EARLIER_RELEASE = (
    "fairproof: %s: an earlier release wrote it; the tasks whose meaning is unchanged are carried over, "
    "and the rest are done again"
)

_locks: set[int] = set()  # descriptors of folders


def _close_locks() -> None:
    while _locks:
        os.close(_locks.pop())


if sys.platform != "win32":
    import fcntl

    os.register_at_fork(after_in_child=_close_locks)  # a worker must not keep a killed run's lock


@contextmanager
def locked(folder: str | os.PathLike[str]) -> Iterator[None]:
    """Keep other runs out of the folder. The system drops the lock when this process ends, in any way."""
    if sys.platform == "win32":
        yield
        return
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        descriptor = os.open(Path(folder), os.O_RDONLY)
    except OSError as error:
        raise InputError(f"{folder}: cannot write: {error.strerror}") from None
    _locks.add(descriptor)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another run is using it; wait, or choose another folder") from None
        except OSError:
            pass  # this file system has no locks
        yield
    finally:
        if descriptor in _locks:
            _locks.remove(descriptor)
            os.close(descriptor)


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps({**record, "sum": digest(record)}).encode() + b"\n"


def _record(line: bytes) -> dict[str, Any] | None:
    """None for a line that is torn or damaged."""
    try:
        record = json.loads(line)
        return dict(record) if record.pop("sum") == digest(record) else None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None


class Journal:
    """A header, a line for each finished task, and a last line once the question has its answer."""

    def __init__(self, folder: str | os.PathLike[str], question: str) -> None:
        self._path = Path(folder, FILE)
        self._header = {"format": FORMAT, "fairproof": version("fairproof"), "question": question, "keys": 2}
        self.results: dict[str, Any] = {}
        self.cut_short = False  # by a time limit or a lost task, in this run
        self.has_released_keys = False  # those of fairproof 0.1.0, which named functions
        self._opened = False
        try:
            lines = self._path.read_bytes().splitlines()
        except (FileNotFoundError, NotADirectoryError):
            return
        except OSError as error:
            raise InputError(f"{self._path}: cannot read: {error.strerror}") from None
        records = [record for record in map(_record, lines) if record]
        header = records[0] if records else {}
        if (header.get("format"), header.get("question")) == (FORMAT, question):
            self.results = {r["task"]: r["result"] for r in records[1:] if "task" in r and "result" in r}
            self.has_released_keys = "keys" not in header or any("released" in record for record in records)
            if "keys" not in header:
                _log.warning(_FROM_AN_EARLIER_RELEASE, self._path)
        elif lines and records[-1:] != [{"answered": True}]:
            cause = f"it is the unfinished journal of another question, `{header.get('question')}`"
            cause = (
                cause
                if header.get("format") == FORMAT
                else "it is damaged, or no journal of this format version"
            )
            raise InputError(f"{self._path}: {cause}; choose another folder, or delete this file")

    def _append(self, record: dict[str, Any]) -> None:
        if not self._opened:  # written anew, so that nothing is appended to a torn line
            kept = ({"task": task, "result": result} for task, result in self.results.items())
            released = [{"released": True}] * self.has_released_keys
            write_atomically(self._path, b"".join(map(_line, [self._header, *kept, *released])))
            self._opened = True
        try:
            with self._path.open("ab") as file:
                file.write(_line(record))
        except OSError as error:
            raise InputError(f"{self._path}: cannot write: {error.strerror}") from None

    def add(self, task: str, result: Any) -> None:
        self._append({"task": task, "result": result})
        self.results[task] = result

    def mark_answered(self) -> None:
        """From now on another question may replace this journal."""
        if self.results:
            self._append({"answered": True})
