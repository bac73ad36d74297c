"""What is known about one property of one allocation."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fairproof.files.writing import Json
from fairproof.model.factors import Factor
from fairproof.model.requirements import WITHOUT_FACTOR, Requirement
from fairproof.model.verdicts import Verdict

_LONGEST_BOUND = 40  # characters


@dataclass(frozen=True)
class Measurement:
    """The best factor lies between `lower` and `upper`. Both are None for a property without a factor."""

    requirement: Requirement
    verdict: Verdict
    lower: Factor | None = None
    upper: Factor | None = None
    witness: str | None = None  # why the factor is no better, in the user's names
    note: str | None = None
    verdict_claims: tuple[Json, ...] = field(default=(), repr=False)  # what `checkers` must confirm
    factor_claims: tuple[Json, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        """True only if it holds."""
        return bool(self.verdict)

    @property
    def factor(self) -> Factor | None:
        """The best factor, if it is known exactly."""
        return self.lower if self.lower == self.upper else None

    @property
    def slack(self) -> float:
        """Roughly how far the property is from failing. It guides searches, and decides nothing."""
        if self.upper is None:
            return float(self.verdict is Verdict.HOLDS)
        excess = min(float(self.upper), 1e9) - float(self.requirement.factor)
        return -excess if self.requirement.name == "separated" else excess

    def bounds(self) -> tuple[str, str] | None:
        """The bounds as text, rounded outwards where they are long."""
        if self.lower is None or self.upper is None:
            return None
        lower, upper = (
            text if bound.degree == 1 and len(text := str(bound)) <= _LONGEST_BOUND else bound.rounded(up=up)
            for bound, up in ((self.lower, False), (self.upper, True))
        )
        return lower, upper

    def to_json(self) -> Json:
        bounds = None if self.factor else self.bounds()
        return {
            "verdict": self.verdict.value,
            "required": None if self.requirement.name in WITHOUT_FACTOR else str(self.requirement.factor),
            "factor": self.factor and str(self.factor),
            **({"lower": bounds[0], "upper": bounds[1]} if bounds else {}),
            "witness": self.witness,
            "note": self.note,
        }


def verdict_between(requirement: Requirement, lower: Factor, upper: Factor) -> Verdict:
    if lower.at_least(requirement.factor):
        return Verdict.HOLDS
    return Verdict.UNDECIDED if upper.at_least(requirement.factor) else Verdict.REFUTED


def property_json(requirement: Requirement) -> Json:
    name, factor = requirement
    return {"claim": name} | ({} if name in WITHOUT_FACTOR else {"factor": str(factor)})


def verdict_claim(requirement: Requirement, verdict: Verdict, **evidence: Json) -> tuple[Json, ...]:
    """The claim that states the verdict; none if it is undecided."""
    if verdict is Verdict.UNDECIDED:
        return ()
    given = {key: x for key, x in evidence.items() if x is not None}
    return (property_json(requirement) | {"holds": verdict is Verdict.HOLDS} | given,)


def distinct(claims: Iterable[Json]) -> list[Json]:
    listed = list(claims)
    return [claim for k, claim in enumerate(listed) if claim not in listed[:k]]
