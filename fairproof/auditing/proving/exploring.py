"""The child's side of a proof: running the function on unknown values, once for each path."""

import json
import math
import os
import random
import signal
import sys
import threading
import time
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from fairproof.auditing import child
from fairproof.auditing.domains import Domain
from fairproof.auditing.failures import allocation_in
from fairproof.auditing.programs import Function, Reply
from fairproof.auditing.proving.loading import load
from fairproof.auditing.proving.regions import Exact, Regions
from fairproof.auditing.proving.rounding import Computed, exact, hazard, tie
from fairproof.auditing.proving.tracing import Tracer, current_place, left_to_chance
from fairproof.auditing.proving.values import Real
from fairproof.model.allocations import Allocation, as_lists, unallocated
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.logic import Formula, Truth
from fairproof.model.valuations import Additive
from fairproof.model.verdicts import Fault, InputError
from fairproof.properties.requirements import parse_requirements
from fairproof.symbolic.options import NoAnswer, solver_options, solving_with
from fairproof.symbolic.path_conditions import PathCondition
from fairproof.symbolic.paths import outcomes

_SLICE_SECONDS = 0.25  # between two reports
_MOST_FACTS = 150  # on one path; `while x > 0: x -= 1` has paths of every length
_SHARED_TESTS = 12  # the answers to the first so many say which job a path belongs to
_FIRST_SAMPLES, _SAMPLED_SHARE = 50, 0.02
_MOST_BOUNDARIES = 4  # to replay for one path, and to search for a failure by rounding
_LARGEST_DENOMINATOR = 1000  # when testing, of the fraction that stands for a float
_EXCLUDED: child.Message = "excluded", None

Loaded = tuple[Function, Mapping[str, str]]  # with the names that chance may have set


class Request(NamedTuple):
    reference: str
    require: str
    domain: str  # as JSON, with a single size
    job: int
    jobs: int
    seed: int
    call_seconds: float
    deadline: float
    last_words: str  # a file for the report, should the process have to end in the middle of a call
    solver: str = "z3"
    smt_out: str | None = None
    testing: bool = False  # only instances are wanted, so rounding is no obstacle


@dataclass
class Report:
    """What has happened since the last one. Values that are not whole are strings, such as "1/3"."""

    closed: int = 0
    partial: int = 0  # closed paths that leave goods unallocated
    finished: bool = False
    # Values and their allocation, which is None if `where` excludes them.
    samples: list[tuple[Any, list[list[int]] | None]] = field(default_factory=list)
    queries: tuple[int, int] | None = None  # the most on one path so far: of all, and of distinct ones
    unclosed: str | None = None  # why a path could not be closed
    suspect: Any = None  # values on that path, on which the function may fail
    rounding: str | None = None  # a line that computes in floats when it is given ints
    integers_up_to: int | None = None  # beyond this, its rounding is not covered
    misrounded: str | None = None  # a test that rounding may change
    boundary: list[Any] = field(default_factory=list)  # integers on which it may
    error: tuple[bool, str] | None = None  # whether the input is at fault, and the message


def _as_json(rows: Exact) -> list[list[int | str]]:
    return [[x if isinstance(x, int) else str(x) for x in row] for row in rows]


