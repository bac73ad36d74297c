"""Upper bounds on the product of additive integer values: the market bound, the price bound, and branching.

Each bounds the product of all the agents' values, over every way to share the goods. That product is an
integer, so each bound is rounded down.
"""

from collections.abc import Sequence
from math import prod
from operator import mul

from .failures import Wrong
from .work import Work, multiplication_cost

Rows = Sequence[Sequence[int]]


def market_bound(rows: Rows, weights: Sequence[int], work: Work) -> int:
    """The weighted values are integers with a bounded sum, so their product is largest if they are level."""
    n = len(rows)
    if len(weights) != n or min(weights) < 1:
        raise Wrong("a market bound needs a positive weight for each agent", agents=n)
    length = max(weights).bit_length() + max(map(sum, rows)).bit_length()
    work.spend((n + 5) * len(rows[0]) * (2 + length // 200) + 2 * multiplication_cost(n * length))
    level, above = divmod(sum(max(map(mul, weights, column)) for column in zip(*rows, strict=True)), n)
    return int(level ** (n - above) * (level + 1) ** above) // prod(weights)


def price_bound(rows: Rows, prices: Sequence[int], unit: int, work: Work) -> int:
    """With q = prices / unit: the product of all q, times each agent's best ratio of value to cost.

    Bundles are disjoint and each q is at least 1, so their costs multiply to at most that of all goods.
    """
    if len(prices) != len(rows[0]) or not 0 < unit <= min(prices, default=unit):
        raise Wrong("a price bound needs a price of at least 1 for each good", goods=len(rows[0]))
    total = unit
    for price in prices:
        work.spend(2 * multiplication_cost(total.bit_length() + price.bit_length()))
        total = -(-total * price // unit)  # in units, rounded up
    values, costs = zip(*(best_ratio(row, prices, unit, work) for row in rows), strict=True)
    work.spend(2 * multiplication_cost(sum(x.bit_length() for x in (total, *values, *costs))))
    return int(total * prod(values) * unit ** (len(rows) - 1) // prod(costs))


def best_ratio(row: Sequence[int], prices: Sequence[int], unit: int, work: Work) -> tuple[int, int]:
    """A value and a cost whose ratio no bundle beats. A bundle costs `unit` times the product of its q.

    Costs are rounded down, which can only raise the ratio. As ln q ≥ 2(q−1)/(q+1), a good multiplies the cost
    by at least exp(value / reach). Goods come in order of falling reach, so adding any of those that are
    left cannot raise the ratio of a bundle worth x ≥ reach, nor any other beyond reach / (cost · exp(d)),
    where d = 1 − x / reach.
    """
    price_bits, value_bits = max(prices, default=0).bit_length(), sum(row).bit_length()
    step = 3 * multiplication_cost(price_bits + value_bits)
    work.spend(50 + len(row) * (20 + (price_bits + value_bits) * (value_bits + 60) // 10_000))
    best_value, sure, doubtful = sure_goods(row, prices, unit)
    work.spend(step * (len(sure) + len(doubtful)))
    best_cost = unit
    for price in sure:
        best_cost = best_cost * price // unit
    goods = [(x * (q + unit) // (2 * (q - unit)) + 1, x, q) for x, q in doubtful]
    bundles = [(best_cost, best_value)]
    for reach, value, price in sorted(goods, reverse=True):
        work.spend((step + 8 * multiplication_cost(3 * reach.bit_length())) * (len(bundles) + 1))
        cube = 6 * reach**3  # cube + series is cube times the first four terms of exp(d)
        ceiling, alive, most = cube * reach * best_cost, [], -1
        for cost, x in sorted(bundles):
            if x > most:  # else another bundle is worth as much and costs no more
                most, gap = x, reach - x
                series = gap * (6 * reach * reach + gap * (3 * reach + gap))
                if gap > 0 and ceiling > best_value * cost * (cube + series):
                    alive.append((cost, x))
        if not alive:
            break
        larger = [(cost * price // unit, x + value) for cost, x in alive]
        for cost, x in larger:
            if x * best_cost > best_value * cost:
                best_value, best_cost = x, cost
        bundles = alive + larger
    return best_value, best_cost


def sure_goods(
    row: Sequence[int], prices: Sequence[int], unit: int
) -> tuple[int, list[int], list[tuple[int, int]]]:
    """The value and prices of goods that a best bundle has, and the value and price of each that it may have.

    Adding a good worth x raises the ratio of a bundle worth less than t = x / (q − 1), and dropping it raises
    that of a bundle worth more than t + x. This puts the value of a best bundle between `least` and `most`.
    """
    free = sum(x for x, q in zip(row, prices, strict=True) if q == unit)
    goods = [(x * unit // (q - unit), x, q) for x, q in zip(row, prices, strict=True) if x and q > unit]

    def crossing(pairs: list[tuple[int, int]]) -> int:
        """The largest V such that the free goods and those with a threshold of V or more are worth V."""
        total = level = free
        for threshold, x in sorted(pairs, reverse=True):
            total += x
            level = max(level, min(total, threshold))
        return level

    least, most = crossing([(t, x) for t, x, _ in goods]), crossing([(t + x, x) for t, x, _ in goods])
    value, sure = free + sum(x for t, x, _ in goods if t > most), [q for t, _, q in goods if t > most]
    return value, sure, [(x, q) for t, x, q in goods if t <= most and t + x >= least]


def children(rows: Rows, agent: int, good: int, work: Work) -> tuple[Rows, Rows]:
    """The values if the good is of use to this agent alone, and if it is of no use to her.

    In the second case, no agent with her values has use for any good with this one's values: a swap between
    equals would turn such an allocation into one of the first case.
    """
    work.spend(10 * len(rows) * (len(rows[0]) + 5))
    columns = list(zip(*rows, strict=True))
    copies = [column == columns[good] for column in columns]
    hers = [row if i == agent else [*row[:good], 0, *row[good + 1 :]] for i, row in enumerate(rows)]
    without = [0 if copy else x for x, copy in zip(rows[agent], copies, strict=True)]
    return hers, [without if row == rows[agent] else row for row in rows]
