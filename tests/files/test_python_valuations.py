from fractions import Fraction

import pytest

from fairproof import InputError, Oracle, read_instance
from fairproof.model.valuations import Additive, BudgetAdditive, Valuation, Xos


class Halves(Valuation):
    goods = 2

    def __call__(self, bundle):
        return len(bundle) * 0.5


def test_every_kind_of_valuation_may_stand_in_a_list_and_is_read_exactly():
    row, oracle = Additive((0.1, 0.2)), Oracle(len, 2)
    v = read_instance([len, oracle, Xos((row,)), BudgetAdditive(0.25, row), Halves()])
    assert (v[1], oracle.queries) == (oracle, 0)
    assert [each(frozenset({0, 1})) for each in v] == [2, 2, Fraction(3, 10), Fraction(1, 4), 1]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: read_instance([len, len]), r"agent 0: .* pass Oracle\(function, goods\)"),
        (lambda: read_instance([[1, 1], Oracle(len, 3)]), "agent 1: has values for 3 goods"),
        (lambda: read_instance([Xos((Additive((-1,)),))]), "is negative"),
        (lambda: Oracle([1, 2], 2), "expected a function"),
        (lambda: Oracle(len, -1), "expected the number of goods"),
        (lambda: Oracle(lambda bundle: None, 2)({0}), r"value of \[0\]: expected a number"),
    ],
)
def test_bad_valuations_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
