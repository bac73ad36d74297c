"""Algorithm 6 (envy cycles) and Algorithm 7 (swaps with single goods)."""

from dataclasses import dataclass

from ..failures import Wrong
from ..instance import Allocation, Instance, replaced
from ..properties import separated
from ..reading import sequence
from .script import Script, Stage


@dataclass(frozen=True)
class CycleRun(Stage):
    states: list[Allocation]  # states[t] is the allocation after t steps.


@dataclass(frozen=True)
class SwapRun(Stage):
    swappers: list[int]


class EnvyGraph:
    """An allocation, with enviers[j] the set of agents who prefer bundle j to their own."""

    def __init__(self, instance: Instance, Y: Allocation) -> None:
        self.instance, self.Y = instance, Y
        self.enviers: list[set[int]] = [set() for _ in Y]
        self.update(dict(enumerate(Y)))

    def update(self, changes: dict[int, frozenset[int]]) -> None:
        """Replace some agents' bundles, and redo every edge at those agents."""
        Y = self.Y = tuple(changes.get(i, bundle) for i, bundle in enumerate(self.Y))
        own = [v(bundle) for v, bundle in zip(self.instance.v, Y, strict=True)]
        for i in changes:
            self.enviers[i] = {a for a, v in enumerate(self.instance.v) if v(Y[i]) > own[a]}
            for j, bundle in enumerate(Y):
                if self.instance.v[i](bundle) > own[i]:
                    self.enviers[j].add(i)
                else:
                    self.enviers[j].discard(i)

    def has_cycle(self) -> bool:
        """Peel off the agents whom no remaining agent envies. Only a cycle stops that."""
        left = set(self.instance.agents)
        while left:
            self.instance.work.spend(len(left) * (2 + len(left) // 16))
            unenvied = {j for j in left if self.enviers[j].isdisjoint(left)}
            if not unenvied:
                return True
            left -= unenvied
        return False

    def rotate(self, cycle: list[int]) -> None:
        if len(cycle) < 2 or len(set(cycle)) < len(cycle):
            raise Wrong("a cycle needs two or more agents, none twice")
        edges = list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
        for i, j in edges:
            if i not in self.enviers[j]:
                raise Wrong("an agent on the cycle does not envy the next", agent=i, next=j)
        self.update({i: self.Y[j] for i, j in edges})

    def give(self, i: int, g: int) -> None:
        if self.has_cycle():
            raise Wrong("a good is given while the envy graph has a cycle", good=g)
        if self.enviers[i]:
            raise Wrong("a good is given to an envied agent", agent=i, envied_by=min(self.enviers[i]))
        self.update({i: self.Y[i] | {g}})


def algorithm_6(instance: Instance, start: Allocation, script: Script) -> CycleRun:
    left = set(instance.unallocated(start))
    if not left:
        return CycleRun(6, start, start, [start])
    graph, states = EnvyGraph(instance, start), [start]
    while left:
        step = script.take({"rotate": "cycle", "give": "agent good"}, graph.Y)
        if step["case"] == "rotate":
            graph.rotate([instance.agent(i) for i in sequence(step["cycle"], "a cycle")])
        else:
            i, g = instance.agent(step["agent"]), instance.good(step["good"])
            if g not in left:
                raise Wrong("the good is already allocated", good=g)
            graph.give(i, g)
            left.remove(g)
        states.append(graph.Y)
    return CycleRun(6, start, graph.Y, states)


def algorithm_7(instance: Instance, start: Allocation, script: Script) -> SwapRun:
    Z, swappers = start, []
    # A legal swap shows that the loop test passed, so the test itself is needed only after the last one.
    while script.taken < len(script.steps) or any(separated(instance, Z, 1)):
        step = script.take({"swap": "agent good"}, Z)
        i, g = instance.agent(step["agent"]), instance.good(step["good"])
        v = instance.v[i]
        if any(g in bundle for bundle in Z):
            raise Wrong("the good is already allocated", good=g)
        if v(Z[i]) >= v.good(g):
            raise Wrong("the good is no better than her bundle", agent=i, own=v(Z[i]), value=v.good(g))
        Z = replaced(Z, i, frozenset([g]))
        swappers.append(i)
    return SwapRun(7, start, Z, swappers)
