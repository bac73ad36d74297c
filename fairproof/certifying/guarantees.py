"""What is claimed of a construction's output, and the notes that say what is not."""

from typing import NamedTuple

from fairproof.algorithms.additive import ADDITIVE
from fairproof.certifying.constructions import Construction
from fairproof.certifying.starts import Origin, Start
from fairproof.files.writing import Json
from fairproof.model import properties
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.model.numbers import Number, inverse

_ONLY_AGAINST_START = {
    Origin.OPTIMUM: (
        "The certificate compares Nash welfare only with the start. The solver found the start to be "
        "optimal, but the instance is too large for the checker to confirm that by enumeration."
    ),
    Origin.GIVEN: (
        "Nash welfare is compared only with the given start, as a confirmed optimum is out of reach."
    ),
    Origin.SEARCH: (
        "The maximum Nash welfare is out of reach, so the start is the best allocation that a local search "
        "found. Nash welfare is compared only with the start, which may be far from the optimum."
    ),
}
_BELOW_OPTIMUM = (
    "Nash welfare is compared only with the given start: the allocation has less than {factor} times the "
    "maximum."
)
_ZERO_OPTIMUM = (
    "No allocation gives every agent positive value, so a ratio of Nash welfare is vacuous. The start gives "
    "positive value to as many agents as possible ({count} of {n}), with the largest product (mnw+)."
)
_EACH_KEEPS = " Each agent keeps at least {factor} times her value in the start."
_ZERO_START = "The start gives positive value to only {count} of {n} agents, so the ratio to it is vacuous."


class Guarantee(NamedTuple):
    """A property of the allocation, under its name in certificates."""

    name: str
    factor: Number | None = None

    def __str__(self) -> str:
        return self.name if self.factor is None else f"{self.name}:{self.factor}"

    def claim(self) -> Json:
        factor = {} if self.factor is None else {"factor": str(self.factor)}
        return {"claim": self.name, **factor, "holds": True}


def guarantees_of(
    v: Instance, construction: Construction, start: Start, A: Allocation
) -> tuple[Guarantee, ...]:
    """What the paper promises, untested here so that a fault shows; and a ratio to the optimum if true."""
    alpha, by_algorithm_1 = construction.alpha, ADDITIVE in construction.algorithms
    found = []
    if construction.completes or properties.complete(v, A):
        found.append(Guarantee("complete"))
    elif by_algorithm_1:
        found.append(Guarantee("separated", alpha))
    found.append(Guarantee("efx", alpha))
    if by_algorithm_1:
        found.append(Guarantee("ef1"))
    kept = inverse(1 + alpha)
    if start.optimum is None:
        return (*found, Guarantee("start-ratio", kept))
    count, product = properties.nash_rank(v.own_values(A))
    most, largest = properties.nash_rank(v.own_values(start.optimum))
    near_optimal = count == most and product >= kept**count * largest
    ratios = {
        "start-ratio": start.origin is Origin.GIVEN,
        "mnw": start.origin is Origin.OPTIMUM or (near_optimal and most == v.n),
        "mnw+": by_algorithm_1 or near_optimal,
    }
    return (*found, *(Guarantee(name, kept) for name, claimed in ratios.items() if claimed))


def notes_on(
    v: Instance, construction: Construction, start: Start, guarantees: tuple[Guarantee, ...]
) -> tuple[str, ...]:
    kept, notes = inverse(1 + construction.alpha), []
    if start.optimum is None:
        notes.append(_ONLY_AGAINST_START[start.origin])
    elif Guarantee("mnw", kept) not in guarantees and all(v.own_values(start.optimum)):
        notes.append(_BELOW_OPTIMUM.format(factor=kept))
    count, _ = properties.nash_rank(v.own_values(start.allocation))
    if count < v.n:
        note = _ZERO_OPTIMUM if start.origin is Origin.OPTIMUM else _ZERO_START
        if ADDITIVE in construction.algorithms:
            note += _EACH_KEEPS
        notes.append(note.format(count=count, n=v.n, factor=kept))
    return tuple(notes)
