"""Users' own definitions: loading their files, taking them to workers, and blaming the right line."""

import hashlib
import os
import sys
import tokenize
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from types import FrameType, ModuleType
from typing import Any, NamedTuple, NoReturn

from fairproof.model.verdicts import Fault, InputError
from fairproof.model.watching.bytecode import DOUBTFUL_ERRORS, place
from fairproof.model.watching.global_state import is_users_code
from fairproof.model.watching.reach import Reach, reach_of
from fairproof.model.watching.tracers import traced_by

_latest: ContextVar[BaseException | None] = ContextVar("latest_refusal", default=None)


class Refusal(BaseException):
    """We raise it through a user's code. If that catches it and goes on, the result is not what she meant."""

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        _latest.set(self)


class BadDefinition(InputError):
    """A user's own code is at fault. Once it is mended, no result about it can be used again."""


class Misuse(Refusal, TypeError):
    """A user's code does something that fairproof cannot follow. The message says what to do instead."""


ARITHMETIC = {
    "it divides by a value; multiply the comparison out": "rtruediv",
    "it turns a value into a float or an int, or rounds it; only exact arithmetic can be followed": (
        "float complex int index round floor ceil trunc floordiv rfloordiv mod rmod divmod rdivmod rpow"
    ),
    "it uses a value in a set or as a key; compare values instead": "hash",
    "it turns a value, which may be unknown, into text": "str repr format",
}
"""What cannot be done with an unknown value, and the special methods that would do it."""
VALUATIONS = {
    "valuations cannot be compared; compare their values, as in v[i]({g}) <= v[j]({g})": "eq ne hash",
    "a valuation takes a set of goods: write v[i]({g})": "getitem",
}


def refuse_methods(kind: type, reasons: Mapping[str, str]) -> None:
    def refusing(reason: str) -> Callable[..., NoReturn]:
        def method(*_: object) -> NoReturn:
            raise Misuse(reason)

        return method

    for reason, names in reasons.items():
        for name in names.split():
            setattr(kind, f"__{name}__", refusing(reason))


def is_type_test_by_user() -> bool:
    """For a property `__class__`, which `isinstance` reads. A Fraction asks too, as an operand."""
    frame = sys._getframe(2)
    caller = frame.f_back if frame.f_code.co_name == "__instancecheck__" and frame.f_back else frame
    package = caller.f_globals.get("__name__", "").partition(".")[0]
    return package != "fairproof" and (package != "fractions" or caller.f_code.co_name == "__new__")


def noticing_caught_errors() -> AbstractContextManager[None]:
    """A library raises its own error when it is given an unknown, and the user's code may catch that."""

    def trace(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "call":
            frame.f_trace_lines = False
            return trace if is_users_code(frame.f_code) else None
        if event == "exception" and argument[0] in DOUBTFUL_ERRORS:
            cause = (
                f"it catches an error from {place(frame.f_code, frame.f_lineno)} that numbers may not raise"
            )
            _latest.set(Misuse(f"{cause}: {argument[1]}"))
        return trace

    return traced_by(trace)


@contextmanager
def unswallowed() -> Iterator[None]:
    """For an engine's work that a user's code calls: whatever stops it counts as a refusal."""
    try:
        yield
    except BaseException as error:
        _latest.set(error)
        raise


class Source(NamedTuple):
    path: str
    text: str
    module: str

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.text.encode(errors="replace")).hexdigest()[:16]


class _Definition(NamedTuple):
    functions: Sequence[Any]
    keywords: str
    read_at_first: list[tuple[str, str]]  # the fingerprints of the globals that were bound by then


_sources: dict[str, Source] = {}  # by path: the files that were loaded, and those that define something
_definitions: dict[str, _Definition] = {}  # by kind and name, as in "the lemma mine"
_scopes: list[ExitStack] = []
_PREFIX = "fairproof_defined_"


