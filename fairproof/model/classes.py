"""Classes of valuations, each defined once by its inequalities."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth
from fairproof.model.numbers import Rational, abridged
from fairproof.model.terms import Value, unknown
from fairproof.model.valuations import Additive, Table, Valuation
from fairproof.model.verdicts import InputError

CLASSES = ("additive", "submodular", "subadditive", "monotone")  # each inside the next


class Inequality(NamedTuple):
    """The values of the bundles in `lesser` sum to at most those in `greater`. Bundles are masks."""

    rule: str
    lesser: tuple[int, ...]
    greater: tuple[int, ...]

    def holds_for(self, table: Sequence[Value]) -> Truth:
        truth: Truth = sum(table[S] for S in self.lesser) <= sum(table[S] for S in self.greater)
        return truth


def class_named(name: str) -> str:
    if name not in CLASSES:
        raise InputError(f"class {abridged(name)}: unknown; choose from {', '.join(CLASSES)}")
    return name


def inequalities_at(name: str, S: int) -> Iterator[Inequality]:
    """The class's inequalities between the bundle S and its subsets."""
    members = [1 << g for g in range(S.bit_length()) if S >> g & 1]
    for g in members:
        yield Inequality("monotone", (S ^ g,), (S,))
    if name == "additive" and len(members) > 1:
        split = (members[0], S ^ members[0])
        yield from (Inequality(name, (S,), split), Inequality(name, split, (S,)))
    elif name == "submodular":
        pairs = ((g, h) for g in members for h in members if g < h)
        yield from (Inequality(name, (S, S ^ g ^ h), (S ^ g, S ^ h)) for g, h in pairs)
    elif name == "subadditive" and members:
        part = rest = S ^ members[-1]  # disjoint pairs suffice, given monotonicity
        while part:
            yield Inequality(name, (S,), (part, S ^ part))
            part = (part - 1) & rest


def inequalities(name: str, goods: int) -> Iterator[Inequality]:
    return (inequality for S in range(1 << goods) for inequality in inequalities_at(name, S))


def violation(name: str, valuation: Valuation) -> Inequality | None:
    """An inequality of the class that the valuation breaks, found by going through all bundles."""
    if isinstance(valuation, Additive):
        return None
    table = valuation.table()
    return next((rule for rule in inequalities(name, valuation.goods) if not rule.holds_for(table)), None)


def belongs(name: str, v: Instance) -> bool:
    return all(violation(name, valuation) is None for valuation in v)


def tables_with_values(
    name: str, goods: int, values: Sequence[Rational], deadline: Deadline = NEVER
) -> Iterator[tuple[Rational, ...]]:
    """Every valuation of the class that gives each non-empty bundle one of the values, in rising order."""
    pending: list[tuple[Rational, ...]] = [(0,)]
    while pending:
        deadline.check()
        table = pending.pop()
        if len(table) == 1 << goods:
            yield table
            continue
        rules = list(inequalities_at(name, len(table)))
        longer = ((*table, value) for value in sorted(values, reverse=True))
        pending += [option for option in longer if all(rule.holds_for(option) for rule in rules)]


def unknown_instance(name: str, agents: int, goods: int) -> Instance:
    """Valuations with an unknown for each good if additive, else for each non-empty bundle."""
    if name == "additive":
        return Instance.additive((unknown(i, 1 << g) for g in range(goods)) for i in range(agents))
    return Instance(tuple(Table((0, *(unknown(i, S) for S in range(1, 1 << goods)))) for i in range(agents)))


def axioms(name: str, v: Instance, agent: int) -> list[Truth]:
    """What makes one agent's unknown valuation a member of the class."""
    valuation = v[agent]
    if isinstance(valuation, Additive):
        return []
    table = valuation.table()
    return [inequality.holds_for(table) for inequality in inequalities(name, v.m)]
