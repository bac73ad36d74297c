"""The processes on the program's side. Standard library only, as this file is also run as a script.

    warden      runs none of the program's code, and ends all that is below it, even if the audit is killed
      host      imports the program once
        worker  a fork of the host that answers calls, so that a restart costs no import

Each message is a line of JSON, `[tag, content]`.
"""

import ctypes
import importlib.util
import inspect
import json
import os
import re
import selectors
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from itertools import islice, takewhile
from operator import index
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

MOST_OUTPUT = 1 << 20  # bytes from a command
MOST_ENTRIES = 100_000  # in a function's result
LOCATING_SIGNAL = getattr(signal, "SIGURG", 0)  # seldom used, and harmless without a handler

_POLL_SECONDS = 0.02
_SET_CHILD_SUBREAPER = 36  # prctl(2)
_EXCEPTION_LINE = re.compile(r"^([A-Za-z_][\w.]*(?:Error|Exception))\b.*", re.MULTILINE)

Message = tuple[str, Any]
Answer = Callable[[Any], Message]


def descendants(root: int) -> set[int]:
    """The processes below one. Empty where there is no /proc."""
    children: dict[int, list[int]] = {}
    for stat in (f"/proc/{name}/stat" for name in _listing("/proc") if name.isdigit()):
        with suppress(OSError, IndexError), open(stat, "rb") as file:
            line = file.read()
            children.setdefault(int(line.rpartition(b")")[2].split()[1]), []).append(int(line.split()[0]))
    found = [root]
    for pid in found:
        found += children.pop(pid, [])
    return set(found[1:])


def _listing(folder: str) -> list[str]:
    return os.listdir(folder) if os.path.isdir(folder) else []


def kill_group(leader: int) -> None:
    with suppress(OSError):
        os.killpg(leader, signal.SIGKILL)


