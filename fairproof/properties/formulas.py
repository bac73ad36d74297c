"""The formula back end: a comparison as a condition on unknown values, for the SMT and SAT solvers."""

from collections.abc import Hashable, Iterable
from functools import lru_cache

from fairproof.model import terms
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every, implies, negate, some
from fairproof.model.numbers import Number
from fairproof.properties.values import (
    Condition,
    Constant,
    Extreme,
    Pair,
    Split,
    Sum,
    Value,
    Worth,
)

Terms = tuple[tuple[Number, Value], ...]


class Formulas:
    def __init__(self, v: Instance, deadline: Deadline, spelt_out: dict[Hashable, Truth]) -> None:
        self._v, self._deadline, self._spelt_out = v, deadline, spelt_out

    def meets(self, pair: Pair, a: Number, b: Number) -> Truth:
        """a × has + b × wants ≥ 0, if the guard is true."""
        has, wants, guard = pair
        key = a, has.key(), b, wants.key()  # many allocations share a pair
        if key not in self._spelt_out:
            self._spelt_out[key] = self.sign(0, ((a, has), (b, wants)))
        return self._spelt_out[key] if guard is None else implies(self.condition(guard), self._spelt_out[key])

    def condition(self, guard: Condition | None) -> Truth:
        if guard is None:
            return True
        return (
            negate(self.meets((guard.right, guard.left, None), 1, -1))
            if guard.strict
            else self.meets((guard.left, guard.right, None), 1, -1)
        )

    def sign(self, total: terms.Value, rest: Terms) -> Truth:
        """total + Σ rest ≥ 0. A greatest or least value becomes some or every option."""
        while rest:
            (c, x), rest = rest[0], rest[1:]
            if isinstance(x, Worth):
                total = total + c * self._v[x.agent](x.bundle)
            elif isinstance(x, Constant):
                total = total + c * x.number
            elif isinstance(x, Sum):
                rest = (*((c * k, part) for k, part in x.terms), *rest)
            elif c != 0:
                return self._cases(total, c, x, rest)
        truth: Truth = total >= 0
        return truth

    def _cases(self, total: terms.Value, c: Number, x: Value, rest: Terms) -> Truth:
        self._deadline.check()
        options: Iterable[tuple[Condition | None, Value]]
        if isinstance(x, Split):  # one partition at a time, as listing them all can outlast the deadline
            greatest, options = x.maximin, ((None, x.of_partition(parts)) for parts in x.partitions())
        elif isinstance(x, Extreme):
            greatest, options = x.greatest, x.options
        else:
            return self.sign(total, ((c, x.expanded()), *rest))
        cases = ((self.condition(guard), self.sign(total, ((c, y), *rest))) for guard, y in options)
        return some(map(every, cases)) if greatest == (c > 0) else every(implies(*case) for case in cases)


@lru_cache(5)  # a test of traits goes round an instance and four renamings of it
def _spelt_out_for(_v: Instance) -> dict[Hashable, Truth]:
    return {}


def formulas_for(v: Instance, deadline: Deadline) -> Formulas:
    return Formulas(v, deadline, _spelt_out_for(v))
