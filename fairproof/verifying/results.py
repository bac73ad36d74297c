"""What `verify` returns."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from fairproof.files.writing import Json, format_field
from fairproof.model.judged import Judged
from fairproof.model.numbers import Number
from fairproof.model.verdicts import Verdict, overall
from fairproof.statements.catalog import form_of
from fairproof.statements.statement import Statement
from fairproof.verifying.coq_coverage import has_coq_proof
from fairproof.verifying.witness import Witness

All = Literal["all"]


class Scope(NamedTuple):
    agents: int | All
    goods: int | All
    alpha: Number | All  # all of the statement's range

    def __str__(self) -> str:
        return f"{self.agents}×{self.goods}, α = {self.alpha}"

    def to_json(self) -> Json:
        return {"agents": self.agents, "goods": self.goods, "alpha": str(self.alpha)}


class Tests(NamedTuple):
    """The seeded runs outside the scope."""

    runs: int
    replayed: int  # of the runs, by `checkers`
    agents: int  # of the largest run
    goods: int
    alpha: Number | All


class Replayed(NamedTuple):
    """The seeded runs of a construction in which Coq accepted every step."""

    algorithms: str
    runs: int
    agents: int  # of the largest run
    goods: int
    alphas: tuple[Number, ...]  # ascending
    cases: tuple[str, ...]

    def __str__(self) -> str:
        least, most = self.alphas[0], self.alphas[-1]
        alphas = f"α = {least}" if least == most else f"{len(self.alphas)} values of α from {least} to {most}"
        return (
            f"{self.runs} run{'s' * (self.runs != 1)} of {self.algorithms},"
            f" up to {self.agents}×{self.goods}, at {alphas}; cases: {', '.join(self.cases) or 'none'}"
        )

    def to_json(self) -> Json:
        return self._asdict() | {"alphas": [*map(str, self.alphas)], "cases": list(self.cases)}


class CoqProof(NamedTuple):
    """A theorem that Coq checked in this run."""

    theorem: str
    version: str
    limit: bool  # it says that an instance of some size exists, for α > 0
    left_out: tuple[str, ...]
    replayed: Replayed | None  # None if the statement speaks of no algorithm

    def to_json(self) -> Json:
        replayed = self.replayed and self.replayed.to_json()
        return self._asdict() | {"left_out": list(self.left_out), "replayed": replayed}


# Reports know these notes and this evidence by their first words, in stored results too: do not reword them.
READ_AS = "read as:"
OUTSIDE_RANGE = "α is outside the statement's range"
ASSUMES_ANONYMITY = "it assumes that names of agents and goods do not matter"
COMPLETE_MAXIMA = "it starts only from those maxima that are complete"
ONLY_EMPTY = "it starts only from the empty allocation"
SELDOM_MET = "no seeded run at the size of the proof met the premise with a value above 0"
FROM_A_SEEDED_RUN = "counterexample from a seeded run,"


def statement_notes(statement: Statement, alpha: Number | All) -> tuple[str, ...]:
    notes = [f"corrected: {statement.correction}"] if statement.correction else []
    if not isinstance(alpha, str) and alpha > statement.alpha_limit:
        notes.append(f"{OUTSIDE_RANGE}, which ends at {statement.alpha_limit}")
    return tuple(notes)


def evidence_kind(engine: str, verdict: str) -> str:
    """`proof` is by machine, within the scope; a `sketch` has machine-checked steps, joined by hand."""
    kinds = {"symbolic": "proof", "coq": "proof", "inductive": "sketch", "grid": "test", "sample": "test"}
    return "proof" if verdict == Verdict.REFUTED else kinds[engine]


@dataclass(frozen=True)
class Result:
    statement: Statement
    verdict: Verdict
    engine: str
    scope: Scope
    evidence: str  # what was done; for `undecided`, what is missing
    seconds: float
    cases: tuple[str, ...] = ()  # of the algorithms, reached within the scope
    notes: tuple[str, ...] = ()
    witness: Witness | None = None
    saved: Path | None = None
    tests: Tests | None = None
    only_tested: tuple[str, ...] = ()  # cases and parts that came up in the tests, but not within the scope
    not_reached: tuple[str, ...] = ()  # and those that came up nowhere
    narrowed_to: Number | None = None  # where the range of α ends, if a premise ends it early
    coq: CoqProof | None = None
    proved: tuple[Scope, ...] = ()  # where it has several scopes, those that were proved

    def __bool__(self) -> bool:
        """True only if it holds, as the whole verification is."""
        return bool(self.verdict)

    @property
    def id(self) -> str:
        return self.statement.id

    @property
    def form(self) -> str:
        return form_of(self.statement) or ("yours" if self.statement.is_users else "ours")

    @property
    def evidence_kind(self) -> str:
        return evidence_kind(self.engine, self.verdict)

    def to_json(self) -> Json:
        return {
            "id": self.id,
            "title": self.statement.title,
            "verdict": self.verdict.value,
            "engine": self.engine,
            "scope": self.scope.to_json(),
            "proved": [scope.to_json() for scope in self.proved],
            "alpha_limit": str(self.statement.alpha_limit if self.narrowed_to is None else self.narrowed_to),
            "rests_on": list(self.statement.rests_on),
            "form": self.form,
            "evidence": self.evidence,
            "evidence_kind": self.evidence_kind,
            "tests": self.tests and self.tests._asdict() | {"alpha": str(self.tests.alpha)},
            "has_coq_proof": has_coq_proof(self.statement),
            "coq": self.coq and self.coq.to_json(),
            "cases": list(self.cases),
            "only_tested": list(self.only_tested),
            "not_reached": list(self.not_reached),
            "notes": list(self.notes),
            "seconds": round(self.seconds, 3),
            "part": self.witness and self.witness.part,
            "certificate": self.witness and self.witness.certificate,
            "saved": self.saved and str(self.saved),
        }


@dataclass(frozen=True)
class Verification(Judged):
    results: tuple[Result, ...]
    skipped: tuple[str, ...] = ()  # the ids that `coq`, given none, passed over for want of a theorem
    thorough: bool = False

    @property
    def verdict(self) -> Verdict:
        return overall(result.verdict for result in self.results)

    def to_json(self) -> Json:
        results = [result.to_json() for result in self.results]
        return {
            "format": format_field("verify"),
            "verdict": self.verdict.value,
            "results": results,
            "skipped": list(self.skipped),
            "thorough": self.thorough,
        }
