"""The state that Algorithms 1 to 5 share: bundles Z inside bundles X, and a matching M."""

from typing import NamedTuple, TypeAlias

from fairproof.model.allocations import EMPTY, Allocation, Bundle, changed
from fairproof.model.terms import Value
from fairproof.model.valuations import Valuation

Matching: TypeAlias = tuple[int | Bundle | None, ...]
"""For each agent: j if she holds the white bundle Z[j], a blue bundle itself, or None if she is unmatched.

White bundles go by index because two empty bundles are different bundles.
"""


class State(NamedTuple):
    X: Allocation
    Z: Allocation
    M: Matching

    def held(self, agent: int) -> Bundle:
        entry = self.M[agent]
        return self.Z[entry] if isinstance(entry, int) else entry or EMPTY

    def red(self, j: int) -> Bundle:
        return self.X[j] - self.Z[j]

    @property
    def blue(self) -> dict[int, Bundle]:
        return {i: entry for i, entry in enumerate(self.M) if isinstance(entry, frozenset)}

    @property
    def matched(self) -> list[int]:
        return [i for i, entry in enumerate(self.M) if entry is not None]

    @property
    def unmatched(self) -> list[int]:
        return [i for i, entry in enumerate(self.M) if entry is None]

    @property
    def self_matched(self) -> list[int]:
        return [i for i, entry in enumerate(self.M) if entry == i]


def begin(X: Allocation) -> State:
    return State(X, X, (None,) * len(X))


def output(state: State) -> Allocation:
    return tuple(state.held(i) for i in range(len(state.M)))


def unmatch(M: Matching, j: int) -> Matching:
    """Take Z[j] from whoever holds it."""
    return changed(M, M.index(j), None) if j in M else M


def match(M: Matching, i: int, j: int) -> Matching:
    """Unmatch Z[j], then match i to it."""
    return changed(unmatch(M, j), i, j)


def removals(valuation: Valuation, Z: Allocation) -> list[tuple[tuple[int, int], Value]]:
    """Each (j, g) with the value of Z[j] without g."""
    return [((j, g), rest) for j, bundle in enumerate(Z) for g, rest in valuation.best_removals(bundle)]
