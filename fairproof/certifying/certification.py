"""`certify`: measure an allocation's properties, and have `checkers` confirm each."""

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import checkers
from fairproof.files.certificates import TooLargeToCheck, certificate, confirm, require_checkable
from fairproof.files.reading import read_allocation, read_instance
from fairproof.files.scopes import ignored_note, scope_json
from fairproof.files.writing import Json, format_field
from fairproof.model.allocations import Allocation
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.model.judged import Judged
from fairproof.model.valuations import Oracle
from fairproof.model.verdicts import InputError, Verdict, overall
from fairproof.properties.base import REGISTRY, Requirement
from fairproof.properties.definitions import MEASURED_BY_DEFAULT
from fairproof.properties.measurement import Measurement, Measurer, distinct
from fairproof.properties.requirements import is_defined_for, parse_requirements

_MOST_GOODS_OF_AN_ORACLE = 16  # a certificate holds it as a table
_SHARE_FOR_SOLVING = 0.7  # of a hard property's time; `checkers` gets the rest
_GRACE = 0.5  # seconds past the time limit, to confirm what is known by then
_WORK_A_SECOND = 10**7  # in the units of `checkers`
_WORK_A_VALUE = 30  # for reading the instance


@dataclass(frozen=True)
class Certification(Judged):
    instance: Instance
    allocation: Allocation
    properties: Mapping[str, Measurement]
    required: bool  # if not, the properties were only measured, and the verdict is `holds`
    certificate: Json = field(repr=False)  # None if nothing was decided

    @property
    def verdict(self) -> Verdict:
        return overall(measured.verdict for measured in self.properties.values() if self.required)

    def to_json(self) -> Json:
        return {
            "format": format_field("certify"),
            "verdict": self.verdict.value,
            "scope": scope_json(self.instance),
            "required": [str(m.requirement) for m in self.properties.values() if self.required],
            "properties": {name: measured.to_json() for name, measured in self.properties.items()},
        }


def _claims(measurements: Iterable[Measurement]) -> list[Json]:
    """Each claim once. Those about factors come first, as bounds on Nash welfare settle later claims."""
    return distinct(claim for m in measurements for claim in (*m.factor_claims, *m.verdict_claims))


def _confirmed(measured: Measurement, blank: Json, work_limit: int, deadline: Deadline) -> Measurement:
    """The measurement, cut down to what `checkers` can confirm within the limits."""
    note = "; ".join(filter(None, [measured.note, "checkers confirmed the verdict, but not the factor"]))
    for attempt in (measured, replace(measured, factor_claims=(), note=note)):
        try:
            if claims := _claims([attempt]):
                confirm(blank | {"claims": claims}, work_limit, deadline)
            if claims or measured.requirement.notion.source:
                return attempt
        except TooLargeToCheck:
            continue
    if measured.verdict is not Verdict.UNDECIDED:
        note = f"the solver's verdict is {measured.verdict.value}, but checkers could not confirm it in time"
        measured = replace(measured, verdict=Verdict.UNDECIDED, note=note)
    return replace(measured, verdict_claims=(), factor_claims=())


def certify(
    instance: object,
    allocation: object,
    require: str | Iterable[str | Requirement] | None = None,
    *,
    chores: bool = False,
    weights: object = None,
    timeout: float | None = 10,
    on_result: Callable[[Measurement], None] | None = None,
    ignore_constraints: bool = False,
) -> Certification:
    """Judge the required properties, such as "ef1,efx:1/2", or else measure all of them.

    `instance`, `chores`, `weights` and `ignore_constraints` are as for `read_instance`, and `allocation` for
    `read_allocation`. The cheap properties come first, and are always decided. The hard ones share `timeout`
    seconds. `on_result` sees each as soon as `checkers` has confirmed it.

    >>> result = certify([[3, 1, 4], [1, 1, 1]], [[0], [1, 2]], "ef1,efx")
    >>> result.verdict.value, str(result.properties["efx"].factor), result.properties["efx"].witness
    ('refuted', '3/4', "agent 0 has 3; agent 1's bundle without good 1 is worth 4 to her")
    """
    deadline = Deadline.after(timeout)
    v = read_instance(instance, chores=chores, weights=weights, ignore_constraints=ignore_constraints)
    asked = requirements_for(v, require)
    return judge(v, read_allocation(allocation, v), asked, require is not None, deadline, on_result)


def requirements_for(
    v: Instance, require: str | Iterable[str | Requirement] | None
) -> tuple[Requirement, ...]:
    setting = {"chores": v.chores, "weighted": bool(v.weights)}
    if require is None:
        return tuple(Requirement(x) for x in MEASURED_BY_DEFAULT if is_defined_for(REGISTRY[x], **setting))
    return parse_requirements(require, "require", **setting)


def judge(
    v: Instance,
    A: Allocation,
    asked: Iterable[Requirement],
    required: bool,
    deadline: Deadline,
    on_result: Callable[[Measurement], None] | None = None,
) -> Certification:
    """`certify`, for an instance and an allocation that the readers have just returned."""
    if v.m > _MOST_GOODS_OF_AN_ORACLE and any(isinstance(valuation, Oracle) for valuation in v):
        raise InputError(
            f"instance: a certificate can hold an oracle on at most {_MOST_GOODS_OF_AN_ORACLE} goods"
        )
    require_checkable(v)
    notes = {"scope": note} if (note := ignored_note(v)) else None
    measurer, blank = Measurer(v, A), certificate(v, [], allocation=A, notes=notes)
    ordered = sorted(
        asked, key=lambda requirement: (requirement.notion.cost, [*REGISTRY].index(requirement.name))
    )
    results = [measurer.measure(r, deadline) for r in ordered if not r.notion.cost]
    if results:
        confirm(blank | {"claims": _claims(results)}, sys.maxsize)  # as quick as measuring them
    if on_result:
        for measured in results:
            on_result(measured)
    while len(results) < len(ordered):
        seconds = deadline.remaining / (len(ordered) - len(results))
        limit = deadline.within(seconds)
        measured = measurer.measure(ordered[len(results)], deadline.within(seconds * _SHARE_FOR_SOLVING))
        work = min(limit.remaining * _WORK_A_SECOND, checkers.DEFAULT_WORK_LIMIT / len(ordered))
        work += _WORK_A_SECOND + _WORK_A_VALUE * v.n * v.m
        results.append(_confirmed(measured, blank, int(work), Deadline(deadline.moment + _GRACE)))
        if on_result:
            on_result(results[-1])
    claims = _claims(results)
    properties = {measured.requirement.name: measured for measured in results}
    return Certification(v, A, properties, required, blank | {"claims": claims} if claims else None)
