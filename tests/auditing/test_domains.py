"""Chores, weights and restrictions: every stage, shrinking and `--prove` keep to the program's domain."""

import json
import shlex
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from pathlib import Path
from random import Random

import pytest
import z3  # noqa: F401  (loaded once here, and not in every child)

import checkers
from fairproof import InputError, Verdict, audit, certify, report
from fairproof.auditing import cases
from fairproof.auditing.domains import parse_domain
from fairproof.cli import main
from fairproof.model.classes import belongs
from fairproof.reports.audits import audit_report
from fairproof.testing import assert_allocation
from tests.auditing import faulty, subjects
from tests.auditing.test_proving import obstacle, prove

SMALL = {"agents": 2, "goods": (3, 4), "examples": 0, "timeout": 120}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cheapest_first(rows):
    return subjects.round_robin([[-x for x in row] for row in rows])


def all_to_the_first(rows):
    return [range(len(rows[0])), *[[]] * (len(rows) - 1)]


def falling(rows):
    return all(row[g] >= row[g + 1] for row in rows for g in range(len(row) - 1))


def in_turn(rows):
    """EF1 if all agents rank the goods in their order."""
    return [range(i, len(rows[0]), len(rows)) for i in range(len(rows))]


@pytest.mark.parametrize("how", [SMALL, {"prove": True, "agents": 2, "goods": 4}])
def test_chores_and_weights_change_the_verdict(how):
    assert audit(cheapest_first, "ef1", chores=True, **how)
    assert audit(faulty.picking_sequence, "ef1", weights="1,3", **how)
    assert audit(faulty.websters_sequence, "ef1", weights="1,1", **how)
    for found in (
        audit(subjects.round_robin, "ef1", chores=True, **how),
        audit(faulty.websters_sequence, "ef1", weights=[1, 4], **how),
    ):
        (failure,) = found.failures
        assert failure.certificate["format"]["version"] == 2
        assert checkers.check(failure.certificate).exit_code == 0
        assert certify(failure.instance, failure.allocation, "ef1").verdict is Verdict.REFUTED


@pytest.mark.parametrize("how", [{"examples": 0}, {"prove": True}])
def test_a_chore_left_over_is_invalid(how):
    found = audit(lambda _: [[0], []], "ef1", chores=True, agents=2, goods=2, **how)
    assert [(f.kind, f.instance) for f in found.failures] == [("invalid", {"costs": [[0, 0], [0, 0]]})]
    assert "every chore must be allocated" in (text := audit_report(found)) and "good" not in text


@pytest.mark.parametrize(
    ("options", "sent"),
    [
        ({"chores": True, "weights": "2,4"}, {"costs": [[1], [2]], "weights": [2, 4]}),
        ({"weights": "1/2,0.5"}, {"valuations": [[1], [2]], "weights": [1, 1]}),
        ({"valuations": "additive"}, {"valuations": [{"table": [0, 1]}, {"table": [0, 2]}]}),
        ({"instance": [[-1], [-2]]}, {"costs": [[1], [2]]}),
        ({"instance": {"costs": [[1], [2]], "weights": [1, 3]}}, {"costs": [[1], [2]], "weights": [1, 3]}),
    ],
)
def test_what_a_command_reads(options, sent):
    assert audit(command="cat >seen; echo '[[0], []]'", require="ef1", **{"instance": [[1], [2]]} | options)
    assert json.loads(Path("seen").read_text()) == sent


@pytest.mark.parametrize(
    "options", [{"chores": True}, {"weights": "1,1"}, {"chores": True, "weights": "1,2", "values": "0.5,3"}]
)
def test_a_saved_failure_replays(options, capsys):
    Path("mine.py").write_text("def f(rows, weights=None): return [range(len(rows[0])), []]")
    found = audit("mine:f", "ef1", out="out", **SMALL | options)
    with pytest.raises(SystemExit) as raised:
        main([*shlex.split(found.failures[0].replay)[1:], "--json"])
    again = json.loads(capsys.readouterr().out)["failures"]
    assert (raised.value.code, [f["instance"] for f in again]) == (1, [found.failures[0].instance])
    with pytest.raises(SystemExit):
        main([*shlex.split(found.failures[0].replay)[1:], "--out", "results"])
    page = report("results", "page.html")
    assert "Worst factor seen" in page and "not a result as audit writes it" not in page


