"""From an instance to an allocation with a confirmed certificate."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import checkers
from fairproof.algorithms.steps import Stage, TooManySteps, run
from fairproof.certifying import premises
from fairproof.certifying.constructions import Construction, construction_for
from fairproof.certifying.guarantees import Guarantee, guarantees_of, notes_on
from fairproof.certifying.starts import Origin, Start, start_for
from fairproof.files.certificates import TooLargeToCheck, certificate, confirm, require_checkable
from fairproof.files.reading import read_allocation, read_instance
from fairproof.files.scopes import ignored_note, scope_json
from fairproof.files.writing import Json, allocation_json, format_field, number_json
from fairproof.model import welfare
from fairproof.model.allocations import Allocation, unallocated
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.judged import Judged
from fairproof.model.numbers import Number, inverse
from fairproof.model.valuations import Oracle
from fairproof.model.verdicts import Fault, Verdict
from fairproof.properties import definitions

_WORK_FROM_A_GIVEN_START = 2 * 10**6  # steps times the goods in its largest bundle: a second or two
_WORK_FOR_A_REPLAY = 4 * 10**7  # in the units of `checkers`: about four seconds

_NOT_REPLAYED = "The run is too long to replay, so the certificate holds only its start and its result."
_SHORTCUT = (
    "The run from the given start was too long, so the algorithms began from a start with at least its Nash "
    "welfare. The certificate holds the given start and the result, and no run."
)
_UNCONFIRMED = (
    "There is no certificate, as it cannot hold an oracle on this many goods, so the checker has not "
    "confirmed this result. fairproof itself tested each guarantee by value queries."
)


@dataclass(frozen=True)
class Allocated(Judged):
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
    origin: Origin | None = None  # of the start
    assumptions: tuple[str, ...] = ()  # premises that could not be tested
    queries: int | None = None  # calls of the oracles' functions; None if there is no oracle

    @property
    def confirmed(self) -> bool:
        """Whether `checkers` confirmed the guarantees. It cannot for an oracle on many goods."""
        return self.certificate is not None

    @property
    def complete(self) -> bool:
        return self.allocation is not None and definitions.complete(self.instance, self.allocation)

    def to_json(self) -> Json:
        v, A = self.instance, self.allocation
        document = {
            "format": format_field("allocate"),
            "verdict": self.verdict.value,
            "scope": scope_json(v),
            "alpha": str(self.alpha),
            "allocation": None if A is None else allocation_json(v, A),
            "complete": self.complete,
            "reason": self.reason,
            "confirmed": self.confirmed,
            "assumptions": list(self.assumptions),
            "queries": self.queries,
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
    start: object = None,
    timeout: float | None = 60,
    ignore_constraints: bool = False,
) -> Allocated:
    """An α-EFX allocation that keeps 1/(1+α) of the Nash welfare of its start, confirmed by `checkers`.

    `instance` is anything that `read_instance` takes, and `start` anything that `read_allocation` takes.
    `alpha` is a rational in [0, 1] or "phi-1". The allocation is complete where the paper promises that,
    unless `partial` is set:

    - Rows of values: α defaults to φ−1. From the optimum, the result is also EF1, and complete up to φ−1.
      From any other start, it is complete up to 1/2.
    - Other valuations must be monotone and subadditive, or InputError names the sets that show otherwise.
      α is at most 1/2, the default.

    Unless one is given, the start is the optimum, or if that is out of reach the best allocation found. A
    ratio to the optimum is claimed wherever `checkers` can confirm a bound on it. An oracle on up to 12 goods
    is asked about every bundle. A larger one gets polynomially many queries, and the result then lists its
    `assumptions`, has no certificate and is not `confirmed`. The verdict is undecided if computing and
    confirming take over `timeout` seconds, or the checker reaches its work limit.

    >>> result = allocate({"Ann": {"car": 3, "bike": 1}, "Bob": {"car": 2, "bike": 2}}, "1/2")
    >>> result.to_json()["allocation"], result.to_json()["guarantees"]
    ({'Ann': ['car'], 'Bob': ['bike']}, ['complete', 'efx:1/2', 'ef1', 'mnw:2/3', 'mnw+:2/3'])
    >>> allocate([{"by_size": [0, 2, 3, 3]}, [1, 1, 1]], start=[[0, 1], [2]]).to_json()["guarantees"]
    ['complete', 'efx:1/2', 'start-ratio:2/3', 'mnw:2/3', 'mnw+:2/3']
    """
    deadline = Deadline.after(timeout)
    v = read_instance(instance, ignore_constraints=ignore_constraints)
    v.require_goods_and_equal_weights("allocate follows the paper, which")
    given = None if start is None else read_allocation(start, v)
    construction = construction_for(v, alpha, partial=partial, from_start=given is not None)
    oracles = {valuation for valuation in v if isinstance(valuation, Oracle)}
    earlier = sum(oracle.queries for oracle in oracles)
    try:
        result = _allocated(v, construction, given, deadline, partial=partial)
    except OutOfTime:
        result = _undecided(v, construction, "the computation did not finish within the time limit")
    except TooLargeToCheck:
        limit = "the time limit" if deadline.passed else "its work limit"
        reason = f"the checker reached {limit} before it could confirm the allocation"
        result = _undecided(v, construction, reason)
    queries = sum(oracle.queries for oracle in oracles) - earlier if oracles else None
    return replace(result, assumptions=premises.assumptions(v), queries=queries)


def _undecided(v: Instance, construction: Construction, reason: str) -> Allocated:
    return Allocated(Verdict.UNDECIDED, v, construction.alpha, reason)


def _allocated(
    v: Instance, construction: Construction, given: Allocation | None, deadline: Deadline, *, partial: bool
) -> Allocated:
    premises.require_subadditive(v, deadline)
    writable = not premises.large_oracles(v)
    if writable:
        require_checkable(v)
    start = start_for(v, given, deadline)
    if start.origin is Origin.SEARCH:  # Algorithm 1 promises nothing unless its start is optimal
        construction = construction_for(v, construction.alpha, partial=partial, from_start=True)
    stages, shortcut = _run(v, construction, start, deadline)
    if not writable:
        return _tested_by_queries(v, construction, start, stages, deadline)
    if not shortcut:
        with suppress(TooLargeToCheck):  # the result alone is quicker to confirm, so time is kept for that
            return _certified(v, construction, start, stages, deadline.within(deadline.remaining / 2))
    why_no_run = _SHORTCUT if shortcut else _NOT_REPLAYED
    with suppress(TooLargeToCheck):
        return _certified(v, construction, start, stages, deadline, why_no_run)
    return _certified(v, construction, start._replace(bounds=None), stages, deadline, why_no_run)


def _run(
    v: Instance, construction: Construction, start: Start, deadline: Deadline
) -> tuple[tuple[Stage, ...], bool]:
    """The run, and whether it began from a better start than the given one.

    The algorithms take one good from a bundle at each step, which is too slow for a large, lopsided start.
    What they promise of a better start is true of the given one as well.
    """
    algorithms, alpha = construction.algorithms, construction.alpha
    cost = max(map(len, start.allocation)) + v.n * v.n // 4  # Algorithm 6 compares all pairs
    most_steps = math.inf if start.better is None else _WORK_FROM_A_GIVEN_START // (cost + 1)
    try:
        return tuple(run(algorithms, v, alpha, start.allocation, None, deadline, most_steps)), False
    except TooManySteps:
        return tuple(run(algorithms, v, alpha, start.better or start.allocation, None, deadline)), True


def _unconfirmed(
    v: Instance, construction: Construction, start: Start, stages: tuple[Stage, ...]
) -> Allocated:
    first, A = stages[0], stages[-1].output
    guarantees = guarantees_of(v, construction, start, A)
    reason = construction.reason
    if definitions.complete(v, first.output):
        reason = f"{first.algorithm.name} left no good out"
    return Allocated(
        Verdict.HOLDS,
        v,
        construction.alpha,
        reason,
        allocation=A,
        start=start.allocation,
        origin=start.origin,
        stages=stages,
        guarantees=guarantees,
        notes=(*filter(None, [ignored_note(v)]), *notes_on(v, construction, start, guarantees)),
    )


def _certified(
    v: Instance,
    construction: Construction,
    start: Start,
    stages: tuple[Stage, ...],
    deadline: Deadline,
    why_no_run: str = "",
) -> Allocated:
    result = _unconfirmed(v, construction, start, stages)
    claims = [each.claim() for each in result.guarantees]
    if why_no_run:
        result = replace(result, notes=(*result.notes, why_no_run))
    else:
        claims += [{"claim": "run"}, *construction.invariants]
    if start.bounds is not None:
        claims.insert(0, start.bounds.claim)
        if start.origin is Origin.OPTIMUM:
            claims.append({"claim": "optimal-start", "order": "mnw+"})
    document = certificate(
        v,
        claims,
        allocation=result.allocation,
        start=start.allocation,
        alpha=construction.alpha,
        run=() if why_no_run else stages,
        notes=list(result.notes) or None,
    )
    # A run from a given start can be long, and nothing that is guaranteed depends on replaying it.
    brief = not why_no_run and start.origin is not Origin.OPTIMUM
    established = confirm(document, _WORK_FOR_A_REPLAY if brief else checkers.DEFAULT_WORK_LIMIT, deadline)
    return replace(result, certificate=document, established=tuple(established))


def _tested_by_queries(
    v: Instance, construction: Construction, start: Start, stages: tuple[Stage, ...], deadline: Deadline
) -> Allocated:
    """Each guarantee is tested from its definition, so it is true even if an assumption is not."""
    result = _unconfirmed(v, construction, start, stages)
    alpha, A = construction.alpha, stages[-1].output
    truths = {
        "complete": definitions.complete(v, A),
        "efx": definitions.efx(v, A, alpha),
        "start-ratio": welfare.keeps_nash_welfare(v, A, inverse(1 + alpha), start.allocation),
    }
    premises.require_consistent_answers(v, deadline)
    if sum(map(len, A)) != len(frozenset().union(*A)):
        raise Fault("a good was given twice")
    if missed := [str(guarantee) for guarantee in result.guarantees if not truths[guarantee.name]]:
        reason = (
            f"the allocation that was found misses {', '.join(missed)}, which points to an oracle that is "
            "not monotone and subadditive, though no sets were found that show it"
        )
        return _undecided(v, construction, reason)
    return replace(result, notes=(*result.notes, _UNCONFIRMED))
