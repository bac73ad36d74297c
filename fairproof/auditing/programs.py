"""The program under audit, and calling it in a child process with a time limit."""

import json
import os
import select
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from fairproof.auditing import child
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.numbers import abridged
from fairproof.model.verdicts import InputError

Rows: TypeAlias = list[list[int | float]]
Function: TypeAlias = Callable[..., object]

LOADING_SECONDS = 60.0
_MOST_STRAYS = 32  # processes that a function may leave running before its worker is replaced
_LOCATING_SECONDS = 0.25  # compiled code may never answer the signal
_CANNOT_RUN = ("exit status 126", "exit status 127")  # from the shell


def _name(function: Function) -> str:
    if isinstance(function, partial):  # the verdict is only about these arguments
        keywords = (f"{key}={abridged(x)}" for key, x in function.keywords.items())
        return f"partial({', '.join([_name(function.func), *map(abridged, function.args), *keywords])})"
    return f"{getattr(function, '__module__', None)}:{getattr(function, '__qualname__', '<callable>')}"


@dataclass(frozen=True)
class Program:
    """`option` and `text` name it on the command line. `function` is set if it was given as a callable."""

    option: str
    text: str
    function: Function | None = None

    @staticmethod
    def of(python: str | Function | None, command: str | None) -> "Program":
        if (python is None) == (command is None):
            raise InputError("give exactly one of --python MODULE:FUNCTION and --command CMD")
        if not hasattr(os, "fork"):
            raise InputError("audit needs Linux, macOS or WSL")
        if command is not None:
            if not command.strip() or "\0" in command:
                raise InputError(f"--command: {abridged(command)} is not a command")
            syntax = subprocess.run(["/bin/sh", "-n", "-c", command], capture_output=True, check=False)
            if syntax.returncode:
                raise InputError(f"--command: {syntax.stderr.decode(errors='replace').strip()}")
            return Program("command", command)
        return Program.of_function(python, "python")

    @staticmethod
    def of_function(function: str | Function | None, option: str) -> "Program":
        if callable(function):
            return Program(option, _name(function), function)
        if not isinstance(function, str) or not all(function.rpartition(":")):
            raise InputError(
                f"--{option}: expected MODULE:FUNCTION or FILE.py:FUNCTION, found {abridged(function)}"
            )
        return Program(option, function)

    @property
    def has_a_name(self) -> bool:
        """Whether another process could find it."""
        module, _, name = self.text.rpartition(":")
        found = getattr(sys.modules.get(module), name, None)
        return self.function is None or (module != "__main__" and found is self.function)


class Reply(NamedTuple):
    """`tag` is output, flood, crash or timeout. A crash has a `cause`, such as its exception's type."""

    tag: str
    seconds: float
    text: str = ""
    cause: str = ""
    queries: tuple[int, int] | None = None  # of oracles: all, and the distinct ones


