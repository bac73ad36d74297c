"""From an instance to an allocation with a confirmed certificate."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import checkers
from fairproof.algorithms.steps import Stage, run
from fairproof.certifying.constructions import Construction, construction_for
from fairproof.files.certificates import TooLargeToCheck, certificate, confirm
from fairproof.files.reading import read_instance
from fairproof.files.writing import Json, allocation_json, format_field, number_json
from fairproof.model import properties
from fairproof.model.allocations import Allocation, unallocated
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.numbers import Number, inverse
from fairproof.model.verdicts import InputError, Verdict
from fairproof.optima.nash import maximum_nash_welfare

_ENUMERATION_BUDGET = 20_000_000  # in the work units of `checkers`: about two seconds

_ONLY_AGAINST_START = (
    "The certificate compares Nash welfare only with the start. The solver found the start to be optimal, "
    "but the instance is too large for the checker to confirm that by enumeration."
)
_ZERO_OPTIMUM = (
    "No allocation gives every agent positive value, so a ratio of Nash welfare is vacuous. The start gives "
    "positive value to as many agents as possible ({count} of {n}), with the largest product (mnw+). "
    "Each agent keeps at least {factor} times her value in the start."
)


class Guarantee(NamedTuple):
    """A property that `checkers` confirmed, under its name in certificates."""

    name: str
    factor: Number | None = None

    def __str__(self) -> str:
        return self.name if self.factor is None else f"{self.name}:{self.factor}"

    def claim(self) -> Json:
        factor = {} if self.factor is None else {"factor": str(self.factor)}
        return {"claim": self.name, **factor, "holds": True}


@dataclass(frozen=True)
class Allocated:
    """The result of `allocate`. If the verdict is undecided there is no allocation, and `reason` says why."""

    verdict: Verdict
    instance: Instance
    alpha: Number
    reason: str  # why the allocation is complete, partial or missing
    allocation: Allocation | None = None
    start: Allocation | None = None
    stages: tuple[Stage, ...] = ()
    guarantees: tuple[Guarantee, ...] = ()
    notes: tuple[str, ...] = ()
    certificate: Json = None
    established: tuple[str, ...] = ()  # by `checkers`, one sentence for each claim

    @property
    def complete(self) -> bool:
        return self.allocation is not None and properties.complete(self.instance, self.allocation)

    def to_json(self) -> Json:
        v, A = self.instance, self.allocation
        document = {
            "format": format_field("allocate"),
            "verdict": self.verdict.value,
            "alpha": str(self.alpha),
            "allocation": None if A is None else allocation_json(v, A),
            "complete": self.complete,
            "reason": self.reason,
        }
        if A is None:
            return document
        return document | {
            "unallocated": [v.good_names[g] if v.good_names else g for g in unallocated(A, v.m)],
            "values": [number_json(value) for value in v.own_values(A)],
            "guarantees": [str(guarantee) for guarantee in self.guarantees],
            "notes": list(self.notes),
            "established": list(self.established),
            "certificate": self.certificate,
        }


def allocate(
    instance: object,
    alpha: object = None,
    *,
    partial: bool = False,
    timeout: float | None = 60,
    ignore_constraints: bool = False,
) -> Allocated:
    """An α-EFX and EF1 allocation with 1/(1+α) of the maximum Nash welfare, confirmed by `checkers`.

    `instance` is anything that `read_instance` takes, with additive valuations. `alpha` is a rational in
    [0, 1] or "phi-1", the default. Up to φ−1 the allocation is complete, unless `partial` is set. The verdict
    is undecided if computing it takes over `timeout` seconds, or the checker reaches its work limit.

    >>> result = allocate({"Ann": {"car": 3, "bike": 1}, "Bob": {"car": 2, "bike": 2}}, "1/2")
    >>> result.to_json()["allocation"], result.to_json()["guarantees"]
    ({'Ann': ['car'], 'Bob': ['bike']}, ['complete', 'efx:1/2', 'ef1', 'mnw:2/3', 'mnw+:2/3'])
    """
    deadline = Deadline.after(timeout)
    v = read_instance(instance, ignore_constraints=ignore_constraints)
    construction = construction_for(v, alpha, partial=partial)
    _require_checkable(v)

    def undecided(reason: str) -> Allocated:
        return Allocated(Verdict.UNDECIDED, v, construction.alpha, reason)

    start, proved = maximum_nash_welfare(v, deadline)
    if not proved:
        return undecided("no allocation was proved to have maximum Nash welfare within the time limit")
    try:
        stages = run(construction.algorithms, v, construction.alpha, start, deadline=deadline)
        if _enumeration_work(v) <= _ENUMERATION_BUDGET:
            with suppress(TooLargeToCheck):
                return _certified(v, construction, start, stages, against_optimum=True)
        return _certified(v, construction, start, stages, against_optimum=False)
    except OutOfTime:
        return undecided("the algorithms did not finish within the time limit")
    except TooLargeToCheck:
        return undecided("the checker reached its work limit before it could confirm the allocation")


def _require_checkable(v: Instance) -> None:
    """Refuse an instance beyond the checker's limits of size, before time is spent on it."""
    report = checkers.check(certificate(v, [{"claim": "class", "class": "monotone"}]))
    if report.exit_code == 2:
        raise InputError(f"instance: a certificate cannot hold it: {'; '.join(report.problems)}")


def _enumeration_work(v: Instance) -> int:
    """Roughly what it costs `checkers` to find the maximum Nash welfare by its recurrence over subsets."""
    if v.n == 1:
        return 0
    totals = [valuation(frozenset(v.goods)) for valuation in v]
    bits = min(v.n, v.m) * max((total.numerator * total.denominator**2).bit_length() for total in totals)
    whole = all(valuation(frozenset({g})).denominator == 1 for valuation in v for g in v.goods)
    per_product = (5 if whole else 20) + bits * bits // 20_000
    return int(((v.n - 2) * 3**v.m + 2**v.m) * per_product + 20 * v.n * 2**v.m)


def _certified(
    v: Instance,
    construction: Construction,
    start: Allocation,
    stages: Sequence[Stage],
    *,
    against_optimum: bool,
) -> Allocated:
    alpha, A = construction.alpha, stages[-1].output
    kept = inverse(1 + alpha)
    guarantees = (
        Guarantee("complete") if properties.complete(v, A) else Guarantee("separated", alpha),
        Guarantee("efx", alpha),
        Guarantee("ef1"),
        *(Guarantee(name, kept) for name in (("mnw", "mnw+") if against_optimum else ("start-ratio",))),
    )
    claims = [*(guarantee.claim() for guarantee in guarantees), {"claim": "run"}, *construction.invariants]
    notes = []
    if against_optimum:
        claims.append({"claim": "optimal-start", "order": "mnw+"})
    else:
        notes.append(_ONLY_AGAINST_START)
    count, _ = properties.nash_rank(v.own_values(start))
    if count < v.n:
        notes.append(_ZERO_OPTIMUM.format(count=count, n=v.n, factor=kept))
    document = certificate(v, claims, allocation=A, start=start, alpha=alpha, run=stages, notes=notes or None)
    first = stages[0]
    reason = construction.reason
    if properties.complete(v, first.output):
        reason = f"{first.algorithm.name} left no good out"
    return Allocated(
        Verdict.HOLDS,
        v,
        alpha,
        reason,
        allocation=A,
        start=start,
        stages=tuple(stages),
        guarantees=guarantees,
        notes=tuple(notes),
        certificate=document,
        established=tuple(confirm(document)),
    )
