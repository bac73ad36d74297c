"""Trying instances on a program, and following up each new kind of failure: shrink, replay, confirm."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from fairproof.auditing.conditions import Condition
from fairproof.auditing.failures import Failure, Judgement, Worst, judge
from fairproof.auditing.plans import Plan
from fairproof.auditing.programs import LOADING_SECONDS, Reply, Rows, Runner
from fairproof.certifying.certification import certify
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.terms import Value
from fairproof.model.verdicts import Fault, Verdict
from fairproof.properties.base import Requirement
from fairproof.shrinking import Shrinker, entries

SHORTEST_LIMIT, LONGEST_LIMIT = 1.0, 4.0  # for one call, unless the user sets it

_CONFIRMING_SECONDS = 10.0
_SHRINKING_SHARE = 0.2  # of the time that is left
_MOST_REPLAYS = 5
_MOST_FOLLOW_UPS = 3  # of a kind of failure that does not replay

Key = tuple[str, str]


@dataclass
class Log:
    """`tried` counts instances by stage, `undecided` by what was left open, and `errors` by type of crash."""

    failures: dict[Key, Failure] = field(default_factory=dict)
    flaky: dict[Key, Failure] = field(default_factory=dict)
    tried: Counter[str] = field(default_factory=Counter)
    undecided: Counter[str] = field(default_factory=Counter)
    errors: Counter[str] = field(default_factory=Counter)
    worst: dict[str, Worst] = field(default_factory=dict)
    queries: tuple[int, int] | None = None  # the most in one call: of all, and of distinct ones
    partial: int = 0  # outputs, or paths of a proof, that leave goods unallocated

    def note_factors(self, factors: Mapping[str, Worst]) -> None:
        self.worst |= {name: x for name, x in factors.items() if x.is_worse_than(self.worst.get(name))}

    def note_queries(self, queries: Sequence[int] | None) -> None:
        if queries is not None:
            before = self.queries or (0, 0)
            self.queries = max(before[0], queries[0]), max(before[1], queries[1])


class Trials:
    """`hardest` has the least slack so far and its rows, by property and size."""

    def __init__(
        self, runner: Runner, plan: Plan, condition: Condition, deadline: Deadline, *, shrink: bool = True
    ) -> None:
        self.log = Log()
        self.hardest: dict[str, dict[tuple[int, int], tuple[float, Rows]]] = defaultdict(dict)
        self._runner, self._requirements, self._domain = runner, plan.requirements, plan.domain
        self._condition, self._shrinks = condition, shrink
        self._call_timeout, self._deadline = plan.call_timeout, deadline
        self._recent_seconds: deque[float] = deque(maxlen=25)
        self._slowest = 0.0
        self._slack: dict[str, dict[str, float]] = {}
        self._stages: dict[str, str] = {}
        self._follow_ups: Counter[Key] = Counter()
        self._noticed: dict[Key, Failure] = {}

    @property
    def open_properties(self) -> list[str]:
        """Those that have not failed yet."""
        return [name for name in map(str, self._requirements) if ("violation", name) not in self.log.failures]

    @property
    def _limit(self) -> float:
        """How long a call may take. The default is generous until the program has shown its speed."""
        if self._call_timeout is not None:
            return self._call_timeout
        if not self._recent_seconds:
            return LONGEST_LIMIT
        return min(LONGEST_LIMIT, max(SHORTEST_LIMIT, math.ceil(5 * self._slowest)))

    @property
    def _patience(self) -> float:
        """After this long a call is probably hanging. It saves time, and never decides what is reported."""
        usual = median(self._recent_seconds) if self._recent_seconds else self._limit / 16
        return min(self._limit, 0.03 + 3 * usual)

    def _call(self, rows: Rows, limit: float, deadline: Deadline, *, locate: bool = False) -> Reply:
        reply = self._runner.call(self._domain.request(rows), limit, deadline, locate=locate)
        self.log.note_queries(reply.queries)
        if reply.tag == "output":
            self._recent_seconds.append(reply.seconds)
            self._slowest = max(self._slowest, reply.seconds)
        return reply

    def _judge(
        self, rows: Rows, reply: Reply, limit: float, requirements: Sequence[Requirement]
    ) -> Judgement:
        found = judge(self._domain, rows, reply, limit, requirements)
        self.log.note_factors(found.factors)
        return found

    def attempt(self, rows: Rows, stage: str) -> dict[str, float]:
        """Try one instance, if `where` admits it. Returns the slack of each property that has not failed."""
        if (key := repr(rows)) in self._slack:
            if stage == "tiny" and (earlier := self._stages.pop(key, "abandoned")) != "abandoned":
                self.log.tried.subtract([earlier])  # another stage got there first
                self.log.tried[stage] += 1
        elif self._condition(rows):
            self._slack[key] = self._first_attempt(rows, stage).slack
            while self._noticed:
                self._follow_up(self._noticed.pop(next(iter(self._noticed))))
        else:
            self._slack[key] = {}
            self.log.tried["excluded"] += 1
        return {p: x for p, x in self._slack[key].items() if ("violation", p) not in self.log.failures}

    def _first_attempt(self, rows: Rows, stage: str) -> Judgement:
        self._runner.prepare(self._deadline)
        hangs = ("timeout", "") in self.log.failures
        limit, left = self._patience if hangs else self._limit, self._deadline.remaining
        if not left:
            raise OutOfTime
        reply = self._call(rows, min(limit, left), self._deadline)
        if reply.tag == "timeout" and left < limit:
            if not hangs and left > max(self._patience, SHORTEST_LIMIT / 4):
                self.log.undecided["whether a call that was still running at the end would return"] += 1
            raise OutOfTime
        found = self._judge(rows, reply, limit, self._requirements)
        stage = self._stages[repr(rows)] = "abandoned" if hangs and reply.tag == "timeout" else stage
        self.log.tried[stage] += 1
        self.log.partial += found.partial
        self.log.undecided.update(found.undecided)
        self.log.errors.update(failure.cause for failure in found.failures if failure.kind == "crash")
        for name, slack in found.slack.items() if stage != "floats" else ():
            if slack < self.hardest[name].get(size := self._domain.size(rows), (math.inf,))[0]:
                self.hardest[name][size] = slack, rows
        self._notice(found)
        return found

    def _notice(self, found: Judgement) -> None:
        for failure in found.failures:
            if failure.key not in self.log.failures and self._follow_ups[failure.key] < _MOST_FOLLOW_UPS:
                self._noticed.setdefault(failure.key, failure)

    def _follow_up(self, failure: Failure) -> None:
        self._follow_ups[failure.key] += 1
        smallest = self._shrink(failure)
        again = self._replay(failure, smallest)
        if again is None and repr(smallest) != repr(failure.rows):
            again = self._replay(failure, failure.rows)
        self._noticed.pop(failure.key, None)
        if (confirmed := self._confirm(again or failure)) is None:
            self.log.undecided[failure.cause] += 1
        elif again is None:
            self.log.flaky.setdefault(failure.key, confirmed)
        else:
            self.log.failures[failure.key] = confirmed

    def _shrink(self, failure: Failure) -> Rows:
        if not self._shrinks:
            return failure.rows
        domain, known = self._domain, dict[str, bool]()
        deadline = self._deadline.within(self._deadline.remaining * _SHRINKING_SHARE)
        violated = [r for r in self._requirements if ("violation", str(r)) == failure.key]

        def rows_of(v: Instance) -> Rows:
            """Identical agents all follow the first, as the shrinker changes one row at a time."""
            rows = [*map(list, entries(v))]
            return rows[:1] * v.n if domain.identical else rows

        def still_fails(v: Instance) -> bool:
            if (key := repr(rows := rows_of(v))) not in known:
                known[key] = domain.admits(rows) and self._condition(rows) and fails(rows)
            return known[key]

        def fails(rows: Rows) -> bool:
            limit = self._patience
            reply = self._call(rows, limit, deadline)
            found = self._judge(rows, reply, limit, violated)
            if reply.tag != "timeout":
                self._notice(found)
            return any(other.key == failure.key for other in found.failures)

        start, allowed = domain.holding(failure.rows), list[Value](domain.numbers)
        masks = range(1 << start.m) if domain.has_tables else None
        shrinker = Shrinker(start, still_fails, deadline, "quick", resize=True, allowed=allowed, masks=masks)
        return rows_of(shrinker.shrunk())

    def _replay(self, failure: Failure, rows: Rows) -> Failure | None:
        """The same failure from a fresh process. A program that draws random numbers gets a few chances."""
        limit, retrying = max(self._limit, failure.call_timeout or 0), self._deadline.within(0.5)
        for _ in range(1 if failure.kind == "timeout" else _MOST_REPLAYS):
            self._runner.refresh()
            try:
                reply = self._call(rows, limit, Deadline.after(LOADING_SECONDS), locate=True)
            except OutOfTime:
                return None
            for again in self._judge(rows, reply, limit, self._requirements).failures:
                if again.key == failure.key:
                    return again
            if retrying.passed:
                break
        return None

    def _confirm(self, failure: Failure) -> Failure | None:
        """A violation with its certificate, or None if `checkers` could not confirm it in time."""
        if failure.allocation is None:
            return failure
        v = self._domain.instance(failure.rows)
        result = certify(v, failure.allocation, failure.cause, timeout=_CONFIRMING_SECONDS)
        if result.verdict is Verdict.HOLDS:
            raise Fault(f"{failure.cause} was measured as refuted but certified, on {failure.instance}")
        (measured,) = result.properties.values()
        caveat = f" ({measured.note})" if measured.requirement.notion.source else ""
        confirmed = replace(failure, message=failure.message + caveat, certificate=result.certificate)
        return confirmed if result.verdict is Verdict.REFUTED else None