class Runner:
    """A context in which the program can be called. Leaving it ends every process that was started."""

    def __init__(self, program: Program, hash_seed: str | None = None) -> None:
        self.program = program
        # A replay should meet sets in the same order.
        self._hash_seed = hash_seed or os.environ.get("PYTHONHASHSEED", "0")
        self._calls = 0
        self._warden: int | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._worker: int | None = None
        self._worker_is_used = False

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def _start(self) -> None:
        (requests, self._requests), (self._replies, replies) = os.pipe(), os.pipe()
        self._unread = b""
        option, text, function = self.program.option, self.program.text, self.program.function
        if function is not None:  # a closure cannot be sent to a new interpreter
            answer = partial(child.call_on_numbers, option, function)
            self._warden = child.spawn(partial(child.watch, lambda: answer, requests, replies, os.getpid()))
        else:
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    child.__file__,
                    option,
                    text,
                    *map(str, (requests, replies, os.getpid())),
                ],
                pass_fds=(requests, replies),
                env={**os.environ, "PYTHONHASHSEED": self._hash_seed},
            )
            self._warden = self._process.pid
        os.close(requests)
        os.close(replies)

    def _stop(self) -> None:
        if self._warden is None:
            return
        if self._worker is not None:
            child.kill_group(self._worker)
        os.kill(self._warden, signal.SIGTERM)
        os.close(self._requests)
        os.close(self._replies)
        if self._process:
            self._process.wait()
        else:
            os.waitpid(self._warden, 0)
        self._warden = self._worker = None

    def _receive(self, deadline: Deadline) -> child.Message:
        while True:
            line, complete, rest = self._unread.partition(b"\n")
            if complete:
                self._unread = rest
                with suppress(ValueError):  # empty, or cut short by a kill
                    tag, content = json.loads(line)
                    return tag, content
            elif not select.select([self._replies], [], [], min(deadline.remaining, 3600))[0]:
                if deadline.passed:
                    return "timeout", None
            elif chunk := os.read(self._replies, 1 << 16):
                self._unread += chunk
            else:
                return "ended", -signal.SIGKILL

    def prepare(self, deadline: Deadline) -> None:
        """Have a worker waiting, importing the program if need be."""
        is_new = False
        while self._worker is None:
            if self._warden is None:
                self._start()
                is_new = True
            tag, content = self._receive(deadline)
            if tag == "ready":
                self._worker, self._worker_is_used = content, False
            elif tag == "timeout":
                raise OutOfTime
            elif tag == "unloadable" or (tag == "ended" and is_new):
                cause = content if tag == "unloadable" else f"it ended with {child.describe_status(content)}"
                raise InputError(f"--{self.program.option}: cannot load {self.program.text}: {cause}")
            elif tag == "ended":
                self._stop()

    def refresh(self) -> None:
        """Let the next call meet a program that remembers nothing of earlier ones."""
        if self._worker is not None and self._worker_is_used:
            child.kill_group(self._worker)
            self._worker = None

    def _place(self) -> str | None:
        """Where a function is now, if it tells. Its worker has to be ended afterwards."""
        if self._worker is None or self.program.option == "command":
            return None
        with suppress(OSError):
            os.kill(self._worker, child.LOCATING_SIGNAL)
        tag, content = self._receive(Deadline.after(_LOCATING_SECONDS))
        return content if tag == "place" else None

    def call(self, request: object, limit: float, deadline: Deadline, *, locate: bool = False) -> Reply:
        """Run the program for up to `limit` seconds. Loading is not counted, but must end by `deadline`.

        With `locate`, the text of a timeout is the file and line that were running, if they are known.
        """
        self._calls += 1
        if self._warden and self._calls % 50 == 0 and len(child.descendants(self._warden)) > _MOST_STRAYS:
            self.refresh()
        self.prepare(deadline)
        self._worker_is_used = True
        with suppress(BrokenPipeError), open(self._requests, "wb", closefd=False) as requests:
            requests.write(json.dumps(request).encode() + b"\n")
        tag, content = self._receive(Deadline.after(limit + 1))
        began = time.monotonic()
        if tag == "started":
            tag, content = self._receive(Deadline.after(limit))
        else:  # the request may still be in the pipe, where the next worker would find it
            self._stop()
        seconds = time.monotonic() - began
        if tag in ("died", "ended"):
            self._worker = None
            if tag == "ended":
                self._stop()
            status = child.describe_status(content)
            return Reply("crash", seconds, f"the process ended with {status}", status)
        if tag == "crash":
            cause, text = content
            if self._calls == 1 and self.program.option == "command" and self._is_missing(cause, text):
                raise InputError(f"--command: cannot run {self.program.text}: {text}")
            return Reply(tag, seconds, text, cause)
        if tag == "counted":
            return Reply("output", seconds, content[0], queries=(content[1], content[2]))
        if tag == "timeout":
            content = self._place() if locate else None
            self.refresh()
        return Reply(tag, seconds, content or "")

    def _is_missing(self, cause: str, complaint: str) -> bool:
        """Whether the shell missed the command, or an interpreter its script."""
        with suppress(ValueError):
            absent = [word for word in shlex.split(self.program.text)[1:] if not os.path.exists(word)]
            if "No such file" in complaint and any("." in word and word in complaint for word in absent):
                return True
        return cause in _CANNOT_RUN
