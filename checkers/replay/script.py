"""The recorded steps of one stage, and what every replayed stage reports."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..failures import Wrong
from ..instance import Allocation, Instance
from ..reading import Object, fields, mapping, one_of


@dataclass(frozen=True)
class Stage:
    algorithm: int
    start: Allocation
    output: Allocation


class Script:
    """Hands out steps in order. The algorithm, not the certificate, decides when the stage is over."""

    def __init__(self, instance: Instance, steps: Sequence[object]) -> None:
        self.instance, self.steps = instance, steps
        self.taken = 0

    def take(self, cases: dict[str, str], bundles: Allocation) -> Object:
        """The next step. `cases` gives each case's fields; `bundles` sets the price of keeping a state."""
        if self.taken == len(self.steps):
            raise Wrong("the run is unfinished: the algorithm would take another step")
        self.instance.work.spend(500 + 20 * len(bundles) + 20 * max(map(len, bundles)))
        self.taken += 1
        step = mapping(self.steps[self.taken - 1], "a step")
        return fields(step, "a step", "case " + cases[one_of(step.get("case"), "case", cases)])

    def finish(self) -> None:
        if self.taken < len(self.steps):
            raise Wrong(
                "the algorithm has stopped, yet more steps follow", extra=len(self.steps) - self.taken
            )


def expect_case(step: Object, case: str) -> None:
    if step["case"] != case:
        raise Wrong(f"wrong case: the algorithm takes case {case}, not {step['case']}")