def _set(table: MutableMapping[Any, Any], key: object, value: object) -> None:
    if _scopes and key in table:
        _scopes[-1].callback(table.__setitem__, key, table[key])
    elif _scopes:
        _scopes[-1].callback(table.pop, key, None)
    table[key] = value


@contextmanager
def blamed_on(
    path: str, what: str, line: Callable[[], int | None] = lambda: None
) -> Iterator[Callable[[], None]]:
    """Whatever is raised in the block becomes bad input, at the last line of the user's file that ran.

    A refusal that her code caught is raised again at the end, and by the function that this yields.
    """
    before = _latest.get()

    def raise_swallowed() -> None:
        if (latest := _latest.get()) is not before and latest is not None:
            raise latest

    try:
        yield raise_swallowed
        raise_swallowed()
    except (InputError, Fault):
        raise
    except (Exception, SystemExit) as error:
        lines = [k for frame, k in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == path]
        cause = str(error) if isinstance(error, Misuse) else f"it raises {type(error).__name__}: {error}"
        if isinstance(error, SyntaxError) and not lines:
            lines, cause = [error.lineno or 1], error.msg
        raise BadDefinition(f"{path}, line {lines[-1] if lines else line() or 1}: {what}{cause}") from None


@contextmanager
def without_state(reach: Reach, what: str) -> Iterator[None]:
    """A call would read what it had kept from another instance, allocation or path."""

    def require_none() -> None:
        if reach.kept:
            advice = "use local variables, arguments, tuples or functools.cache"
            raise BadDefinition(f"{what}: it keeps state between calls in {reach.kept}; {advice}") from None

    require_none()
    with reach.calling():
        yield
    require_none()


def yielded(entries: Iterable[Any]) -> Iterator[Any]:
    """A plain loop would drop what a generator returns, and with it a part of the user's claim."""
    returned: object = yield from entries  # type: ignore[func-returns-value]
    if returned is not None:
        raise Misuse("it yields, and then returns something; yield that too")


def _read(path: str) -> str:
    with tokenize.open(path) as file:
        return file.read()


def _read_by(functions: Iterable[Any], read: Callable[[Any], Reach] = reach_of) -> list[tuple[str, str]]:
    return [entry for function in functions for entry in read(function).fingerprints()]


def require_as_defined(kind: str, name: str) -> None:
    """Functions that are made in a loop all see the last value of its variable."""
    if (own := _definitions.get(key := f"the {kind} {name}")) is None:
        return
    code = own.functions[0].__code__
    if any(each.functions[0].__code__ is code for each in _definitions.values() if each is not own):
        now = _read_by(own.functions)
        if changed := [entry[0] for entry in own.read_at_first if entry not in now]:
            raise BadDefinition(
                f"{key} is one of several made from one function, and {changed[0]} has changed since; "
                "make each in a call of its own, as in `for k in (1, 2): define(k)`"
            )


def register(
    kind: str,
    table: MutableMapping[str, Any],
    name: str,
    functions: Sequence[Any],
    keywords: object,
    make: Callable[[str], Any],
) -> Any:
    """Put `make(digest)` in the table. A name may be defined again, but never a built-in one.

    The first function is the one under the decorator.
    """
    if others := [type(each).__name__ for each in functions if not hasattr(each, "__code__")]:
        raise InputError(f"{name}: expected a function written with def or lambda, found {others[0]}")
    code = (function := functions[0]).__code__
    path, key = code.co_filename, f"the {kind} {name}"
    earlier = _definitions[key].functions[0].__code__.co_filename if key in _definitions else None
    where = f"{path}, line {code.co_firstlineno}"
    if name in table and earlier is None:
        raise InputError(f"{where}: {name} is a built-in name; choose another")
    if earlier not in (None, path) and function.__module__.startswith(_PREFIX):
        raise InputError(f"{where}: {name} is already defined in {earlier}")
    source = _sources.get(path)
    if source is None or not source.module.startswith(_PREFIX):
        source = Source(path, os.urandom(16).hex(), "__main__")  # in a notebook, an edit could not be noticed
        with suppress(OSError, SyntaxError, ValueError):
            source = Source(path, _read(path), function.__module__.replace("__mp_main__", "__main__"))
        _set(_sources, path, source)
    at_first = _read_by(functions, Reach)  # not kept by `reach_of`, as the file has not run to its end
    _set(_definitions, key, _Definition(functions, repr(keywords), at_first))
    _set(table, name, thing := make(source.digest))
    return thing


