"""Proofs of conjectures against brute force, which knows no formula and no symmetry.

FAIRPROOF_FUZZ_ROUNDS and FAIRPROOF_FUZZ_SEED give a long run, as in `test_fuzzing`.
"""

import json
import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import permutations, product

import pytest

import checkers
from checkers.conjectures import claim as reading
from checkers.conjectures.circuit import TRUE, Circuit
from checkers.conjectures.refutation import farkas, rup
from checkers.failures import Wrong
from checkers.instance import CHORES, WEIGHTS
from checkers.interface import LINEAR, Work, problem, read_conjecture
from checkers.table import PROPERTIES
from fairproof.model.deadline import NEVER
from fairproof.searching.proofs import proved
from tests.checkers.building import version_2
from tests.checkers.test_conjectures import alone, prove, stated
from tests.fuzzing.mutations import damaged, restructured
from tests.fuzzing.test_fuzzing import ROUNDS, SEED, WORK_LIMIT
from tests.fuzzing.truth import Truth

SIZES = [(1, 2), (2, 0), (2, 1), (2, 2), (2, 2), (2, 3), (2, 3), (2, 3), (2, 4), (3, 2), (3, 3), (4, 2)]


def random_conjecture(name, rng):
    n, m = rng.choice(SIZES)
    setting = {each for each in PROPERTIES[name].scope if rng.random() < 0.4}
    other = rng.choice([x for x in LINEAR if x != name and setting <= set(PROPERTIES[x].scope)])
    factors = ["1", "1", "3/2"] if CHORES in setting else ["1", "1", "1", "2/3", "3/2"]
    a, b = (f"{x}:{rng.choice(factors)}" if PROPERTIES[x].has_factor else x for x in (name, other))
    complete = "complete," * ("complete" not in (name, other) and rng.random() < 0.6)
    flags = {"chores": CHORES in setting, "identical": rng.random() < 0.2, "positive": rng.random() < 0.2}
    weights = {"weights": [rng.randint(1, 3) for _ in range(n)]} if WEIGHTS in setting else {}
    text = complete + rng.choice([a, f"{a},{b}", f"{a},{b}", f"{a} => {b}", f"{b} => {a}"])
    return stated(text, n, m, **flags, **weights)


def random_rows(claim, rng):
    values = rng.choice([[0, 1], [0, 1, 2, 3], [0, 1, 2, 4, 9], range(20)])[claim.get("positive", False) :]
    rows = [[rng.choice(values) for _ in range(claim["goods"])] for _ in range(claim["agents"])]
    return [rows[0]] * len(rows) if claim.get("identical") else rows


def truth_of(claim, rows):
    instance = {"costs" if claim.get("chores") else "valuations": rows, "weights": claim.get("weights")}
    return Truth(version_2(instance))


def is_counterexample(claim, rows):
    """None if the instance is too large to tell."""
    if "exists" in claim:
        return truth_of(claim, rows).of({"claim": "no-allocation", "properties": claim["exists"]})
    holds = truth_of(claim, rows).of(claim | {"claim": "implication"})
    return None if holds is None else not holds


def true_literals(circuit, values):
    true = {TRUE}
    for x, form in circuit.forms.items():
        true.add(x if sum(c * values[unknown] for unknown, c in form) >= 0 else -x)
    for parts, gate in circuit._gates.items():
        true.add(gate if true.issuperset(parts) else -gate)
    return true


def solves(circuit, claim, rows):
    plain = truth_of(claim, rows).plain
    nudge = Fraction(0 if circuit.ties else 1 if plain.chores else -1, 10**6)
    shares = (
        plain.maximin(i, range(plain.n), plain.items) * plain.w[0] / w + nudge for i, w in enumerate(plain.w)
    )
    uses_shares = any(each["claim"] == "mms" for each in claim.get("exists", ()))
    true = true_literals(circuit, [x for row in rows for x in (*row, uses_shares and next(shares))])
    return not any(map(true.isdisjoint, circuit.clauses))


def without_ties(claim, rows, rng):
    near = [[x * 10**12 + rng.randrange(1, 10**6) for x in row] for row in rows]
    return [near[0]] * len(near) if claim.get("identical") else near


def renamings(claim, rows):
    weights = claim.get("weights", [1] * len(rows))
    for agents, items in product(permutations(range(len(rows))), permutations(range(claim["goods"]))):
        if [weights[i] for i in agents] == weights:
            yield [[rows[i][g] for g in items] for i in agents]


