"""The top level of a certificate, and the facts about it that several claims share."""

from collections.abc import Collection
from functools import cached_property
from typing import TypeVar

from .demands import Demand, Outcome
from .exact import Number, Rational
from .failures import Failure, Malformed, Violations
from .instance import Allocation, Instance
from .kinds import Measured
from .optima import Score, best_score
from .properties import mnw_plus, product_ratio
from .reading import Object, fields, integer, mapping, non_negative, one_of, sequence
from .replay import replay
from .replay.script import Stage
from .table import PROPERTIES
from .work import Work

T = TypeVar("T")

RESULTS = [
    f"fairproof-{x}" for x in ("allocate", "audit", "batch", "certify", "frontier", "search", "verify")
]


def read_top_level(document: object) -> Object:
    """The version is read first, as another version may have other fields."""
    if "format" not in mapping(document, "a certificate"):
        raise Malformed("this is not a certificate: it has no field format")
    header = fields(mapping(document, "a certificate").get("format"), "the format", "name version")
    if header["name"] in RESULTS:
        raise Malformed(
            f"this is a result ({header['name']}), not a certificate: check the *.json files that the "
            "command saves with --out, or in Python the result's .certificate"
        )
    one_of(header["name"], "format", ["fairproof-certificate"])
    if integer(header["version"], "the version") not in (1, 2):
        raise Malformed("unknown version", version=header["version"], newest=2)
    top = fields(document, "the certificate", "format claims", "instance allocation start alpha run notes")
    if header["version"] == 2:
        present(top.get("instance"), "instance")
    if not sequence(top["claims"], "the claims"):
        raise Malformed("the certificate has no claims")
    return top


def present(value: T | None, field: str) -> T:
    if value is None:
        raise Malformed(f"the certificate lacks the field '{field}', which is needed here")
    return value


class Certificate:
    def __init__(self, top: Object, work: Work) -> None:
        self.work = work
        self._alpha = non_negative(top["alpha"], "alpha", work) if "alpha" in top else None
        if self._alpha is not None and self._alpha > 1:
            raise Malformed("alpha must lie in [0, 1]")
        version = top["format"]["version"] if "format" in top else 1
        self._instance = Instance(top["instance"], work, version) if "instance" in top else None
        self._start = self.read_allocation(top, "start")
        self._allocation = self.read_allocation(top, "allocation")
        self.is_mnw_plus_maximum = False  # Set by a claim that has established it of the allocation.
        self.nash_range: tuple[Score, Score] | None = None  # around the optimum, from a `nash-optimum` claim
        self.has_run = "run" in top
        self.run_failure: Failure | None = None
        self._stages: list[Stage] | None = None
        if self.has_run:
            self.require_setting("a run", ())
            try:
                self._stages = replay(self.instance, self._alpha, self.start, self.allocation, top["run"])
            except Failure as failure:
                failure.place = failure.place or "run"
                self.run_failure = failure

    def require_setting(self, what: str, scope: Collection[str]) -> None:
        for setting in self._instance.setting if self._instance else ():
            if setting not in scope:
                raise Malformed(f"{what} is not defined for {setting}")

    def read_factor(self, claim: Object) -> Number:
        factor = non_negative(claim.get("factor", 1), "the factor", self.work)
        if self.instance.chores and factor < 1:
            raise Malformed("a factor for chores must be at least 1")
        return factor

    def read_allocation(self, top: Object, field: str) -> Allocation | None:
        try:
            return self.instance.allocation(top[field]) if field in top else None
        except Failure as failure:
            failure.place = field
            raise

    @property
    def instance(self) -> Instance:
        return present(self._instance, "instance")

    @property
    def alpha(self) -> Number:
        return present(self._alpha, "alpha")

    @property
    def start(self) -> Allocation:
        return present(self._start, "start")

    @property
    def allocation(self) -> Allocation:
        return present(self._allocation, "allocation")

    @property
    def stages(self) -> list[Stage]:
        if self.run_failure:
            raise self.run_failure.with_traceback(None)
        return present(self._stages, "run")

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome(self.instance, self.allocation, self.near_optimal)

    def outcome_of(self, allocation: Allocation) -> Outcome:
        return Outcome(self.instance, allocation, self.near_optimal)

    def demands(self, name: str) -> list[Demand]:
        """The agents' hardest comparisons, for those who show a certificate."""
        if not isinstance(entry := PROPERTIES[name], Measured):
            raise Malformed(f"{name} is not a comparison for each agent")
        return list(entry.demands(self.outcome))

    @cached_property
    def best_score(self) -> Score:
        if self.nash_range and self.nash_range[0] == self.nash_range[1]:
            return self.nash_range[0]
        return best_score(self.instance)

    @property
    def most_served(self) -> int:
        return (self.nash_range[0] if self.nash_range else self.best_score)[0]

    @property
    def best_product(self) -> Rational:
        return self.best_score[1] if self.most_served == self.instance.n else 0

    def near_optimal(self, order: str, allocation: Allocation, factor: Number) -> Violations:
        """The property `mnw` or `mnw+`. Proved bounds on the optimum settle it where they can."""

        def against(best: Score) -> Violations:
            if order == "mnw+":
                return mnw_plus(self.instance, allocation, factor, best)
            product = best[1] if best[0] == self.instance.n else 0
            return product_ratio(self.instance, allocation, factor, product)

        if self.nash_range:
            lower, upper = self.nash_range
            if not list(against(upper)):
                return iter(())
            if violations := list(against(lower)):
                return iter(violations)
        return against(self.best_score)
