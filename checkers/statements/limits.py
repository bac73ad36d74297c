"""The two impossibility theorems, each on its own family of instances."""

from collections.abc import Iterable

from .. import properties
from ..exact import Number, Rational
from ..failures import Violation, Violations
from ..instance import Allocation
from ..valuations import BySize
from .scene import Scene


def allocation(*bundles: Iterable[int]) -> Allocation:
    return tuple(map(frozenset, bundles))


def start_at_most(s: Scene, bound: Number) -> Violations:
    if (product := s.instance.product(s.start)) > bound:
        yield Violation("the product is above the bound", product=product, bound=bound)


def fair_start_at_most(s: Scene, bound: Number) -> Violations:
    if not any(properties.efx(s.instance, s.start, s.alpha)):
        yield from start_at_most(s, bound)


def attains(s: Scene, bundles: Allocation, expected: Number) -> Violations:
    if (product := s.instance.product(bundles)) != expected:
        yield Violation("the bound is not attained", product=product, bound=expected)


def a_power(s: Scene, plus: int) -> Number:
    """(a + plus)^(n - 1), where a is the value of each of the first n - 1 goods."""
    return s.instance.work.power(s.instance.v[0].good(0) + plus, s.instance.n - 1)


def additive_family(s: Scene) -> Violations:
    """Goods 0 .. n-2 are worth a > 1/alpha to all. Good n-1+i is worth 1 to agent i and 0 to the rest."""
    n = s.instance.n
    yield from properties.in_class(s.instance, "additive")
    if s.instance.m != 2 * n - 1:
        yield Violation("the family has 2n - 1 goods", agents=n, goods=s.instance.m)
        return
    a = s.instance.v[0].good(0)
    if n > 1 and s.alpha * a <= 1:
        yield Violation("a is not above 1/alpha", a=a, alpha=s.alpha)
    for i, v in enumerate(s.instance.v):
        for g in range(s.instance.m):
            if v.good(g) != (a if g < n - 1 else int(g == n - 1 + i)):
                yield Violation("a value is not the family's", agent=i, good=g, value=v.good(g))


def additive_optimum(s: Scene) -> Violations:
    return start_at_most(s, a_power(s, 1))


def additive_fair(s: Scene) -> Violations:
    return fair_start_at_most(s, a_power(s, 0))


def additive_attained(s: Scene) -> Violations:
    n, last = s.instance.n, [s.instance.m - 1]
    yield from attains(s, allocation(*([i, n - 1 + i] for i in range(n - 1)), last), a_power(s, 1))
    fair = allocation(*([i] for i in range(n - 1)), last)
    yield from properties.efx(s.instance, fair, s.alpha)
    yield from attains(s, fair, a_power(s, 0))


def root(s: Scene) -> Rational:
    """The value of three goods, which is the square root of the paper's N."""
    return s.instance.v[0](frozenset(range(3)))


def monotone_family(s: Scene) -> Violations:
    if (s.instance.n, s.instance.m) != (2, 5) or not all(isinstance(v, BySize) for v in s.instance.v):
        yield Violation("the family has two by_size agents and five goods")
        return
    r = root(s)
    for i, v in enumerate(s.instance.v):
        if [v(frozenset(range(size))) for size in range(6)] != [0, 1, 1, r, r * r, r * r]:
            yield Violation("the values are not 0, 1, 1, s, s^2, s^2", agent=i)
    if s.alpha * r < 2:  # This also gives s > 1.
        yield Violation("alpha times s is below 2", alpha=s.alpha, s=r)


def monotone_optimum(s: Scene) -> Violations:
    return start_at_most(s, root(s) * root(s))


def monotone_fair(s: Scene) -> Violations:
    return fair_start_at_most(s, root(s))


def monotone_attained(s: Scene) -> Violations:
    yield from attains(s, allocation([0, 1, 2, 3], [4]), root(s) * root(s))
    yield from attains(s, allocation([0, 1, 2], [3, 4]), root(s))
