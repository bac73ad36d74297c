"""The `v` that a definition is given: an instance's size and weights, and names for its values."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import get_args

from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, abridged, plain
from fairproof.model.user_code import VALUATIONS, Misuse, refuse_methods
from fairproof.properties.values import Goods, Split, Value, Which, WithOne, WithoutOne, Worth

_WHICH = get_args(Which)


class View:
    """`v[i](bundle)` is agent i's value of the bundle, or with `chores` her cost. `weights` sum to 1."""

    def __init__(self, n: int, m: int, chores: bool, weights: tuple[Fraction, ...] | None) -> None:
        self.n, self.m, self.agents, self.goods = n, m, range(n), range(m)
        self.everything, self.chores, self.equal = frozenset(range(m)), chores, weights is None
        self.weights = weights or (Fraction(1, n),) * n
        self._agents = [Agent(i, self) for i in self.agents]

    def __getitem__(self, agent: int) -> "Agent":
        return self._agents[agent]

    def scale(self, i: int, j: int) -> Rational:
        """i's weight over j's."""
        return 1 if self.equal else plain(self.weights[i] / self.weights[j])

    def unallocated(self, A: Sequence[Goods]) -> Goods:
        left = self.everything
        for bundle in A:
            left = left - bundle
        return left

    def bundle(self, goods: Goods) -> Goods:
        if type(goods) is frozenset or hasattr(goods, "by_owner"):
            return goods
        if not isinstance(goods, Iterable):
            raise Misuse(f"expected a set of goods, such as {{g}}, found {abridged(goods)}")
        return frozenset(goods)


class CheckedView(View):
    """For a user's definition, as a good that does not exist must not be read as another."""

    def bundle(self, goods: Goods) -> Goods:
        bundle = super().bundle(goods)
        if type(bundle) is frozenset and not bundle <= self.everything:
            raise Misuse(f"there is no good {abridged(next(iter(bundle - self.everything)))}")
        return bundle


class Agent:
    """One agent's valuation. The helpers mean what loops would, and are much faster."""

    def __init__(self, agent: int, view: View) -> None:
        self._agent, self._view, self._bundle = agent, view, view.bundle

    def __call__(self, bundle: Goods) -> Value:
        return Worth(self._agent, self._bundle(bundle))

    def without_one(self, bundle: Goods, which: Which) -> Value:
        """The least value ("some") or the greatest ("any", "any+") of the bundle less one item."""
        if which == "none":
            return self(bundle)
        return WithoutOne(self._agent, self._bundle(bundle), which if which in _WHICH else _unknown(which))

    def with_one(self, bundle: Goods, which: Which, among: Goods = None) -> Value:
        """The greatest value ("some") or the least ("any", "any+") of the bundle with one more item."""
        v = self._view
        if which == "none":
            return self(bundle)
        pool = v.everything if among is None else self._bundle(among)
        return WithOne(
            self._agent,
            self._bundle(bundle),
            which if which in _WHICH else _unknown(which),
            pool,
            v.everything,
        )

    def share(self, pool: Goods, agents: Iterable[int]) -> Value:
        """Her maximin share, or for chores her minimax share, of the pool among these agents, by weight."""
        v = self._view
        if not (scales := tuple(v.scale(self._agent, j) for j in agents)):
            raise Misuse("a share is among at least one agent")
        return Split(self._agent, self._bundle(pool), scales, not v.chores)


refuse_methods(Agent, VALUATIONS)


def _unknown(which: object) -> Which:
    raise Misuse(f"expected one of {', '.join(_WHICH)}, found {abridged(which)}")


_shared_view = lru_cache(16)(View)


def view_of(v: Instance, *, checked: bool = False) -> View:
    """A user's definition gets a new one each time, as it could keep something there."""
    return (CheckedView if checked else _shared_view)(v.n, v.m, v.chores, v.weights)
