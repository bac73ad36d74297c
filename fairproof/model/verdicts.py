"""The ways in which a command ends, with their exit codes."""

from collections.abc import Iterable
from enum import StrEnum


class Verdict(StrEnum):
    """Only `holds` is true."""

    HOLDS = "holds"
    REFUTED = "refuted"
    UNDECIDED = "undecided"

    def __bool__(self) -> bool:
        return self is Verdict.HOLDS

    @property
    def exit_code(self) -> int:
        return {"holds": 0, "refuted": 1, "undecided": 3}[self.value]


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """Refuted outranks undecided, which outranks holds."""
    found = set(verdicts)
    return next((v for v in (Verdict.REFUTED, Verdict.UNDECIDED) if v in found), Verdict.HOLDS)


class InputError(ValueError):
    """Bad usage or input (exit 2). The message names the place and the cause."""


class Fault(RuntimeError):
    """A fault of fairproof's own (exit 4), such as `checkers` rejecting one of its results."""
