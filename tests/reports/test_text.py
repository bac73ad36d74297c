from fairproof import read_instance
from fairproof.algorithms.additive import ADDITIVE
from fairproof.algorithms.envy_cycles import ENVY_CYCLES
from fairproof.algorithms.steps import run
from fairproof.model.allocations import allocation_of
from fairproof.reports.text import aligned, describe_run, printable, value_table


def test_control_characters_are_escaped_and_other_names_kept():
    assert printable("a\x1b[2J\u202e\ud800") == r"a\x1b[2J\u202e\ud800"
    assert printable("[bold]דנה\u00a0李") == "[bold]דנה\u00a0李"


def test_wide_characters_take_two_columns():
    assert aligned([["李", "1"], ["Ann", "22"]], "<>") == ["李    1", "Ann  22"]


def test_a_small_set_function_has_a_column_for_each_bundle():
    table = value_table(read_instance([{"table": [0, 1, 2, 2]}]), allocation_of([[0, 1]]))
    assert table.splitlines() == ["         {0}   {1}   {0, 1}", "agent 0    1     2       [2]"]


def test_a_large_set_function_shows_goods_and_allocated_bundles():
    table = value_table(read_instance([{"by_size": range(6)}]), allocation_of([[0, 1]]))
    assert table.splitlines()[1].split()[2:] == ["1", "1", "1", "1", "1", "[2]", "5"]


def test_steps_use_the_users_names():
    v = read_instance({"{Ann}": {"car": 1, "hat": 1}, "Bob": {"car": 5, "hat": 1}})
    lines = describe_run(v, run([ADDITIVE, ENVY_CYCLES], v, 1, allocation_of([[0, 1], []])))
    assert (
        lines[1] == "Algorithm 1, step 2: Bob removes hat from the bundle of {Ann} and is matched to the rest"
    )
    assert lines[-1] == "Algorithm 6, step 1: nobody envies Bob, so she gets hat"
