"""Linear inequalities in one agent's values, and the two rules that refute a set of them."""

from collections import defaultdict
from typing import NamedTuple

from ..exact import Rational, bits
from ..failures import Wrong
from ..reading import fields, index, mapping, quote, rational, sequence
from ..work import Work, arithmetic_cost

Goods = frozenset[int]


class Row(NamedTuple):
    """a v(A) >= b v(B), or > if strict, where v is this agent's valuation."""

    agent: int
    a: int
    A: Goods
    b: int
    B: Goods
    strict: bool

    def negated(self) -> "Row":
        return Row(self.agent, self.b, self.B, self.a, self.A, not self.strict)


Rows = dict[str, Row]


def at_least(agent: int, A: Goods, factor: Rational, B: Goods, strict: bool = False) -> Row:
    """v(A) >= factor v(B), multiplied by the factor's denominator."""
    return Row(agent, factor.denominator, A, factor.numerator, B, strict)


def at_most(agent: int, A: Goods, factor: Rational, B: Goods) -> Row:
    """v(A) <= factor v(B)."""
    return Row(agent, factor.numerator, B, factor.denominator, A, False)


def below(agent: int, A: Goods, factor: Rational, B: Goods) -> Row:
    """v(A) < factor v(B)."""
    return Row(agent, factor.numerator, B, factor.denominator, A, True)


def leaf(rows: Rows, raw: object, work: Work) -> None:
    """The weighted rows add up to "sum > 0", yet no value, all being >= 0, has a positive coefficient."""
    total: dict[tuple[int, int], Rational] = defaultdict(int)
    strict, length = False, 0
    for name, entry in mapping(raw, "a leaf").items():
        if name not in rows:
            raise Wrong(f"{quote(name)} is not a premise here")
        row, weight = rows[name], rational(entry, "a multiplier")
        length += bits(weight)
        work.spend(
            (2 + len(row.A) + len(row.B)) * arithmetic_cost(length) // (4 if type(entry) is int else 1)
        )
        if weight < 0:
            raise Wrong(f"the multiplier of {quote(name)} is negative")
        strict = strict or (row.strict and weight > 0)
        for g in row.A:
            total[row.agent, g] += weight * row.a
        for g in row.B:
            total[row.agent, g] -= weight * row.b
    if not strict:
        raise Wrong("no contradiction, as no strict inequality has a positive multiplier")
    for (i, g), coefficient in total.items():
        if coefficient > 0:
            raise Wrong("no contradiction, as a coefficient is positive", agent=i, good=g, sum=coefficient)


def cut(rows: Rows, X: tuple[Goods, ...], raw: object, work: Work) -> None:
    """The rows imply v_i(Y_i) >= f_i v_i(X_i) for all i, some strictly, so X is no mnw+ maximum.

    As every f_i > 0, whoever is positive in X is positive in Y. If anyone else is, Y serves more agents.
    If not, those at 0 stay at 0, so they are not strict, so their f_i <= 1. The factors of the others
    then multiply to at least 1, and one of them is strict: Y has the larger product.
    """
    n, m = len(X), sum(map(len, X))
    given = fields(raw, "a cut", "allocation factors strict branches")
    bundles, listed, branches = (sequence(given[key], key) for key in ("allocation", "factors", "branches"))
    if not len(bundles) == len(listed) == len(branches) == n:
        raise Wrong("a cut needs a bundle, a factor and a branch for each agent")
    lists = [sequence(given["strict"], "strict"), *(sequence(bundle, "a bundle") for bundle in bundles)]
    work.spend(100 * n + 5 * sum(map(len, lists)))
    Y = [[index(g, "good", m) for g in bundle] for bundle in bundles]
    if sorted(g for bundle in Y for g in bundle) != list(range(m)):
        raise Wrong("the cut is not an allocation, which gives each good once")
    factors = [rational(f, "a factor") for f in listed]
    if min(factors) <= 0 or work.product(factors) < 1:
        raise Wrong("the factors of a cut must be positive, with a product of at least 1")
    strict = {index(i, "agent", n) for i in given["strict"]}
    if not strict or any(f > 1 and i not in strict for i, f in enumerate(factors)):
        raise Wrong("a cut must be strict for some agent, and for each whose factor is above 1")
    work.allow_for(max(map(bits, factors)))
    for i in range(n):
        work.spend(len(rows))
        gains = at_least(i, frozenset(Y[i]), factors[i], X[i], i in strict)
        leaf({**rows, "cut": gains.negated()}, branches[i], work)