def _load(source: Source) -> None:
    module = ModuleType(source.module)
    module.__file__ = source.path
    _set(_sources, source.path, source)
    _set(sys.modules, source.module, module)
    with blamed_on(source.path, ""):
        exec(compile(source.text, source.path, "exec"), vars(module))


@contextmanager
def defining(paths: Iterable[str | os.PathLike[str]] = ()) -> Iterator[None]:
    """Run the files. What they define, and whatever else is defined in the block, ends with it."""
    with ExitStack() as undo:
        _scopes.append(undo)
        undo.callback(_scopes.pop)
        for path in dict.fromkeys(os.fspath(path) for path in paths):
            try:
                text = _read(path)
            except (OSError, SyntaxError, ValueError) as error:
                raise InputError(f"--define: {path}: {getattr(error, 'strerror', None) or error}") from None
            sys.path.append(folder := os.path.dirname(os.path.abspath(path)))  # for the modules beside it
            undo.callback(sys.path.remove, folder)
            _load(Source(path, text, _PREFIX + Source(path, path + text, "").digest))
        yield


def define_flags() -> list[str]:
    """For a command that asks the same again."""
    return [word for s in _sources.values() if s.module != "__main__" for word in ("--define", s.path)]


_on_this_worker = ExitStack()


Fingerprints = dict[tuple[str, int, str], str]  # by definition, number and label; labels can repeat


def _fingerprints() -> Fingerprints:
    found: Fingerprints = {}
    for name, (functions, keywords, _) in _definitions.items():
        read = [("the keywords", keywords), *_read_by(functions)]
        found |= {(name, k, label): digest for k, (label, digest) in enumerate(read)}
    return found


@dataclass(frozen=True)
class UserCode:
    """All of it at one moment. Unpickling it loads it, so it goes before anything that it defines."""

    sources: tuple[Source, ...]
    fingerprints: Fingerprints  # of what it reads, which a program can change without editing a file
    is_followed: bool = True  # or they may miss a change
    is_sent: bool = False

    @staticmethod
    def now() -> "UserCode":
        doubts = (reach_of(each).doubt for own in _definitions.values() for each in own.functions)
        return UserCode(tuple(_sources.values()), _fingerprints(), not any(doubts))

    def require_same_here(self) -> None:
        """A worker that is no fork runs the files anew, and misses what the program did afterwards."""
        if self.is_sent:
            _activate(self.sources)
            sent = {name for name, _, _ in self.fingerprints}
            for (name, k, label), digest in _fingerprints().items():
                if name in sent and self.fingerprints.get((name, k, label)) != digest:
                    raise InputError(
                        f"a worker, which runs your file anew, finds another value for {label} in {name}; "
                        "make that the same at each import, or run in one process"
                    )

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self.sources, self.fingerprints)


def _activate(sources: Iterable[Source]) -> None:
    """A worker may have served other definitions. A script is not run: it could start the work anew."""
    wanted, loaded = ([s for s in each if s.module != "__main__"] for each in (sources, _sources.values()))
    if wanted != loaded:
        _on_this_worker.close()
        _on_this_worker.enter_context(defining())
        for source in (source for source in wanted if _sources.get(source.path) != source):
            _load(source)


def _received(sources: tuple[Source, ...], fingerprints: Fingerprints) -> UserCode:
    _activate(sources)
    return UserCode(sources, fingerprints, is_sent=True)
