"""What can be wrong with one run of a program."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fairproof.auditing.child import MOST_OUTPUT
from fairproof.auditing.domains import Domain, rows_of_document
from fairproof.auditing.programs import Reply, Rows
from fairproof.files.decoding import decode
from fairproof.files.parsing import parse_json
from fairproof.files.reading import read_allocation
from fairproof.files.writing import Json
from fairproof.model.allocations import Allocation, as_lists, unallocated
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.factors import Factor
from fairproof.model.instance import Instance
from fairproof.model.numbers import abridged
from fairproof.model.verdicts import InputError, Verdict
from fairproof.properties.base import Requirement
from fairproof.properties.measurement import measure

KINDS = ("violation", "crash", "timeout", "invalid")
MEASURING_SECONDS = 2.0  # for one property of one output


@dataclass(frozen=True)
class Failure:
    """`cause` tells failures of a kind apart: the property that is violated, or the type of a crash.

    `instance` is as in a file: the bare rows, unless there are chores or weights.
    """

    kind: str
    cause: str
    message: str
    instance: Json
    allocation: Allocation | None = None
    call_timeout: float | None = None  # the limit that a timeout exceeded
    certificate: Json = field(default=None, repr=False)
    files: tuple[Path, ...] = ()
    replay: str | None = None

    @property
    def key(self) -> tuple[str, str]:
        return self.kind, self.cause

    @property
    def rows(self) -> Rows:
        return rows_of_document(self.instance)

    def to_json(self) -> Json:
        return {
            "kind": self.kind,
            "cause": self.cause or None,
            "message": self.message,
            "instance": self.instance,
            "allocation": None if self.allocation is None else as_lists(self.allocation),
            "files": [str(path) for path in self.files],
            "replay": self.replay,
        }


class Worst(NamedTuple):
    """A property's best factor in one output. `rising` says that a larger factor is worse."""

    factor: Factor
    rising: bool
    instance: Json
    allocation: Allocation

    def is_worse_than(self, other: "Worst | None") -> bool:
        if other is None:
            return True
        x, y = (other.factor, self.factor) if self.rising else (self.factor, other.factor)
        return x.power is not None and (y.power is None or x.power**y.degree < y.power**x.degree)

    def to_json(self) -> Json:
        return {
            "factor": str(self.factor),
            "instance": self.instance,
            "allocation": as_lists(self.allocation),
        }


class Judgement(NamedTuple):
    """`slack` and `factors` are by property. The smaller the slack, the nearer it is to failing."""

    failures: list[Failure]
    slack: dict[str, float]
    undecided: list[str]
    factors: dict[str, Worst]
    partial: bool = False  # the output leaves goods unallocated


def _in_agents_order(raw: Json, agents: int) -> Json:
    """One key for each agent, under the program's own names: by the numbers in them, or else as they come."""
    bundles = raw.get("allocation", raw) if isinstance(raw, dict) else raw
    if not isinstance(bundles, dict) or len(bundles) != agents:
        return raw
    numbered = {int(found[0]): key for key in bundles if len(found := re.findall("[0-9]{1,9}", key)) == 1}
    if sorted(numbered) in ([*range(agents)], [*range(1, agents + 1)]):
        return [bundles[numbered[k]] for k in sorted(numbered)]
    return raw if any(key.lstrip("-").isdigit() for key in bundles) else list(bundles.values())


def allocation_in(reply: Reply, v: Instance) -> Allocation:
    if reply.tag == "flood":
        raise InputError(f"it is longer than {MOST_OUTPUT} bytes, or nested too deeply")
    raw = parse_json(decode(reply.text.encode("latin-1")))
    if not isinstance(raw, list | dict):  # read_allocation would take a string for a file's name
        raise InputError(f"expected a bundle for each agent, such as [[0, 2], [1]], found {abridged(raw)}")
    with suppress(InputError):
        return read_allocation(raw, v, layout="bundles", one_based=False)
    try:
        return read_allocation(_in_agents_order(raw, v.n), v, layout="bundles", one_based=False)
    except InputError as error:  # the reader's advice names an option that `audit` does not have
        advice = "if the allocation counts from 1, pass --one-based"
        raise InputError(str(error).replace(advice, "does the program count from 1?")) from None


def _only(failure: Failure) -> Judgement:
    return Judgement([failure], {}, [], {})


def judge(
    domain: Domain, rows: Rows, reply: Reply, limit: float, requirements: Sequence[Requirement]
) -> Judgement:
    """Quick, and not yet confirmed by a replay or by `checkers`."""
    instance = domain.document(rows, bare=True)
    if reply.tag == "timeout":
        message = f"no answer within {limit:g} s" + (reply.text and f" (stopped in {reply.text})")
        return _only(Failure("timeout", "", message, instance, call_timeout=limit))
    if reply.tag == "crash":
        return _only(Failure("crash", reply.cause, reply.text, instance))
    v = domain.instance(rows)
    try:
        allocation = allocation_in(reply, v)
    except InputError as error:
        output = f" {abridged(reply.text.strip())}" if reply.text.strip() else ""
        cause = str(error).removeprefix("allocation: ")
        return _only(Failure("invalid", "", f"the output{output} is not an allocation: {cause}", instance))
    found = Judgement([], {}, [], {}, bool(unallocated(allocation, v.m)))
    for requirement in requirements:
        try:
            measured = measure(v, allocation, requirement, Deadline.after(MEASURING_SECONDS))
        except OutOfTime:
            found.undecided.append(str(requirement))
            continue
        found.slack[str(requirement)] = measured.slack(chores=v.chores)
        if measured.factor is not None:
            rising = v.chores or requirement.notion.reciprocal
            found.factors[requirement.name] = Worst(measured.factor, rising, instance, allocation)
        if measured.verdict is Verdict.REFUTED:
            found.failures.append(
                Failure("violation", str(requirement), measured.witness or "", instance, allocation)
            )
        elif measured.verdict is not Verdict.HOLDS:
            found.undecided.append(str(requirement))
    return found
