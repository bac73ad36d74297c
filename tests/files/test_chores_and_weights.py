import json
from fractions import Fraction

import pytest

import fairproof
from fairproof import InputError, Instance, read_allocation, read_instance
from fairproof.files.certificates import certificate
from fairproof.files.writing import instance_json
from fairproof.testing import assert_allocation

ROWS = [[3, 0], [1, 2]]
NAMED = {"Ann": {"mop": 3, "cook": 0}, "Bob": {"mop": 1, "cook": 2}}
QUARTERS = (Fraction(1, 4), Fraction(3, 4))


@pytest.mark.parametrize(
    ("source", "options", "chores", "weights"),
    [
        ({"costs": ROWS}, {}, True, None),
        ({"Costs": NAMED, "entitlements": {"Bob": 0.3, "ann": 0.1}}, {}, True, QUARTERS),
        ({"valuations": ROWS, "weights": [2, 6]}, {"weights": "1, 3"}, False, QUARTERS),
        ({"valuations": ROWS, "weights": [2, 2]}, {}, False, None),
        ({"costs": ROWS, "weights": [1, 3]}, {"ignore_constraints": True}, True, None),
        ({"costs": ROWS, "weights": [3, 1]}, {"ignore_constraints": True, "weights": [1, 3]}, True, QUARTERS),
        ({"valuations": ROWS, "chores": True, "weight": [1, 3]}, {}, True, QUARTERS),
        ({"valuations": NAMED, "Chores": False, "entitlement": {"Bob": 3, "Ann": 1}}, {}, False, QUARTERS),
        ({"valuations": [[-3, 0], [-1, -2]], "chores": True}, {}, True, None),
        ({"valuations": ROWS, "chores": None, "weight": 5}, {}, False, None),
        ([[-3, 0], [-1, -2]], {}, True, None),
        ([[-3, 0], [-1, -2]], {"chores": True}, True, None),
        (Instance.additive(ROWS), {"chores": True, "weights": "1/4,3/4"}, True, QUARTERS),
        ({"costs": [3, 0], "weights": [1, 2]}, {}, False, None),  # two agents with odd names
    ],
)
def test_what_is_read(source, options, chores, weights):
    v = read_instance(source, **options)
    assert ([list(x.values) for x in v], v.chores, v.weights) == (ROWS, chores, weights)
    assert read_instance(v) == read_instance(json.loads(json.dumps(instance_json(v)))) == v
    document = certificate(v, [])
    assert document["format"]["version"] == (2 if chores or weights else 1)
    assert read_instance(document) == v


def test_negative_values_in_a_table_are_costs_with_a_notice(tmp_path, caplog):
    (path := tmp_path / "v.csv").write_text("Ann;-3;0\nBob;-0,5;−2\n")
    assert instance_json(read_instance(path)) == {"costs": {"Ann": [3, 0], "Bob": ["1/2", 2]}}
    assert "read as chores" in caplog.text


def test_a_list_of_chores_beside_values_gets_a_warning(caplog):
    assert not read_instance({"valuations": ROWS, "chores": ["mop", "cook"]}).chores
    assert "despite 'chores', the numbers are read as values" in caplog.text


