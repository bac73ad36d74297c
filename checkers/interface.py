"""All that `fairproof` may import, beside the names in `__init__`. No verdict rests on this file."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from .certificate import Certificate
from .cli import run as run_command
from .conjectures.circuit import Circuit
from .conjectures.claim import ENCODING, read_conjecture
from .conjectures.formulas import DEFINITIONS as LINEAR
from .conjectures.problem import problem
from .demands import ENVY, Demand
from .exact import Rational, show
from .failures import Failure, OutOfWork
from .instance import Allocation
from .proofs.cases import STATEMENTS as PROVABLE
from .proofs.cases import Case, Induction, State
from .proofs.claim import MAX_AGENTS, MAX_GOODS
from .proofs.rows import Row, at_least
from .reading import MAX_BYTES, Object, load, non_negative
from .replay.additive import MatchingRun, RepeatedRun
from .replay.completion import CycleRun
from .replay.script import Stage
from .replay.subadditive import SplitRun
from .statements import outside_range
from .statements.table import STATEMENTS
from .streams import guard_output
from .valuations import Bundle
from .work import DEFAULT_WORK_LIMIT, Work, arithmetic_cost, multiplication_cost

__all__ = ["guard_output", "run_command"]  # the command line
__all__ += ["MAX_BYTES", "Failure", "Replayed", "Viewer", "load"]  # showing a certificate
__all__ += ["OutOfWork", "Work", "arithmetic_cost", "multiplication_cost"]  # what evidence will cost to check
__all__ += ["MAX_AGENTS", "MAX_GOODS", "PROVABLE", "Case", "Induction", "Row", "State", "at_least"]  # proving
__all__ += ["ENCODING", "LINEAR", "Circuit", "problem", "read_conjecture"]  # proving a conjecture


class Replayed(NamedTuple):
    """One stage of a run. The states after its steps are (X, Z, M) if `matches`, else allocations."""

    algorithm: int
    matches: bool
    start: Allocation
    states: Iterator[Any]
    output: Allocation


def _states(stage: Stage, steps: Sequence[Object]) -> Iterator[Any]:
    if isinstance(stage, RepeatedRun):
        for call in stage.calls:
            yield from _states(call, ())
    elif isinstance(stage, MatchingRun):
        yield from ((stage.start, Z, M) for Z, M in stage.states[1:])
    elif isinstance(stage, SplitRun):
        yield from ((tuple(map(s.X, range(len(s.Z)))), s.Z, s.M) for s in stage.states[1:])
    elif isinstance(stage, CycleRun):
        yield from stage.states[1:]
    else:
        Y = list(stage.start)
        for swap in steps:
            Y[swap["agent"]] = frozenset({swap["good"]})
            yield tuple(Y)


class Viewer:
    """A certificate with an instance, as it is read here. It confirms nothing, and may raise `Failure`."""

    def __init__(self, document: Object) -> None:
        self._document, self._certificate = document, Certificate(document, Work(DEFAULT_WORK_LIMIT))
        v = self._certificate.instance
        self.n, self.m, self.additive = v.n, v.m, bool(v.additive)
        self.chores, self.weights = v.chores, tuple(v.weights) if v.weighted else ()
        self.agent_names, self.good_names = tuple(v.agent_names), tuple(v.good_names)

    def value(self, agent: int, bundle: Bundle) -> str:
        return show(self._certificate.instance.v[agent](bundle))

    def allocation(self, field: str = "allocation") -> Allocation | None:
        return self._certificate.read_allocation(self._document, field)

    def envy(self, name: str, raw_factor: object) -> tuple[str, str, str, dict[str, int]] | None:
        """The worst envy beyond the factor, of a rival or a good left: factor, has, sees, and where."""
        factor = non_negative(raw_factor, "a factor", self._certificate.work)
        demands = self._certificate.demands(name) if name in (*ENVY, "separated") else []
        unmet = [
            x
            for x in demands
            if (not x.is_met(factor, self.chores) if name in ENVY else x.seen > factor * x.own)
        ]
        if not unmet:
            return None

        def score(demand: Demand) -> Rational:
            """The ratio of the two sides; among those that are 0, the widest gap is the worst."""
            less, more = (demand.seen, demand.own) if self.chores else (demand.own, demand.seen)
            return Fraction(less, more) if less else -more

        own, seen, where = min(unmet, key=score)
        return show(factor), show(own), show(seen), where

    def alpha_in_range(self, statement: str) -> bool:
        return not outside_range(self._certificate, STATEMENTS[statement])

    def run(self) -> Iterator[Replayed]:
        for stage, raw in zip(self._certificate.stages, self._document["run"], strict=True):
            matches = isinstance(stage, MatchingRun | RepeatedRun | SplitRun)
            yield Replayed(stage.algorithm, matches, stage.start, _states(stage, raw["steps"]), stage.output)