class _Explorer:
    """Also the `Path` of the values that it hands out."""

    def __init__(self, program: Loaded, where: Loaded | None, domain: Domain, request: Request) -> None:
        self._function, self._request, self._report = program[0], request, Report()
        self._domain, self._deadline = domain, Deadline(request.deadline)
        requirements = parse_requirements(request.require, "--require", chores=domain.chores)
        self._regions = Regions(domain, requirements, self._deadline)
        self._most_facts = _MOST_FACTS + sum(map(len, self._regions.start))
        self._queries, self._approximates = (0, 0), False
        self._trail: list[tuple[Formula, bool]] = []  # the tests of this call, then the rest of the last's
        self._asked, self._has_turned = 0, True
        self._chooser: Any = None
        self._random = random.Random(f"{request.seed} {request.job}")
        self._closed = self._excluded = 0
        self._allocations: dict[child.Message, Allocation | None] = {}
        self._ties: dict[Truth, None] = {}  # between rounded values, in this call
        self._hazards: set[Truth] = set()
        self._calling = self._watch = self._tracer(program, request.reference)
        self._where = where and domain.where and (where[0], self._tracer(where, domain.where.text))
        if threading.active_count() > 1:
            self._refuse_at("has other threads running beside it", self._watch.start)
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # or Z3 gets a thread, which the next size would meet
        signal.signal(signal.SIGPROF, lambda *_: self._give_up("is still running at --call-timeout"))
        self._paths = self._explore()

    def _tracer(self, loaded: Loaded, reference: str) -> Tracer:
        function, by_chance = loaded
        tracer = Tracer(function, by_chance, self._refuse_at)
        for name in reference.rpartition(":")[2].split("."):
            if name in by_chance:
                self._refuse_at(left_to_chance(name, by_chance), tracer.start)
        return tracer

    def _halt(self) -> NoReturn:
        """No exception is safe from a bare `except:`, so the process ends here and now."""
        try:
            sys.settrace(None)
            signal.setitimer(signal.ITIMER_PROF, 0)
            Path(self._request.last_words).write_text(json.dumps(asdict(self._report)))
        finally:
            os._exit(1)

    def _refuse_at(self, deed: str, place: str | None) -> NoReturn:
        self._report.unclosed = f"--prove cannot follow the function, as it {deed}" + (
            f" ({place})" if place else ""
        )
        self._halt()

    def _give_up(self, deed: str) -> NoReturn:
        """Refuse, but leave values on which the function may really fail."""
        try:
            sys.settrace(None)
            self._suspect(self._chooser.conditions, True)
        finally:
            self._refuse_at(deed, current_place())

    def _fail(self, error: BaseException) -> NoReturn:
        if isinstance(error, RecursionError):
            self._report.unclosed = "the function recurses too deeply"
        elif not isinstance(error, OutOfTime):
            message = str(error) if isinstance(error, InputError | Fault) else repr(error)
            self._report.error = isinstance(error, InputError), message
        self._halt()

    def refuse(self, deed: str) -> NoReturn:
        if place := current_place():
            self._refuse_at(deed, place)
        self._give_up("returns a value in place of a good")

    def constant(self, number: float) -> Fraction:
        if math.isfinite(number) and Fraction(repr(number)) == number:
            return Fraction(number)
        if not (self._request.testing and math.isfinite(number)):
            self.refuse(f"uses the float {number!r}, which is not exactly that number; use a Fraction")
        self._approximates = True
        return Fraction(number).limit_denominator(_LARGEST_DENOMINATOR) or Fraction(repr(number))

    def note_rounding(self, limit: int) -> None:
        if self._request.testing:
            return
        if not limit:
            self._give_up("computes a number that can be too large for a float")
        self._report.rounding = self._report.rounding or current_place()
        self._report.integers_up_to = min(limit, self._report.integers_up_to or limit)

    def compare_rounded(self, x: Computed, y: Computed) -> None:
        if self._request.testing:
            return
        try:
            with self._own_time():
                report, conditions, (limit, risk) = self._report, self._chooser.conditions, hazard(x, y)
                self.note_rounding(limit)
                self._ties[tie(x, y)] = None
                is_new = risk not in self._hazards and len(self._hazards) < _MOST_BOUNDARIES
                if is_new and self._regions.allows(conditions, risk):  # one is enough to spoil the proof
                    self._hazards.add(risk)
                    report.misrounded = report.misrounded or current_place() or "the function's result"
                    with suppress(NoAnswer):
                        report.boundary += self._regions.whole_examples(conditions, risk, self._random)
        except BaseException as error:
            self._fail(error)

    def _diverge(self) -> NoReturn:
        self._refuse_at("does not repeat its own steps", current_place() or self._watch.start)

    def ask(self, truth: Truth) -> bool:
        if not isinstance(truth, Formula):
            return truth
        # Paths come depth first, so each call must follow the last one up to a test that it answers anew.
        trail, k = self._trail, self._asked
        if not self._has_turned and (k == len(trail) or trail[k][0] is not truth):
            self._diverge()
        try:
            answer = bool(truth)
        except BaseException as error:
            self._fail(error)
        if self._has_turned or trail[k][1] != answer:
            trail[k:], self._has_turned = [(truth, answer)], True
        self._asked += 1
        return answer

    @contextmanager
    def _own_time(self) -> Iterator[None]:
        """The solver's time is not the function's."""
        with self._calling.paused():
            left, _ = signal.setitimer(signal.ITIMER_PROF, 0)
            yield
            signal.setitimer(signal.ITIMER_PROF, max(left, 1e-6))

    def _refine(self, conditions: PathCondition, truth: Truth) -> Sequence[PathCondition]:
        with self._own_time():
            if sum(map(len, conditions)) > self._most_facts:
                self._give_up(f"branches more than {_MOST_FACTS} times on one path")
            return self._regions.refine(conditions, truth)

    def _arguments(self) -> child.Arguments:
        domain, rows = self._domain, self._regions.rows
        if domain.valuations == "additive":
            rows = [Additive(tuple(row)).table() for row in rows]
        kind = float if domain.lists_floats else int  # then all arithmetic is noted as rounding
        values = [[Real(self, exact((x, 1), kind)) for x in row] for row in rows]
        return child.Arguments(values, domain.weights, oracles=domain.valuations is not None)

    def _call(self, watch: Tracer, call: Callable[[], object]) -> child.Message:
        self._calling = watch
        signal.setitimer(signal.ITIMER_PROF, self._request.call_seconds)
        message: child.Message = watch.call(partial(child.call_function, call))
        signal.setitimer(signal.ITIMER_PROF, 0)
        return message

    def _exclusion(self) -> child.Message | None:
        """None if `where` admits this path. Its tests split paths just as the function's do."""
        if not self._where:
            return None
        condition, watch = self._where
        tag, content = message = self._call(watch, self._arguments().tested_by(condition))
        if tag != "output":
            return message
        if watch.doubt:
            self._refuse_at(*watch.doubt)
        return None if content == "true" else _EXCLUDED

    def _run(self, chooser: Any) -> child.Message:
        self._chooser, self._asked, self._has_turned, self._ties = chooser, 0, not self._trail, {}
        if (message := self._exclusion()) is None:
            arguments = self._arguments()
            message = self._call(self._watch, arguments.given_to(self._function))
            if self._watch.doubt and self._allocation_in(message) is not None:  # else the path is suspect
                self._refuse_at(*self._watch.doubt)
            if self._domain.valuations:
                (a, b), (c, d) = self._queries, arguments.queries
                self._report.queries = self._queries = max(a, c), max(b, d)
        if not self._has_turned:
            self._diverge()
        if not self._is_mine():  # nor is any path that differs only later, as each test is one pick
            chooser.other_scripts = [s for s in chooser.other_scripts if len(s) <= _SHARED_TESTS]
        return message

    def _is_mine(self) -> bool:
        answers = bytes(answer for _, answer in self._trail[:_SHARED_TESTS])
        return zlib.crc32(answers) % self._request.jobs == self._request.job

    def _suspect(self, conditions: PathCondition, truth: Truth) -> bool:
        """False only if no values are left."""
        if self._approximates:  # at a tie, the real constant may lead down another path
            truth = self._regions.interior(conditions, truth)
        with suppress(NoAnswer):
            if (found := self._regions.example(conditions, truth)) is None:
                return False
            self._report.suspect = _as_json(found[0])
        return True

    def _allocation_in(self, message: child.Message) -> Allocation | None:
        with suppress(InputError):
            if message[0] == "output":
                return allocation_in(Reply("output", 0, message[1]), self._regions.v)
        return None

    def _sample(self, conditions: PathCondition, A: Allocation | None) -> None:
        ties = self._random.sample(list(self._ties), min(len(self._ties), _MOST_BOUNDARIES))
        for truth in dict.fromkeys([True, *ties]):
            with suppress(NoAnswer):
                if (found := self._regions.example(conditions, truth)) and found[1]:
                    self._report.samples.append((_as_json(found[0]), None if A is None else as_lists(A)))

    def _close(self, message: child.Message, conditions: PathCondition) -> None:
        if message is _EXCLUDED:
            self._excluded += 1
            if self._excluded <= _FIRST_SAMPLES and not self._request.testing:
                self._sample(conditions, None)
            return
        if is_new := message[0] == "output" and message not in self._allocations:
            self._allocations[message] = self._allocation_in(message)
        A = self._allocations[message] if message[0] == "output" else None
        for breach in [True] if A is None else self._regions.breaches(conditions, A):
            if self._suspect(conditions, breach):
                self._report.unclosed = self._why_unclosed(message, A)
                return
        self._report.closed += 1
        self._report.partial += bool(A and unallocated(A, self._regions.v.m))
        self._closed += 1
        if A is not None and (
            is_new or self._closed <= _FIRST_SAMPLES or self._random.random() < _SAMPLED_SHARE
        ):
            self._sample(conditions, A)

    def _why_unclosed(self, message: child.Message, A: Allocation | None) -> str:
        if self._report.suspect is None:
            return "the solver could not close a path"
        what = "gives no allocation" if A is None else "may break its promise"
        if message[0] == "crash":
            what = f"raises {message[1][1]}"
        return f"the function {what} on some path, but not on the numbers that were tried for it"

    def _explore(self) -> Iterator[None]:
        refine = lru_cache(1 << 16)(self._refine)
        for message, conditions in outcomes(self._run, self._regions.start, refine):
            if self._is_mine():
                self._close(message, conditions)
            yield

    def advance(self) -> Report:
        self._report, end = Report(), time.monotonic() + _SLICE_SECONDS
        try:
            with solving_with(solver_options(self._request.solver, self._request.smt_out)):
                for _ in self._paths:
                    if self._report.unclosed or time.monotonic() > end:
                        return self._report
        except BaseException as error:
            self._fail(error)
        self._report.finished = True
        return self._report


_explorers: dict[Request, _Explorer] = {}


_load = cache(load)


def serve(fields: list[Any], function: Function | None = None, where: Function | None = None) -> str:
    """Go on with the proof for a moment, and report. It is called as an audited function is.

    A fork is also given what JSON cannot carry: the function and `where`, if they are callables.
    """
    request = Request(*fields)
    if request not in _explorers:
        domain = Domain.from_json(json.loads(request.domain))
        with solving_with(solver_options(request.solver, request.smt_out)):
            program = (function, {}) if function is not None else _load(request.reference)
            condition: Loaded | None = None
            if domain.where:
                test, by_chance = (where, {}) if where is not None else _load(domain.where.text)
                condition = test, program[1] | by_chance  # a module that they share is imported only once
            _explorers[request] = _Explorer(program, condition, domain, request)
    return json.dumps(asdict(_explorers[request].advance()))
