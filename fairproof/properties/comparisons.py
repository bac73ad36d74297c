"""A property that is a list of comparisons, as a definition yields them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

from fairproof.model.allocations import Allocation, as_lists
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.factors import ZERO, Factor
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every
from fairproof.model.numbers import Number, abridged
from fairproof.model.user_code import Misuse, blamed_on, noticing_caught_errors, without_state, yielded
from fairproof.model.verdicts import Verdict
from fairproof.model.watching.reach import reach_of
from fairproof.properties.base import Property, Requirement
from fairproof.properties.exact import Exact, Tightest
from fairproof.properties.formulas import formulas_for
from fairproof.properties.measurement import Claim, Measurement, Measurer, verdict_claim
from fairproof.properties.values import Condition, Constant, Goods, Pair, Value, as_value, exact_number
from fairproof.properties.view import View, view_of
from fairproof.properties.witnesses import inequality_claim, sentence

if TYPE_CHECKING:
    from fairproof.properties.batch.enumeration import Filter
    from fairproof.properties.batch.tables import BundleTables

Definition: TypeAlias = Callable[[View, tuple[Goods, ...]], Iterable[Any]]

_MOST_INEQUALITIES = 2000


def _checked(entry: object) -> Pair:
    if not isinstance(entry, tuple) or isinstance(entry, Condition) or len(entry) not in (2, 3):
        raise Misuse("it must yield pairs (has, wants), perhaps with a condition as a third entry")
    has, wants, guard = (*entry, None)[:3]
    if guard is not None and not isinstance(guard, Condition):
        raise Misuse(f"a third entry must compare values, as in v[i](S) > 0; found {abridged(guard)}")
    if isinstance(has, Value) or isinstance(wants, Value):
        return as_value(has), as_value(wants), guard
    return Constant(exact_number(has)), Constant(exact_number(wants)), guard


@dataclass(frozen=True, eq=False)
class Comparisons(Property):
    definition: Definition = field(kw_only=True)

    @property
    def doubt(self) -> str | None:
        return reach_of(self.definition).doubt if self.source else None

    def pairs(self, v: Instance, A: tuple[Goods, ...]) -> Iterable[Pair]:
        if self.source is None:
            return self.definition(view_of(v), A)
        return self._users_pairs(view_of(v, checked=True), A)

    def _users_pairs(self, view: View, A: tuple[Goods, ...]) -> Iterator[Pair]:
        entries, code, reach = None, self.definition.__code__, reach_of(self.definition)

        def line() -> int:
            suspended = getattr(entries, "gi_frame", None)
            return suspended.f_lineno if suspended else code.co_firstlineno

        what = f"the definition of {self.name}"
        with without_state(reach, what), blamed_on(code.co_filename, f"{what}: ", line) as raise_swallowed:
            with noticing_caught_errors() if reach.catches else nullcontext():
                if not isinstance(entries := self.definition(view, A), Iterable):
                    raise Misuse("it must yield pairs (has, wants), and it yields nothing")
                # It is held, or an error would close the definition and lose its line.
                guarded = [*yielded(entries)] if reach.catches else yielded(entries)
            for entry in guarded:
                raise_swallowed()  # now, as the reader may stop at this pair
                yield _checked(entry)

    def multipliers(self, v: Instance, factor: Number) -> tuple[Number, Number]:
        """(a, b) such that a pair means a × has + b × wants ≥ 0."""
        return (-1, factor) if v.chores else (factor, -1) if self.reciprocal else (1, -factor)

    def __call__(self, v: Instance, A: Allocation, factor: Number = 1, deadline: Deadline = NEVER) -> Truth:
        a, b = self.multipliers(v, factor)
        reader = Exact(v, deadline) if v.known else formulas_for(v, deadline)
        return every(reader.meets(pair, a, b) for pair in self.pairs(v, A))

    def filters(self, tables: BundleTables, factor: Number) -> list[Filter]:
        from fairproof.properties.batch.comparisons import filter_for  # NumPy is slow to load

        return [filter_for(self, tables, factor)]

    def _factor(self, v: Instance, score: Any) -> Factor:
        """From the greater side over the lesser, as `Exact.tightest` has it."""
        if not (v.chores or self.reciprocal):
            return Factor(score)
        return ZERO if score is None else Factor(1 / score) if score else Factor(None)

    def measure(self, measurer: Measurer, requirement: Requirement, deadline: Deadline) -> Measurement:
        v, A, exact = measurer.v, measurer.A, Exact(measurer.v, deadline)
        try:
            found = exact.tightest(
                self.pairs(v, A), *self.multipliers(v, requirement.factor), capped=not self.reciprocal
            )
        except OutOfTime:  # in a guard
            return Measurement(requirement, Verdict.UNDECIDED, note="the time limit has passed")
        sure, at_best = (self._factor(v, score) for score in (found.surely, found.at_best))
        lower, upper = (at_best, sure) if v.chores or self.reciprocal else (sure, at_best)
        witness = None if found.pair is None else sentence(exact, A, found.pair)
        if self.source is not None:
            claims, note = self._inequalities(exact, A, requirement, found)
            return Measurement(requirement, found.verdict, lower, upper, witness, note, claims)
        evidence = self._partition(exact, found)
        claims = verdict_claim(
            requirement, found.verdict, witness=evidence if found.verdict is Verdict.REFUTED else None
        )
        best: tuple[Claim, ...] = ()
        if lower == upper:
            best = (
                {"claim": "best-factor", "property": self.name, "factor": str(lower)}
                | ({"witness": evidence} if evidence else {}),
            )
        elif sure.power is not None:
            best = ({"claim": self.name, "factor": str(sure), "holds": True},)
        return Measurement(requirement, found.verdict, lower, upper, witness, None, claims, best)

    def _partition(self, exact: Exact, found: Tightest) -> Claim | None:
        """The split that shows a maximin share, which spares `checkers` its own search."""
        wants: Any = found.pair and found.pair[1]
        if exact.v.chores or exact.v.weights or not getattr(wants, "maximin", False):
            return None
        share = exact.solved[wants.key()]
        return {
            "agent": wants.agent,
            "group": list(share.group or exact.v.agents),
            "partition": as_lists(share.partition),
        }

    def _inequalities(
        self, exact: Exact, A: Allocation, requirement: Requirement, found: Tightest
    ) -> tuple[tuple[Claim, ...], str]:
        """`checkers` cannot know a user's definition, but it can redo the arithmetic."""
        a, b = self.multipliers(exact.v, requirement.factor)
        pairs = [] if found.pair is None else [found.pair]
        if found.verdict is Verdict.UNDECIDED:
            return (), "checkers cannot know this definition"
        if found.verdict is Verdict.HOLDS:
            counted = [p for p in self.pairs(exact.v, A) if p[2] is None or exact.is_true(p[2])]
            pairs = counted if len(counted) <= _MOST_INEQUALITIES else pairs
        claims = tuple(filter(None, (inequality_claim(exact, pair, a, b) for pair in pairs)))
        confirmed = f"the arithmetic of {len(claims)} of its comparisons" if claims else "nothing of it"
        if claims and found.verdict is Verdict.REFUTED:
            confirmed = "the arithmetic of the comparison that fails"
        return claims, f"checkers cannot know this definition, and confirmed {confirmed}"
