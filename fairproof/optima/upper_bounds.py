"""Our own exact evaluation of the market and price bounds of `checkers/product_bounds.py`.

`checkers` evaluates them again with other code, so a bound that is too low on one side is not confirmed by
the other. Only its tariff is shared: `work` estimates what checking will cost, and decides no bound.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import prod
from operator import mul

from checkers.interface import Work, multiplication_cost
from fairproof.optima.market import Rows


def by_weights(rows: Rows, weights: Sequence[int], work: Work) -> int:
    """The market bound: the highest weighted bids, dealt out as evenly as integers allow."""
    n, length = len(rows), max(weights).bit_length() + max(map(sum, rows)).bit_length()
    work.spend((n + 5) * len(rows[0]) * (2 + length // 200) + 2 * multiplication_cost(n * length))
    budget = sum(max(map(mul, column, weights)) for column in zip(*rows, strict=True))
    return prod((budget + i) // n for i in range(n)) // prod(weights)


def by_prices(rows: Rows, prices: Sequence[int], unit: int, work: Work) -> int:
    """The price bound, with room for the checker's rounding: under one part in `unit` for each product."""
    priced = [price for price in prices if price > unit]
    top, bottom = unit, unit - (len(rows) + 1) * len(priced)
    for price in priced:
        work.spend(2 * multiplication_cost(top.bit_length() + price.bit_length()))
        top = top * price // unit + 1
    for row in rows:
        value, cost = _knapsack(row, prices, unit, work)
        top, bottom = top * value * unit, bottom * cost
    work.spend(2 * multiplication_cost(top.bit_length()))
    return top // bottom


def _knapsack(row: Sequence[int], prices: Sequence[int], unit: int, work: Work) -> tuple[int, int]:
    """At least the largest ratio of a bundle's value to its cost, which is `unit` times the product of its q.

    A best bundle gains nothing by dropping a good worth x, so it is worth at most that good's cap x·q/(q−1).
    Nor does it gain by adding one, so it has every good whose cap − x is above its value.
    """
    price_bits, value_bits = max(prices).bit_length(), sum(row).bit_length()
    work.spend(50 + len(row) * (20 + (price_bits + value_bits) * (value_bits + 60) // 10_000))
    step = 3 * multiplication_cost(price_bits + value_bits)
    offers = list(zip(row, prices, strict=True))
    value, cost = sum(x for x, price in offers if price == unit), unit
    goods = sorted(((x * p // (p - unit), x, p) for x, p in offers if x and p > unit), reverse=True)
    sums = accumulate(x for _, x, _ in goods)
    most = max((min(cap, value + total) for (cap, _, _), total in zip(goods, sums, strict=True)), default=0)
    most, optional = max(most, value), []
    for cap, x, price in goods:
        if cap - x > most:
            work.spend(step)
            value, cost = value + x, cost * price // unit
        else:  # ln q ≥ 2(q−1)/(q+1), so q ≥ exp(x / rate)
            optional.append((x * (price + unit) // (price - unit) // 2 + 1, x, price))
    front = {value: cost}  # the least cost of each value, among the bundles that may still grow
    for rate, x, price in sorted(optional, reverse=True):
        work.spend((step + 8 * multiplication_cost(3 * rate.bit_length())) * (len(front) + 1))
        if not (front := _promising(front, rate, value, cost)):
            break
        for worth, paid in list(front.items()):
            larger, new_cost = worth + x, paid * price // unit
            front[larger] = min(new_cost, front.get(larger, new_cost))
            if larger * cost > value * new_cost:
                value, cost = larger, new_cost
    return value, cost


def _promising(front: dict[int, int], rate: int, value: int, cost: int) -> dict[int, int]:
    """The undominated bundles that goods at this rate or worse might lift above the ratio value / cost.

    Growing pays only up to the value `rate`. A bundle that is short of it by the fraction d then costs at
    least exp(d) ≥ 1 + d + d²/2 times as much.
    """
    kept: dict[int, int] = {}
    cheapest, square, bar = None, rate * rate, 2 * rate**3 * cost
    for worth, paid in sorted(front.items(), reverse=True):
        if cheapest is None or paid < cheapest:
            cheapest = paid
            if worth < rate and value * paid * (square + (2 * rate - worth) ** 2) < bar:
                kept[worth] = paid
    return kept


def branches(rows: Rows, agent: int, good: int, work: Work) -> tuple[Rows, Rows]:
    """The values if nobody else may have the good, and if neither she nor her twins may have any like it."""
    work.spend(10 * len(rows) * (len(rows[0]) + 5))
    alike = {g for g in range(len(rows[0])) if all(row[g] == row[good] for row in rows)}

    def without(row: Sequence[int], goods: set[int]) -> list[int]:
        return [0 if g in goods else x for g, x in enumerate(row)]

    return (
        [row if i == agent else without(row, {good}) for i, row in enumerate(rows)],
        [without(row, alike) if row == rows[agent] else row for row in rows],
    )
