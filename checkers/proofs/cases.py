"""Algorithm 1 on unknown values: everything that a proof must show, derived without the certificate.

The proof is an induction over the steps. Its soundness rests on `starts`, `steps`, `conclusion` and
`walk`. It does not rest on `invariant`, which is itself proved at each start and after each step.
"""

from collections.abc import Callable, Iterator
from itertools import accumulate, combinations_with_replacement
from typing import NamedTuple

from ..exact import Rational
from ..instance import replaced
from ..work import Work
from .rows import Goods, Row, Rows, at_least, at_most, below

ENVY, BOUND, SEPARATION = STATEMENTS = ("additive-envy", "additive-bound", "additive-separation")


class State(NamedTuple):
    """Goods are named so that each X_j is a run of numbers, and Z_j is the beginning of that run."""

    X: tuple[Goods, ...]
    Z: tuple[Goods, ...]
    M: tuple[int | None, ...]  # the index of each agent's bundle
    toucher: tuple[int | None, ...]  # who last shrank each bundle; kept only for separation

    def __str__(self) -> str:
        lists = [map(len, self.X), map(len, self.Z), self.M, self.toucher]
        words = [",".join("-" if x is None else str(x) for x in entries) for entries in lists]
        return "X {} Z {} M {} T {}".format(*words)


class Case(NamedTuple):
    """To be shown: the premises are contradictory, or they imply each goal."""

    state: State
    name: str
    premises: Rows
    goals: Rows
    after: State
    swap: dict[int, int]  # renames the goods of `after` to those of `state`, in which all rows are written


def matched(M: tuple[int | None, ...], i: int, j: int) -> tuple[int | None, ...]:
    """Unmatch Z_j, then match i to it."""
    return replaced(tuple(None if k == j else k for k in M), i, j)


def renamed(row: Row, swap: dict[int, int]) -> Row:
    A, B = (frozenset(swap.get(g, g) for g in goods) for goods in (row.A, row.B))
    return Row(row.agent, row.a, A, row.b, B, row.strict)


def less_one(Z: tuple[Goods, ...]) -> dict[int, Goods]:
    """Every Z_j - g, by g."""
    return {g: bundle - {g} for bundle in Z for g in sorted(bundle)}


class Induction:
    def __init__(self, statement: str, n: int, m: int, alpha: Rational, work: Work) -> None:
        self.statement, self.n, self.m, self.alpha, self.work = statement, n, m, alpha, work

    def starts(self) -> Iterator[State]:
        """Every complete allocation, once agents are sorted by bundle size and goods by owner."""
        nobody = (None,) * self.n
        for sizes in combinations_with_replacement(range(self.m + 1), self.n):
            self.work.spend(5 + self.n)
            if sum(sizes) == self.m:
                ends = accumulate(sizes)
                X = tuple(frozenset(range(end - k, end)) for k, end in zip(sizes, ends, strict=True))
                yield State(X, X, nobody, nobody)

    def tolerance(self, s: State, i: int) -> Rational:
        return self.alpha if s.Z[i] == s.X[i] else 1

    def steps(self, s: State) -> Iterator[tuple[str, Rows, State, dict[int, int]]]:
        """Each way through the loop's body: its name, its condition, the next state and its renaming."""
        rests = less_one(s.Z)
        for i in (i for i in range(self.n) if s.M[i] is None):
            factor = self.tolerance(s, i)
            content = {f"if {h}": at_least(i, s.Z[i], factor, rest) for h, rest in rests.items()}
            yield f"keep {i}", content, s._replace(M=matched(s.M, i, i)), {}
            for j, g in ((k, h) for k in range(self.n) for h in sorted(s.Z[k])):
                best = {f"max {h}": at_least(i, rests[g], 1, rest) for h, rest in rests.items()}
                # The test fails for some Z_k - h just when it fails for the best one.
                condition = {"else": below(i, s.Z[i], factor, rests[g]), **best}
                toucher = replaced(s.toucher, j, i) if self.statement == SEPARATION else s.toucher
                last = max(s.Z[j])  # g trades names with this good, which keeps X as it is.
                after = State(s.X, replaced(s.Z, j, rests[last]), matched(s.M, i, j), toucher)
                yield f"take {i} {g}", condition, after, {} if g == last else {g: last, last: g}

    def conclusion(self, s: State) -> Rows:
        """What the statement says of this state."""
        agents = range(self.n)
        rows: Rows = {}
        if self.statement == ENVY:
            for i, j in ((i, j) for i, j in enumerate(s.M) if j is not None):
                for g, rest in less_one(s.Z).items():
                    rows[f"i-ii {i} {g}"] = at_least(i, s.Z[j], self.tolerance(s, i), rest)
                if j != i:
                    rows[f"iii {i}"] = below(i, s.Z[i], 1, s.Z[j])
                if j != i and s.Z[i] == s.X[i]:
                    rows[f"iv {i}"] = below(i, s.Z[i], self.alpha, s.Z[j])
            for i in (i for i in agents if s.Z[i] != s.X[i] and i not in s.M):
                rows[f"v {i}"] = below(i, s.Z[i], 1, s.Z[i])  # False, so no run may come here.
        if self.statement == BOUND:
            rows = {f"kept {i}": at_most(i, s.X[i], 1 + self.alpha, s.Z[i]) for i in agents}
        if self.statement == SEPARATION and None not in s.M:
            for g in sorted(set(range(self.m)).difference(*s.Z)):
                rows |= {f"separated {i} {g}": at_most(i, frozenset([g]), self.alpha, s.Z[i]) for i in agents}
        return rows

    def invariant(self, s: State) -> Rows:
        """What is known in this state, by whichever path a run came to it."""
        rests = less_one(s.Z)
        rows: Rows = {}
        for i, j in enumerate(s.M):
            if j is not None:
                factor = self.tolerance(s, i) if j == i else 1
                rows |= {f"envy {i} {g}": at_least(i, s.Z[j], factor, rest) for g, rest in rests.items()}
            if j is not None and j != i:
                rows[f"gain {i}"] = below(i, s.Z[i], self.tolerance(s, i), s.Z[j])
            if self.statement != ENVY:
                rows[f"bound {i}"] = at_most(i, s.X[i], 1 + self.alpha, s.Z[i])
        for j, k in enumerate(s.toucher):
            if k is not None:
                rows[f"touch {j}"] = below(k, s.Z[k], self.tolerance(s, k), s.Z[j])
        return rows

    def walk(self, settle: Callable[[Case], bool]) -> int:
        """Hand every case to `settle`, which proves its goals (True), refutes its premises (False) or raises.

        Goals that are among the premises are left out. Returns the number of states reached.
        """
        reached: set[State] = set()
        waiting: list[State] = []

        def visit(
            s: State, name: str, premises: Rows, goals: Rows, after: State, swap: dict[int, int]
        ) -> None:
            self.work.spend(200 + (self.n + 1) * (self.m + 3) * (20 + 2 * self.m))
            known = set(premises.values())
            goals = {key: renamed(row, swap) for key, row in goals.items()} if swap else goals
            goals = {key: row for key, row in goals.items() if row not in known}
            if settle(Case(s, name, premises, goals, after, swap)) and after not in reached:
                reached.add(after)
                waiting.append(after)

        for start in self.starts():
            visit(start, "start", {}, self.invariant(start), start, {})
            while waiting:
                s = waiting.pop()
                known = self.invariant(s)
                visit(s, "statement", known, self.conclusion(s), s, {})
                for name, condition, after, swap in self.steps(s):
                    visit(s, name, known | condition, self.invariant(after), after, swap)
        return len(reached)
