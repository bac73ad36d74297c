"""The three ways in which a check stops, and the record of a broken rule."""

from collections.abc import Iterable, Iterator

from .exact import Number, show


class Violation:
    """A rule that does not hold, with who, where and which numbers. Agents and goods count from 0."""

    def __init__(self, what: str, **facts: Number) -> None:
        self.what, self.facts = what, facts

    def __str__(self) -> str:
        facts = ", ".join(f"{name.replace('_', ' ')} {show(x)}" for name, x in self.facts.items())
        return f"{self.what} ({facts})" if facts else self.what


Violations = Iterator[Violation]


def at_step(step: int, violations: Iterable[Violation]) -> Violations:
    for violation in violations:
        yield Violation(violation.what, step=step, **violation.facts)


class Failure(Exception):
    """Why something in a certificate was not confirmed."""

    exit_code: int

    def __init__(self, what: str, **facts: Number) -> None:
        super().__init__(what)
        self.violation = Violation(what, **facts)
        self.place = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.violation}" if self.place else str(self.violation)


class Wrong(Failure):
    """The certificate is readable, and a claim or its evidence is false."""

    exit_code = 1


class Malformed(Failure):
    """The certificate does not follow the format, or is past a size limit."""

    exit_code = 2


class OutOfWork(Failure):
    """The work limit came before an answer."""

    exit_code = 3


def require(violations: Violations, what: str) -> None:
    """Raise `Wrong` on the first violation, if there is one."""
    for violation in violations:
        raise Wrong(f"{what}: {violation.what}", **violation.facts)
