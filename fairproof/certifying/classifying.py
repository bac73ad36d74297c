"""Whether an instance's valuations are in a class."""

from typing import NamedTuple

from fairproof.files.reading import read_instance
from fairproof.model.classes import class_named
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.membership import Untestable, Violation, broken_inequality
from fairproof.model.verdicts import Verdict

_MOST_LISTED_GOODS = 16


class Membership(NamedTuple):
    """The result of `check_class`. If it is refuted, `reason` gives the witness in the user's names."""

    verdict: Verdict
    reason: str
    witness: Violation | None = None

    def __bool__(self) -> bool:
        return bool(self.verdict)


def check_class(instance: object, name: str, *, timeout: float | None = 60) -> Membership:
    """Test whether every valuation is "monotone", "subadditive", "submodular" or "additive".

    `instance` is anything that `read_instance` takes. Rows, budgets, values by size and XOS valuations are
    settled by their form in polynomial time, except whether an XOS valuation is submodular. For that, and for
    an oracle, all bundles are listed up to 16 goods; with more, the verdict is refuted or undecided.

    >>> print(check_class([[1, 1], {"table": [0, 1, 1, 3]}], "subadditive").reason)
    agent 1: not subadditive: v({0, 1}) = 3 is more than v({0}) + v({1}) = 1 + 1
    """
    deadline, name = Deadline.after(timeout), class_named(name)
    v = read_instance(instance, monotone_only=False)
    untested = []
    try:
        for i, valuation in enumerate(v):
            try:
                broken = broken_inequality(name, valuation, _MOST_LISTED_GOODS, deadline)
            except Untestable:
                untested.append(v.agent_name(i))
                continue
            if broken:
                witness = Violation.of(i, broken)
                return Membership(Verdict.REFUTED, witness.describe(v), witness)
    except OutOfTime:
        return Membership(Verdict.UNDECIDED, "no violation was found within the time limit")
    if untested:
        cause = f"no violation was found, but {v.m} goods make too many bundles to test them all"
        return Membership(Verdict.UNDECIDED, f"{', '.join(untested)}: {cause}")
    return Membership(Verdict.HOLDS, f"every valuation is {name}")