def _adopt_orphans() -> None:
    """So that a process that leaves its group or session can still be found."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _sweep(spared: Set[int] = frozenset()) -> None:
    for _ in range(100):  # some may have forked meanwhile
        if not (strays := descendants(os.getpid()) - spared):
            return
        for pid in strays:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)


def spawn(work: Callable[[], object]) -> int:
    """Fork a process that never returns to the code of its caller."""
    if pid := os.fork():
        return pid
    try:
        work()
    finally:
        os._exit(1)


def _send(replies: int, message: Message) -> None:
    data = f"\n{json.dumps(message)}\n".encode()  # the first break ends a line that a killed worker left
    while data:
        data = data[os.write(replies, data) :]


def describe_status(code: int) -> str:
    with suppress(ValueError):
        return f"signal {signal.Signals(-code).name}"
    return f"exit status {code}"


def _describe_error(error: BaseException) -> str:
    tracer = sys.gettrace()
    sys.settrace(None)  # `traceback` imports as it goes, and an import hook is not the program
    try:
        words = " ".join("".join(traceback.format_exception_only(error)).split())[:300]
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename != __file__]
    finally:
        sys.settrace(tracer)
    if not frames or frames[-1].filename.startswith("<frozen"):
        return words
    return f"{words} ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"


def _as_json(result: object) -> str:
    """A function's result as a command would print it. The audit never unpickles the program's objects."""
    entries = 0

    def text(thing: Any, depth: int) -> str:
        nonlocal entries
        if (entries := entries + 1) > MOST_ENTRIES or depth > 10:
            raise OverflowError
        thing = thing.tolist() if hasattr(thing, "tolist") else thing
        if thing is None or isinstance(thing, int | float | str):
            return json.dumps(thing)
        if isinstance(thing, Mapping):
            return "{" + ", ".join(f"{json.dumps(str(k))}: {text(thing[k], depth + 1)}" for k in thing) + "}"
        # A set of bundles would not say whose each is.
        if not isinstance(thing, Iterable) or (isinstance(thing, Set) and not depth):
            return json.dumps(repr(thing)[:200])
        return "[" + ", ".join(text(entry, depth + 1) for entry in islice(thing, MOST_ENTRIES)) + "]"

    try:
        return text(result, 0)
    except OverflowError:
        return " " * (MOST_OUTPUT + 1)


def call_function(call: Callable[[], object]) -> Message:
    try:
        output = _as_json(call())
    except BaseException as error:
        return "crash", [type(error).__name__, _describe_error(error)]
    return ("flood", None) if len(output) > MOST_OUTPUT else ("output", output)


def rows_in(document: Any) -> Any:
    return document.get("costs", document.get("valuations")) if isinstance(document, dict) else document


class Arguments:
    """For one call of a function. With `oracles`, the rows are tables, and it gets a callable for each."""

    def __init__(self, rows: list[list[Any]], weights: Iterable[int] | None, oracles: bool) -> None:
        self._asked: Counter[tuple[int, int]] = Counter()
        self._keywords: dict[str, object] = {"weights": list(weights)} if weights else {}
        self._values: list[Any] = rows
        if oracles:
            self._keywords["goods"] = goods = len(rows[0]).bit_length() - 1
            self._values = [self._oracle(i, table, range(goods)) for i, table in enumerate(rows)]

    def _oracle(self, agent: int, table: list[Any], goods: range) -> Callable[[Iterable[int]], Any]:
        def value(bundle: Iterable[int]) -> Any:
            mask = 0
            for good in bundle:
                if index(good) not in goods:
                    raise ValueError(f"the oracle was asked about good {good}, and there are {len(goods)}")
                mask |= 1 << index(good)
            self._asked[agent, mask] += 1
            return table[mask]

        return value

    @property
    def queries(self) -> tuple[int, int]:
        """All of them, and the distinct ones."""
        return sum(self._asked.values()), len(self._asked)

    def given_to(self, function: Callable[..., object]) -> Callable[[], object]:
        return partial(function, self._values, **self._keywords)

    def tested_by(self, condition: Callable[..., object]) -> Callable[[], bool]:
        """A condition gets only the keywords that it takes."""
        taken = self._keywords
        with suppress(ValueError):  # a built-in may have no signature
            parameters = inspect.signature(condition).parameters if taken else {}
            if not any(p.kind is p.VAR_KEYWORD for p in parameters.values()):
                taken = {name: x for name, x in taken.items() if name in parameters}
        return lambda: bool(condition(self._values, **taken))


def call_on_numbers(kind: str, function: Callable[..., object], request: Any) -> Message:
    """A string such as "1/3" stands for a Fraction. What is not an instance is passed on as it is."""
    if not isinstance(request, dict):
        return call_function(partial(function, request))
    rows = rows_in(request)
    oracles = isinstance(rows[0], dict)
    rows = [[Fraction(x) if isinstance(x, str) else x for x in (r["table"] if oracles else r)] for r in rows]
    arguments = Arguments(rows, request.get("weights"), oracles)
    tag, content = call_function((arguments.tested_by if kind == "where" else arguments.given_to)(function))
    return ("counted", [content, *arguments.queries]) if oracles and tag == "output" else (tag, content)


def _collect(process: "subprocess.Popen[bytes]") -> tuple[bytes, bytes]:
    """Read until the command ends, even if a process that it started keeps the pipes open."""
    streams = [bytearray(), bytearray()]
    with selectors.DefaultSelector() as selector:
        for pipe, stream in zip((process.stdout, process.stderr), streams, strict=True):
            selector.register(pipe or -1, selectors.EVENT_READ, stream)
        while selector.get_map() and len(streams[0]) <= MOST_OUTPUT:
            ended = process.poll() is not None
            ready = selector.select(0 if ended else _POLL_SECONDS)
            if ended and not ready:
                break
            for key, _ in ready:
                key.data.extend(chunk := os.read(key.fd, 1 << 16))
                if not chunk:
                    selector.unregister(key.fileobj)
            del streams[1][:-4000]
    return bytes(streams[0]), bytes(streams[1])


def _call_command(command: str, request: Any) -> Message:
    _adopt_orphans()
    with tempfile.TemporaryFile() as given:  # a pipe could fill up
        given.write(json.dumps(request).encode() + b"\n")
        given.seek(0)
        pipe = subprocess.PIPE
        with subprocess.Popen(command, shell=True, stdin=given, stdout=pipe, stderr=pipe) as process:
            output, errors = _collect(process)
            if len(output) > MOST_OUTPUT:
                process.kill()
    with suppress(ChildProcessError):  # raised if the command left nothing behind
        os.waitpid(-1, os.WNOHANG)
        _sweep()
    if len(output) > MOST_OUTPUT:
        return "flood", None
    if not process.returncode:
        return "output", output.decode("latin-1")
    status, said = describe_status(process.returncode), errors.decode(errors="replace").strip()
    if exceptions := list(_EXCEPTION_LINE.finditer(said)):
        return "crash", [exceptions[-1][1], f"{status}: {exceptions[-1][0][:300]}"]
    return "crash", [status, f"{status}: {said.splitlines()[-1][:300]}" if said else status]


def load_function(reference: str) -> Any:
    source, _, name = reference.rpartition(":")
    sys.path.insert(0, os.getcwd())
    sys.argv = [source]
    if source.endswith(".py"):
        path = Path(source).resolve()
        sys.path.insert(0, str(path.parent))
        spec = importlib.util.spec_from_file_location(path.stem, path)
        if not (spec and spec.loader and path.is_file()):
            raise FileNotFoundError(f"there is no file {source}")
        module = importlib.util.module_from_spec(spec)
        sys.modules.setdefault(path.stem, module)
        spec.loader.exec_module(module)
    else:
        module = importlib.import_module(source)
    function: Any = reduce(getattr, name.split("."), module)
    if not callable(function):
        raise TypeError(f"{name} is not a function")
    return function


def _import(kind: str, reference: str) -> Answer:
    return partial(call_on_numbers, kind, load_function(reference))


def _tell_place(replies: int, _signal: int, top: FrameType | None) -> None:
    """The innermost line of the call that is neither ours nor in the standard library."""
    standard = ("<frozen", os.path.dirname(os.__file__) + os.sep)
    for frame, line in takewhile(lambda x: x[0].f_code is not _work.__code__, traceback.walk_stack(top)):
        file = frame.f_code.co_filename
        if file != __file__ and ("-packages" in file or not file.startswith(standard)):
            return _send(replies, ("place", f"{Path(file).name}, line {line or frame.f_code.co_firstlineno}"))


def _work(answer: Answer, requests: int, replies: int) -> None:
    os.setpgid(0, 0)
    worker = os.getpid()
    signal.signal(LOCATING_SIGNAL, partial(_tell_place, replies))
    _send(replies, ("ready", worker))
    for line in os.fdopen(requests, "rb"):
        _send(replies, ("started", None))
        message = answer(json.loads(line))
        if os.getpid() != worker:  # the program forked, and its copy returned too
            return
        _send(replies, message)


def _can_fork() -> bool:
    """Threads do not survive a fork, so a program that relies on one would seem to hang."""
    os.waitpid(spawn(lambda: None), 0)  # some libraries, such as OpenBLAS, park their threads at a fork
    return len(_listing("/proc/self/task")) == 1


def _host(load: Callable[[], Answer], requests: int, replies: int) -> None:
    os.setpgid(0, 0)
    try:
        answer = load()
    except BaseException as error:
        return _send(replies, ("unloadable", _describe_error(error)))
    if not _can_fork():
        return _work(answer, requests, replies)
    _adopt_orphans()
    imported = descendants(os.getpid())
    while True:
        worker = spawn(partial(_work, answer, requests, replies))
        status = os.waitpid(worker, 0)[1]
        kill_group(worker)
        _sweep(imported)
        _send(replies, ("died", os.waitstatus_to_exitcode(status)))


def watch(load: Callable[[], Answer], requests: int, replies: int, auditor: int) -> NoReturn:
    """Be the warden, until the host ends, the auditor ends, or SIGTERM comes."""
    os.setsid()
    nothing = os.open(os.devnull, os.O_RDWR)
    for standard in range(3):
        os.dup2(nothing, standard)
    sys.stdin, sys.stdout, sys.stderr = (
        os.fdopen(fd, mode, errors="replace", closefd=False) for fd, mode in enumerate("rww")
    )
    os.set_inheritable(requests, False)
    os.set_inheritable(replies, False)
    _adopt_orphans()
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])

    def host() -> None:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
        _host(load, requests, replies)

    pid, ended, status = spawn(host), 0, 0
    while not ended and os.getppid() == auditor and signal.SIGTERM not in signal.sigpending():
        time.sleep(_POLL_SECONDS)
        ended, status = os.waitpid(pid, os.WNOHANG)
    kill_group(pid)
    _sweep()
    if ended:
        _send(replies, ("ended", os.waitstatus_to_exitcode(status)))
    os._exit(0)


if __name__ == "__main__":
    kind, target = sys.argv[1:3]
    loader = partial(_import, kind, target) if kind != "command" else lambda: partial(_call_command, target)
    watch(loader, int(sys.argv[3]), int(sys.argv[4]), int(sys.argv[5]))
