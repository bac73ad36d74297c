from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairproof import InputError, Instance, Oracle, Verdict, check_class, read_instance
from fairproof.model.classes import CLASSES, violation
from fairproof.strategies import instances
from tests.seeded import seeded


def forms(m):
    row = st.lists(st.integers(0, 3), min_size=m, max_size=m)
    return st.one_of(
        row,
        row.map(lambda gains: {"by_size": list(accumulate(gains, initial=0))}),
        row.map(lambda values: {"by_size": [0, *values]}),
        st.fixed_dictionaries({"xos": st.lists(row, min_size=1, max_size=3)}),
        st.fixed_dictionaries({"budget": st.integers(0, 8), "values": row}),
        st.sampled_from(CLASSES).flatmap(lambda name: instances(name, agents=1, goods=m)).map(lambda v: v[0]),
    )


@seeded(400)
@given(st.integers(0, 5).flatmap(forms))
def test_each_form_agrees_with_the_definition_and_its_witness_is_real(form):
    v = read_instance([form], monotone_only=False)
    for name in CLASSES:
        result = check_class(v, name)
        assert result.verdict is (Verdict.REFUTED if violation(name, v[0]) else Verdict.HOLDS)
        assert check_class([Oracle(v[0], v.m)], name).verdict is result.verdict
        if result.witness:
            assert sum(map(v[0], result.witness.lesser)) > sum(map(v[0], result.witness.greater))


def test_the_witness_is_in_the_users_names():
    shoes = Oracle(lambda bundle: 5 if len(bundle) == 2 else len(bundle), 2)
    result = check_class(Instance((shoes,), ("Ann",), ("left", "right")), "subadditive")
    assert result.reason == (
        "Ann: not subadditive: v({left, right}) = 5 is more than v({left}) + v({right}) = 1 + 1"
    )


def test_a_table_that_is_not_monotone_is_refuted_not_refused():
    witness = check_class([{"table": [0, 2, 1, 1]}], "monotone").witness
    assert witness == (0, "monotone", ({0},), ({0, 1},))


@pytest.mark.parametrize(
    ("form", "smallest"),
    [
        ({"budget": 200, "values": [1] * 200}, "additive"),
        ({"budget": 199, "values": [1] * 200}, "submodular"),
        ({"xos": [[2] * 200, [1] * 200]}, "additive"),
        ({"by_size": [(k + 1) // 2 for k in range(201)]}, "subadditive"),
        ({"by_size": [*range(200), 201]}, "monotone"),
        ({"table": [(mask.bit_count() + 1) // 2 for mask in range(1 << 12)]}, "subadditive"),
    ],
)
def test_large_valuations_are_settled(form, smallest):
    verdicts = [check_class([form], name).verdict for name in CLASSES]
    outside = CLASSES.index(smallest)
    assert verdicts == [Verdict.REFUTED] * outside + [Verdict.HOLDS] * (len(CLASSES) - outside)


def test_a_large_oracle_is_undecided_unless_its_answers_refute_it():
    squares = Oracle(lambda bundle: len(bundle) ** 2, 40)
    assert check_class([squares], "subadditive").verdict is Verdict.UNDECIDED
    assert squares.queries == 40
    squares({3, 7})
    assert check_class([squares], "subadditive").witness.lesser == ({3, 7},)


def test_running_out_of_time_is_undecided():
    assert check_class([{"table": [0, 1, 1, 2]}], "additive", timeout=1e-12).verdict is Verdict.UNDECIDED


def test_an_unknown_class_is_bad_input():
    with pytest.raises(InputError, match="choose from additive"):
        check_class([[1]], "concave")
