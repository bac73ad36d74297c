"""What `verify` returns."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from fairproof.engines.witness import Witness
from fairproof.files.writing import Json, format_field
from fairproof.model.judged import Judged
from fairproof.model.numbers import Number
from fairproof.model.verdicts import Verdict, overall
from fairproof.statements.catalog import form_of
from fairproof.statements.statement import Statement

All = Literal["all"]


class Scope(NamedTuple):
    agents: int | All
    goods: int | All
    alpha: Number | All  # all of the statement's range

    def to_json(self) -> Json:
        return {"agents": self.agents, "goods": self.goods, "alpha": str(self.alpha)}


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

    def __bool__(self) -> bool:
        """True only if it holds, as the whole verification is."""
        return bool(self.verdict)

    @property
    def id(self) -> str:
        return self.statement.id

    @property
    def form(self) -> str:
        return form_of(self.statement) or "ours"

    def to_json(self) -> Json:
        return {
            "id": self.id,
            "verdict": self.verdict.value,
            "engine": self.engine,
            "scope": self.scope.to_json(),
            "alpha_limit": str(self.statement.alpha_limit),
            "rests_on": list(self.statement.rests_on),
            "form": self.form,
            "evidence": self.evidence,
            "cases": list(self.cases),
            "notes": list(self.notes),
            "seconds": round(self.seconds, 3),
            "part": self.witness and self.witness.part,
            "certificate": self.witness and self.witness.certificate,
            "saved": self.saved and str(self.saved),
        }


@dataclass(frozen=True)
class Verification(Judged):
    results: tuple[Result, ...]

    @property
    def verdict(self) -> Verdict:
        return overall(result.verdict for result in self.results)

    def to_json(self) -> Json:
        results = [result.to_json() for result in self.results]
        return {"format": format_field("verify"), "verdict": self.verdict.value, "results": results}