RESTRICTIONS = [
    ({"identical": True}, lambda rows: rows[0] == rows[1], [[1, 1], [1, 1]]),
    ({"positive": True}, lambda rows: min(map(min, rows)) > 0, [[1, 1], [1, 1]]),
    ({"values": "3,5,9"}, lambda rows: all(x in (3, 5, 9) for r in rows for x in r), [[3, 3], [3, 3]]),
    ({"where": lambda rows: rows[0][0] > rows[1][0]}, lambda rows: rows[0][0] > rows[1][0], [[2, 0], [1, 1]]),
]


@pytest.mark.parametrize("how", [{"examples": 40}, {"prove": True}])
@pytest.mark.parametrize(("options", "is_inside", "smallest"), RESTRICTIONS)
def test_no_call_leaves_the_domain(options, is_inside, smallest, how):
    def guarded(program):
        return lambda rows: program(rows) if is_inside(rows) else 1 / 0

    how = how | {"agents": 2, "goods": 2, "timeout": 120}
    assert audit(guarded(subjects.round_robin), "ef1", **how).verdict is Verdict.REFUTED
    assert audit(guarded(subjects.round_robin), "ef1", **options, **how).verdict is Verdict.HOLDS
    found = audit(guarded(all_to_the_first), "ef1", **options, **how)
    assert [failure.instance for failure in found.failures] == [smallest]


def test_the_verdict_names_the_domain():
    found = prove(in_turn, goods=3, where=f"{__file__}:falling", positive=True, values=[0, 1, 2])
    assert audit_report(found).endswith(
        f"(values from {{1, 2}}, positive values, only where {__file__}:falling is true), "
        "in exact arithmetic."
    )
    assert prove(in_turn, goods=3).verdict is Verdict.REFUTED
    last = audit_report(audit(cheapest_first, "ef1", chores=True, identical=True, **SMALL)).splitlines()[-1]
    assert "for 2 agents and 3 to 4 chores, identical agents. This was testing" in last


def test_an_empty_or_opaque_domain_proves_nothing():
    assert "no instance" in obstacle(prove(in_turn, where=lambda rows: rows[0][0] < 0))
    assert "rounds a value" in obstacle(prove(in_turn, where=lambda rows: rows[0][0] % 2))
    seen = []
    assert "state" in obstacle(prove(in_turn, where=lambda rows: seen.append(1) or falling(rows)))
    found = audit(in_turn, "ef1", where=lambda _: False, **SMALL)
    assert found.verdict is Verdict.UNDECIDED and "--where admits none" in audit_report(found)


def test_a_condition_that_its_import_left_to_chance_proves_nothing():
    Path("shared.py").write_text(
        "import random\nLEAST = random.randint(0, 1)\n"
        "def f(rows): return [[0], [1]]\n"
        "def large(rows): return rows[0][0] >= LEAST\n"
    )
    assert "depends on LEAST" in obstacle(prove("shared:f", where="shared:large"))


def test_a_guard_suggests_the_flags_and_a_rare_crash_does_not():
    def crashing(when):
        return audit_report(audit(lambda r: 1 / 0 if when(r) else in_turn(r), "complete", **SMALL))

    assert "--identical, --positive, --values or --where" in crashing(lambda rows: rows[0] != rows[1])
    assert "--identical" not in crashing(lambda rows: rows[0] == rows[1])