@pytest.mark.parametrize("name", LINEAR)
def test_the_solutions_of_the_clauses_are_the_counterexamples_up_to_symmetry(name, record_property):
    """Instance by instance, so that one lost counterexample shows even where others are kept."""
    rng, counts = random.Random(f"{SEED} {name}"), Counter()
    for _ in range(ROUNDS // 5):
        claim, work = random_conjecture(name, rng), Work(10**9)
        circuit = problem(read_conjecture(claim, work), work)
        for _ in range(2):
            rows = random_rows(claim, rng)
            counts[refutes := is_counterexample(claim, rows)] += 1
            near = rows if circuit.ties else without_ties(claim, rows, rng)
            found = any(solves(circuit, claim, each) for each in renamings(claim, near))
            if found:
                assert is_counterexample(claim, near), (claim, near)
            elif refutes:  # The last symmetry: each agent's values are sorted by themselves.
                assert solves(circuit, claim, [sorted(row, reverse=True) for row in near]), (claim, rows)
    record_property("counts", dict(counts))
    assert None not in counts


@pytest.mark.parametrize("ties", [True, False])
def test_a_clause_that_passes_a_rule_is_true_of_all_values(ties, record_property):
    rng, counts = random.Random(f"{SEED} {ties}"), Counter()
    points = [*product([0, 1, 2, 5], repeat=2)] if ties else [(k, 50) for k in (1, 29, 41, 61, 83, 997)]
    for _ in range(ROUNDS):
        circuit, known = Circuit(ties, Work(10**9)), [TRUE]
        for form in ({x: rng.randint(-2, 2) for x in range(2)} for _ in range(12)):
            known.append(literal := circuit.non_negative(form))
            for point in points:
                holds = form[0] * point[0] + form[1] * point[1] >= 0
                assert (literal in true_literals(circuit, point)) == holds
        for _ in range(2):
            known.append(rng.choice([circuit.every, circuit.some])(rng.sample(known, 2)))
        models = [true_literals(circuit, point) for point in points]
        for rule in [farkas, rup] * 40:
            variables = range(1, circuit.variables + 1)
            clause = [
                rng.choice([-1, 1]) * x for x in rng.choices(variables, k=rng.choice([0, 1, 2, 2, 2, 3]))
            ]
            multipliers = rng.choices([-1, 0, 1, 1, 1, 1, 2, 3], k=len(clause))
            hints = [rng.randint(-1, len(circuit.clauses)) for _ in range(3)]
            with suppress(Wrong):
                counts["tried"] += 1
                rule(circuit, clause, multipliers if rule is farkas else hints)
                assert not any(model.isdisjoint(clause) for model in models), (circuit.forms, clause)
                circuit.clauses.append(tuple(clause))
                counts[rule.__name__] += 1
    record_property("counts", dict(counts))
    assert counts["farkas"] and counts["rup"]


@cache
def originals():
    return [
        prove("complete,efx => mms:2/3", 2, 4),
        prove("complete,prop => ef", 2, 3),
        prove("ef => eq", 2, 2, identical=True),
        prove("ef => prop", 2, 3, chores=True, weights=[1, 2]),
        prove("efx,po", 2, 3, positive=True, weights=[1, 1]),
        prove("complete,efx", 3, 3),
        prove("mms", 2, 3, chores=True),
    ]


def restated(claim, rng):
    """A well-formed neighbour of the conjecture, with the old proof."""
    n, m = claim["agents"], claim["goods"]
    kind = rng.choice([key for key in ("exists", "assume", "conclude") if key in claim])
    *kept, last = rng.sample(claim[kind], len(claim[kind]))
    other = {"claim": rng.choice(list(LINEAR))}
    lists = [[*kept, other], [*kept, last, other], [*kept, last | {"factor": rng.choice(["0", "1/2", "2"])}]]
    changes = [{flag: not claim.get(flag)} for flag in ("chores", "identical", "positive")]
    changes += [{kind: each} for each in (*lists, kept or lists[0])]
    changes += [{"goods": m - 1}, {"goods": m + 1}, {"agents": 5 - n}]
    return claim | rng.choice([*changes, {"weights": [rng.randint(1, 3) for _ in range(n)]}])


def mutant(rng):
    claim, other = rng.choices(originals(), k=2)
    match rng.choice(["restate", "restate", "prove again", "splice", "structure", "structure", "bytes"]):
        case "restate":
            claim = restated(claim, rng)
        case "prove again":  # Few other mutants hold with a new statement.
            with suppress(checkers.failures.Failure):
                claim = proved(restated(claim, rng), Work(WORK_LIMIT // 4), NEVER)[0] or claim
        case "splice":
            kind = rng.choice(["lemmas", "steps"])
            start, end = (rng.randint(0, len(each[kind])) for each in (claim, other))
            claim = restated(claim, rng) | {kind: claim[kind][:start] + other[kind][end:]}
        case "structure":
            key = rng.choice(list(claim))  # A field is drawn first, or the proof would draw all the changes.
            claim = {k: x for k, x in claim.items() if k != key} | restructured({key: claim[key]}, rng)
        case "bytes":
            return damaged(json.dumps(alone(claim)).encode(), rng)
    return json.dumps(alone(claim)).encode()


@cache
def has_counterexample(statement):
    claim, rng = json.loads(statement), random.Random(statement)
    return any(is_counterexample(claim, random_rows(claim, rng)) for _ in range(min(ROUNDS // 5, 100)))


def fuzz(path, rounds):
    """How the mutants fared, and the false conjectures that were confirmed."""
    rng, counts, confirmed = random.Random(SEED), Counter(), set()
    for _ in range(rounds):
        path.write_bytes(mutant(rng))
        report = checkers.check_file(path, work_limit=WORK_LIMIT // 4)
        counts[report.verdict] += 1
        assert bool(report.problems) == (report.verdict != "holds")
        for claim in json.loads(path.read_bytes())["claims"] if report else ():
            confirmed.add(json.dumps(claim | {"lemmas": [], "steps": []}, sort_keys=True))
    counts["statements confirmed"] = len(confirmed)
    return counts, filter(has_counterexample, sorted(confirmed))


def test_no_mutant_proves_a_false_conjecture(tmp_path, record_property):
    counts, false = fuzz(tmp_path / "mutant.json", 5 * ROUNDS)
    record_property("counts", dict(counts))
    assert list(false) == []
    assert counts["holds"] and counts["refuted"] and counts["invalid"]


def test_a_checker_that_skips_the_proof_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "refute", lambda *_: None)
    assert any(fuzz(tmp_path / "mutant.json", 40)[1])
