from fractions import Fraction
from itertools import combinations, count
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checkers.optima import maximin_share as checkers_share
from checkers.valuations import Additive as CheckersRow
from checkers.work import Work
from fairproof import InputError, Oracle, maximin_share, read_instance
from fairproof.model.allocations import partitions
from fairproof.model.deadline import Deadline
from fairproof.model.valuations import Additive
from fairproof.optima.shares import groupwise_share, maximin
from fairproof.strategies import allocations, instances
from tests.seeded import seeded

values = st.sampled_from([0, 1, 2, 3, 5, 8, "1/3", "7/2"]) | st.integers(0, 1000)
rows = st.lists(values, max_size=7)
forms = st.one_of(
    rows,
    st.fixed_dictionaries({"budget": values, "values": rows}),
    st.lists(st.integers(0, 9), max_size=7).map(lambda sizes: {"by_size": [0, *sorted(sizes)]}),
    instances("monotone", agents=1, goods=(0, 6)).map(lambda v: v[0]),
)


def brute_force(valuation, goods, parts):
    return max(min(map(valuation, partition)) for partition in partitions(goods, parts))


def assert_witnessed(share, valuation, goods, parts):
    assert len(share.partition) == parts
    assert sorted(g for part in share.partition for g in part) == sorted(goods)
    assert min(map(valuation, share.partition)) == share.lower


def after_looks(looks):
    """A deadline that passes when it has been looked at so often, whatever the clock says."""
    counter = count()

    class Counted(Deadline):
        passed = property(lambda _: next(counter) >= looks)

    return Counted()


@seeded(300)
@given(forms, st.integers(1, 4), st.integers(0, 12))
def test_against_brute_force_with_and_without_time(form, parts, looks):
    v = read_instance([form])
    truth = brute_force(v[0], v.goods, parts)
    share, hurried = maximin(v[0], v.goods, parts), maximin(v[0], v.goods, parts, after_looks(looks))
    assert hurried.lower <= share.value == truth <= hurried.upper
    assert_witnessed(share, v[0], v.goods, parts)
    assert_witnessed(hurried, v[0], v.goods, parts)


@pytest.mark.parametrize("largest", [12, 100, 10**12])
@pytest.mark.parametrize("parts", [2, 3, 4, 5])
def test_ten_goods_against_the_checkers_recurrence(parts, largest):
    for seed in range(4):
        random = Random(seed)
        row = [random.randint(1, largest) for _ in range(10)]
        truth = checkers_share(CheckersRow(row, 1, Work(10**9)), parts, frozenset(range(10)))
        assert maximin(Additive(tuple(row)), range(10), parts).value == truth


def test_a_planted_equal_split_of_twenty_goods_is_found():
    random = Random(0)
    cuts = [[0, *sorted(random.sample(range(10**9), 3)), 10**9] for _ in range(5)]
    row = [cut[k + 1] - cut[k] for cut in cuts for k in range(4)]
    assert maximin_share([row] * 5, 0).value == 10**9


@pytest.mark.parametrize("valuation", [Additive((3, 3, 2, 2, 2)), Oracle(Additive((3, 3, 2, 2, 2)), 5)])
def test_without_time_there_are_bounds_and_no_value(valuation):
    share = maximin(valuation, range(5), 2, after_looks(0))
    assert (share.value, share.lower) == (None, 5)
    assert share.upper >= 6


@seeded(120)
@given(st.data(), st.sampled_from(["additive", "monotone"]), st.integers(0, 4))
def test_pairs_and_groups_against_brute_force(data, name, looks):
    v = data.draw(instances(name, agents=(2, 4), goods=(0, 5)))
    A = data.draw(allocations(v, complete=False))

    def pooled(group):
        return [g for j in group for g in A[j]]

    for kind, sizes in (("pmms", [2]), ("gmms", range(1, v.n + 1))):
        groups = [group for size in sizes for group in combinations(v.agents, size) if 1 in group]
        share = maximin_share(v, 1, kind, allocation=A)
        assert share.value == max(brute_force(v[1], pooled(group), len(group)) for group in groups)
        assert share.group in groups
        assert_witnessed(share, v[1], pooled(share.group), len(share.group))
    hurried = groupwise_share(v, A, 1, after_looks(looks))
    assert hurried.lower <= share.value <= hurried.upper


@pytest.mark.parametrize("kind", ["mms", "pmms"])
@pytest.mark.parametrize(
    ("rows", "A", "factor"),
    [
        ([[0.3, 0.1, 0.2, 0.5], [1, 1, 1, 1]], [[0], [1, 2, 3]], "3/5"),
        ([[0.1, 1, 0.2], [0.1, 0.9, 0.1], [0.2, 0.6, 0.6]], [[1], [], [0, 2]], "0"),
        ([[2, 0, 1], [2, 1, 0]], [[2], [0, 1]], "1"),
        ([[1, 0], [1, 1]], [[], [0, 1]], "1"),
        ([[0, 0, 0], [1, 2, 3]], [[], [0, 1, 2]], "1"),
        ([[1, 1, 1], [1, 1, 1]], [[0], [1, 2]], "1"),
        ([[3, 3, 3, 2]] * 3, [[0, 1], [2], [3]], "2/3"),
        ([[500, 500], [600, 400], [0, 1000]], [[1], [0], []], "1"),
        ([[18, 12, 22, 22]] * 2, [[0, 1], [2, 3]], "15/17"),
        ([[10**20, 10**20 + 1, 0], [1, 1, 1]], [[0], [1, 2]], "1"),
    ],
)
def test_known_factors(rows, A, factor, kind):
    v = read_instance(rows)
    shares = [maximin_share(v, i, kind, allocation=A).value for i in v.agents]
    ratios = [Fraction(v[i](frozenset(A[i])), share) for i, share in enumerate(shares) if share]
    assert min([1, *ratios]) == Fraction(factor)


@pytest.mark.parametrize(
    ("agent", "kind", "message"),
    [("Cy", "mms", "agent 'Cy'"), (-1, "mms", "agent -1"), (0, "ms", "choose from"), (0, "pmms", "none was")],
)
def test_bad_requests(agent, kind, message):
    with pytest.raises(InputError, match=message):
        maximin_share({"Ann": [1], "Bob": [1]}, agent, kind)