def test_a_certificate_without_names_keeps_costs_and_weights():
    v = read_instance([{"by_size": [0, -1, -3]}, [-1, -1]], weights=[0.5, 1])
    assert certificate(v, [])["instance"] == {"costs": [{"by_size": [0, 1, 3]}, [1, 1]], "weights": [1, 2]}


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ([[-1, 0], [0, 1]], {}, "agent 0, good 0: -1 is negative, but other values are positive"),
        ([[-1, 0], [0, 1]], {"chores": True}, "cannot be mixed"),
        ({"costs": [[-1]]}, {}, "costs are 0 or more"),
        ({"costs": ROWS, "chores": False}, {}, "chores: found False, but the items are read as chores"),
        ([{"xos": [[-1, 0], [0, -1]]}], {}, "give positive numbers"),
        (ROWS, {"weights": "1,2,2"}, "found 3 weights for 2 agents"),
        (ROWS, {"weights": [1, 0]}, "must be positive"),
        (NAMED, {"weights": {"Ann": 1}}, "found 1 weight for 2 agents"),
        (NAMED, {"weights": {"Ann": 1, "Cy": 2}}, "Cy"),
        ({"valuations": ROWS, "weights": [1, 1]}, {"weights": "1,3"}, "contradicts"),
        ({"valuations": ROWS, "weights": [1, 2], "entitlements": [2, 1]}, {}, "contradicts"),
        (read_instance(ROWS, weights="1,2"), {"weights": "1,1"}, "contradicts"),
        ({"valuations": ROWS, "item_weights": [1, 2]}, {}, "outside the model"),
    ],
)
def test_what_is_refused(source, options, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(source, **options)


def test_certify_says_that_weights_go_with_the_constraints_and_how_to_keep_them(caplog):
    source = {"valuations": [[1] * 4] * 2, "agent_entitlements": [1, 3], "agent_capacities": [3, 3]}
    A = [[0], [1, 2, 3]]
    with pytest.raises(InputError, match=r"pass ignore_constraints=True, which drops any weights.* weights="):
        fairproof.certify(source, A, "ef1")
    assert assert_allocation(source, A, "ef1", ignore_constraints=True, weights=[1, 3]) and not caplog.text
    assert not fairproof.certify(source, A, "ef1", ignore_constraints=True)
    assert "ignore_constraints=True dropped the unequal weights" in caplog.text


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        ('{"valuations": [[-1], [-2]], "weights": "1, 3"}', 1),
        ('{"valuations": [[1], [2]], "weights": [2, "4/2"]}', 0),
        ('{"valuations": [[1], [2]], "weights": "none"}', 0),
        (",car,Entitlement\nAnn,4,1\nBob,4,3", 1),
        ("agent,good,value,entitlement\nAnn,car,4,1\nBob,car,4,3", 1),
        ("agent,good,value,entitlement\nAnn,car,4,2\nAnn,hat,4,\nBob,car,4,2", 0),
    ],
)
def test_only_unequal_weights_are_dropped_with_a_warning(tmp_path, caplog, text, warnings):
    (path := tmp_path / "instance").write_text(text)
    assert read_instance(path, ignore_constraints=True).weights is None
    assert caplog.text.count("dropped the unequal weights") == warnings


def test_every_chore_is_allocated():
    with pytest.raises(InputError, match="nobody has chore 1"):
        read_allocation([[0], []], read_instance({"costs": ROWS}))


def test_allocate_keeps_to_the_paper():
    weighted = {"valuations": ROWS, "weights": [1, 2]}
    for source, cause in (({"costs": ROWS}, "only goods"), (weighted, "only equal entitlements")):
        with pytest.raises(InputError, match=cause):
            fairproof.allocate(source)
    assert fairproof.allocate(weighted, ignore_constraints=True).complete


def test_what_was_ignored_does_not_change_the_instance():
    relaxed = read_instance({"valuations": ROWS, "item_capacities": 2}, ignore_constraints=True)
    assert relaxed == read_instance(ROWS) == relaxed == read_instance(relaxed) != read_instance(ROWS[::-1])
    assert hash(relaxed) == hash(read_instance(ROWS))


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"weight": [1, 3]}, "'weight' is read as the agents' entitlements"),
        ({"Entitlement": [1, 3]}, "'Entitlement' is read as the agents' entitlements"),
        ({"weights": [1, 1, 1]}, "weights: found 3 weights for 2 agents; none differs from 1"),
        ({"weights": [1, 3]}, None),
        ({"weights": [1, 1]}, None),
        ({"weight": [1, 1]}, None),
        ({"agent_weight": [1, 3]}, None),
        ({"valuations": NAMED, "weight": {"Ann": 1, "Bob": 3}}, None),
        ({"valuations": [[1, 2, 3]] * 2, "weight": [1, 3]}, None),
    ],
)
def test_a_guess_about_weights_gets_a_notice_alone_and_in_a_batch(caplog, fields, said):
    source = {"valuations": ROWS, "allocation": [[0], [1]]} | fields
    read_instance(source)
    assert fairproof.certify_batch([source], "ef1")
    assert [said in message for message in caplog.messages] == ([True, True] if said else [])


def test_allocate_does_not_offer_weights_as_its_own_option():
    with pytest.raises(InputError, match="only certify takes them again"):
        fairproof.allocate({"valuations": ROWS, "agent_capacities": [1, 1]})