@pytest.mark.parametrize("seed", range(12))
def test_a_proof_agrees_with_brute_force(seed):
    chance = Random(seed)
    options = {"chores": seed % 2 == 1, "weights": chance.choice([None, [1, 2], [3, 2]])}
    require = chance.choice(["ef1", "efx", "prop1", "eq1", "mms", "po", "propx"])
    values, identical = chance.choice([(0, 1), (1, 2), (2, 5)]), chance.random() < 0.3
    program = cheapest_first if options["chores"] else subjects.round_robin
    every_row = [list(row) for row in product(values, repeat=3)]
    instances = [[a, b] for a in every_row for b in every_row if a == b or not identical]
    expected = all(certify(rows, program(rows), require, **options) for rows in instances)
    found = prove(
        lambda rows, **_: program(rows), require, goods=3, values=values, identical=identical, **options
    )
    assert found.verdict is (Verdict.HOLDS if expected else Verdict.REFUTED)


@pytest.mark.parametrize("name", ["submodular", "subadditive", "monotone"])
def test_a_table_is_admitted_just_if_it_is_in_the_class(name):
    domain, chance = parse_domain(1, 3, name), Random(0)
    for _ in range(400):
        rows = [[0, *(chance.randint(0, 2) + S.bit_count() for S in range(1, 8))]]
        assert domain.admits(rows) == belongs(name, domain.instance(rows))
        assert (fitted := domain.fitted(rows)) is None or belongs(name, domain.instance(fitted))


@pytest.mark.parametrize("name", [None, "additive", "submodular", "monotone"])
@pytest.mark.parametrize("options", [{}, {"identical": True, "positive": True}, {"values": "0.5,1,7"}])
def test_uniform_instances_keep_to_the_domain(name, options):
    domain = parse_domain("1-3", "0-3", name, **options)
    drawn = [rows for rows in islice(cases.uniform(domain, Random(0)), 100) if rows]
    sizes = Counter(map(domain.size, drawn))
    assert all(map(domain.admits, drawn)) and sizes[3, 3] > sizes[1, 0] + sizes[1, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": "1,2", "agents": 3}, "2 weights for 3 agents"),
        ({"weights": "1,2", "agents": "2-3"}, "cannot be a range"),
        ({"weights": "1,0"}, "must be positive"),
        ({"weights": 3}, "expected a list"),
        ({"weights": "1,2", "require": "mnw"}, "not defined for unequal weights"),
        ({"chores": True, "require": "efx:1/2"}, "factor"),
        ({"values": "0", "positive": True}, "at least one that is positive"),
        ({"values": [Fraction(1, 3)]}, "is neither"),
        ({"values": "-1,2"}, "negative"),
        ({"values": "1,2", "floats": True}, "does not go with"),
        ({"valuations": "convex"}, "unknown"),
        ({"valuations": "monotone", "goods": 13}, "within 0-12"),
        ({"where": "absent.py:f"}, "no file absent.py"),
        ({"where": lambda rows: rows[9]}, "fails on .* IndexError"),
        ({"instance": [[1], [2]], "identical": True}, "outside"),
        ({"instance": [[1], [2]], "where": lambda _: False}, "returns false"),
        ({"instance": [{"by_size": [0, 1, 1]}]}, "wider class"),
        ({"instance": [{"by_size": [0, 1, 3]}], "valuations": "subadditive"}, "outside"),
    ],
)
def test_bad_usage(options, message):
    with pytest.raises(InputError, match=message):
        audit(in_turn, **{"require": "ef1"} | options)


def test_the_assertion_takes_chores_and_weights():
    assert_allocation([[1, 1, 1]] * 2, [[0], [1, 2]], "ef", chores=True, weights="1,2")
    with pytest.raises(AssertionError, match="chore"):
        assert_allocation([[1, 1, 1]] * 2, [[0], [1, 2]], "ef", chores=True)


@pytest.mark.parametrize(
    ("tried", "excluded", "verdict"), [(2, 904, "undecided"), (200, 9000, "holds"), (20, 30, "holds")]
)
def test_a_few_admitted_instances_among_many_show_nothing(tried, excluded, verdict):
    found = audit(lambda rows: [[] for _ in rows], "ef", instance=[[1], [1]])
    found = replace(found, tried=dict.fromkeys(found.tried, tried), excluded=excluded)
    assert found.verdict.value == verdict
    assert ("admits too few" in str(found)) == (verdict == "undecided")
