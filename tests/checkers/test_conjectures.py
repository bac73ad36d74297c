"""The claim `conjecture`: its formulas against the concrete definitions, and proofs that nearly pass."""

import random
from contextlib import suppress
from fractions import Fraction
from hashlib import sha256
from importlib import import_module
from itertools import permutations
from pathlib import Path

import pytest

from checkers import check, check_file
from checkers.conjectures.circuit import FALSE, TRUE, Circuit
from checkers.conjectures.claim import read_conjecture
from checkers.conjectures.formulas import CLOSED, DEFINITIONS, Formulas
from checkers.conjectures.problem import literals
from checkers.conjectures.refutation import farkas, refute
from checkers.failures import OutOfWork, Wrong
from checkers.instance import CHORES, WEIGHTS
from checkers.table import PROPERTIES
from checkers.work import Work
from fairproof.model.deadline import NEVER
from fairproof.searching.lrat import refutation
from fairproof.searching.proofs import proved
from tests.checkers.building import FORMAT, accepted, certificate, rejected, version_2
from tests.mutation import mutated

problems = import_module("checkers.conjectures.problem")


def listed(text):
    entries = (entry.split(":") for entry in text.split(","))
    return [dict(zip(("claim", "factor"), entry, strict=False)) for entry in entries]


def stated(text, agents, goods, **setting):
    lists = [*map(listed, text.split(" => "))]
    kinds = ["exists"] if len(lists) == 1 else ["assume", "conclude"]
    size = {"claim": "conjecture", "encoding": 1, "agents": agents, "goods": goods}
    return size | dict(zip(kinds, lists, strict=True)) | setting | {"lemmas": [], "steps": []}


def prove(*question, **setting):
    return proved(stated(*question, **setting), Work(10**9), NEVER)[0]


def alone(claim):
    return {"format": FORMAT, "claims": [claim]}


@pytest.fixture(scope="module")
def efx():
    return prove("complete,efx", 3, 4)


class Concrete(Circuit):
    def __init__(self, rows):
        super().__init__(True, Work(10**12))
        self.values = [x for row in rows for x in (*row, None)]

    def non_negative(self, coefficients):
        return TRUE if sum(c * self.values[x] for x, c in coefficients.items()) >= 0 else FALSE


def test_every_property_but_nash_welfare_has_a_formula():
    assert set(PROPERTIES) - set(DEFINITIONS) == {"mnw", "mnw+"}


@pytest.mark.parametrize("name", DEFINITIONS)
def test_the_formula_agrees_with_the_concrete_definition(name):
    rng, entry, seen = random.Random(name), PROPERTIES[name], set()
    for _ in range(250):
        n, m = rng.choice([1, 2, 2, 3, 3, 4]), rng.choice([0, 1, 2, 3, 4, 4, 5])
        chores = CHORES in entry.scope and rng.random() < 0.5
        weights = [rng.randint(1, 3) for _ in range(n)]
        weights = weights if WEIGHTS in entry.scope and rng.random() < 0.5 else [1] * n
        rows = [[rng.choice([0, 1, 1, 2, 3, 5]) for _ in range(m)] for _ in range(n)]
        owners = [rng.randrange(n + (not chores and rng.random() < 0.3)) for _ in range(m)]
        A = [[g for g in range(m) if owners[g] == i] for i in range(n)]
        f = Fraction(rng.choice(["1", "1", "3/2", "2"] if chores else ["1", "1", "1", "2/3", "0", "3/2"]))
        v = Formulas(Concrete(rows), m, weights, chores, False)
        masks = tuple(sum(1 << g for g in bundle) for bundle in A)
        seen.add(holds := v.every(literals(v, masks, {name: f})) == TRUE)
        claim = {"claim": name, "holds": holds} | ({"factor": str(f)} if entry.has_factor else {})
        accepted(
            version_2({"costs" if chores else "valuations": rows, "weights": weights}, claim, allocation=A)
        )
    assert seen == {True, False}


def test_the_sentence_gives_the_whole_scope(efx):
    assert accepted(alone(efx)) == (
        "Proof for all non-negative additive valuations with 3 agents and 4 goods: "
        "some allocation is complete and efx with factor 1."
    )
    claim = prove("ef => prop:2", 2, 3, chores=True, weights=[1, 2], identical=True, positive=True)
    assert accepted(alone(claim)) == (
        "Proof for all identical positive additive costs with 2 agents and 3 chores, at weights 1:2: "
        "every complete allocation that is ef with factor 1 is also prop with factor 2. "
        "It is not shown that any meets the assumptions."
    )


def test_an_instance_beside_it_changes_nothing(efx):
    assert (
        accepted(certificate([[1]], efx))
        == accepted(version_2({"costs": [[1]]}, efx))
        == accepted(alone(efx))
    )


def test_the_stored_proof_of_complete_efx_fits_the_default_work_limit():
    report = check_file(Path(__file__).parents[2] / "examples/complete-efx-3x6.json")
    assert report and "3 agents and 6 goods: some allocation is complete and efx" in report.established[0]


def test_every_lemma_and_step_is_needed(efx):
    for kind in "lemmas", "steps":
        for k in range(len(efx[kind])):
            assert check(alone(efx | {kind: efx[kind][:k] + efx[kind][k + 1 :]})).exit_code == 1
    rejected(alone(efx | {"steps": efx["steps"][:-1]}), "does not end in the empty clause")
    rejected(alone(efx | {"lemmas": [], "steps": []}), "does not end in the empty clause")


def test_a_case_left_out(monkeypatch):
    """With the lopsided allocations passed over, ef1 would imply efx."""
    honest = problems.shapes
    with monkeypatch.context() as patch:
        patch.setattr(problems, "shapes", lambda *given: (A for A in honest(*given) if A[-1].bit_count() < 2))
        accepted(alone(forged := prove("ef1 => efx", 2, 3)))
    assert check(alone(forged)).exit_code == 1


@pytest.mark.parametrize(
    ("kind", "change", "reason"),
    [
        ("steps", lambda clause, hints: [clause[1:], hints], "does not follow"),
        ("steps", lambda clause, hints: [[-x for x in clause], hints], "does not follow"),
        ("steps", lambda clause, hints: [clause, hints[:-1]], "end without a conflict"),
        ("steps", lambda clause, hints: [clause, [10**6]], "no earlier clause"),
        ("steps", lambda clause, hints: [clause, [-1]], "no earlier clause"),
        ("steps", lambda clause, hints: [[*clause, 0], hints], "has no variable"),
        ("steps", lambda clause, hints: [[*clause, 10**6], hints], "has no variable"),
        ("lemmas", lambda clause, y: [clause[1:], y[1:]], "a coefficient is positive"),
        ("lemmas", lambda clause, y: [clause, [9 * y[0], *y[1:]]], "a coefficient is positive"),
        ("lemmas", lambda clause, y: [clause, [0] * len(y)], "one positive multiplier"),
        ("lemmas", lambda clause, y: [[-x for x in clause], [-x for x in y]], "one positive multiplier"),
        ("lemmas", lambda clause, y: [clause, y[1:]], "one positive multiplier"),
        ("lemmas", lambda clause, y: [[], []], "one positive multiplier"),
        ("lemmas", lambda clause, y: [[FALSE], [1]], "no comparison"),
    ],
)
def test_a_clause_that_does_not_follow(efx, kind, change, reason):
    rejected(alone(efx | {kind: [change(*efx[kind][0]), *efx[kind][1:]]}), reason)


def test_a_step_cannot_cite_itself():
    with pytest.raises(Wrong, match="no earlier clause"):
        refute(Circuit(True, Work(10**6)), [], [[[], [1]]])


def test_a_hint_cannot_choose_between_two_literals():
    circuit = Circuit(True, Work(10**6))
    circuit.clauses += [(2, 3), (-2,)]
    with pytest.raises(Wrong, match="forces nothing"):
        refute(circuit, [], [[[], [1, 2]]])


def test_weak_inequalities_may_both_hold():
    circuit = Circuit(True, Work(10**6))
    x, y = circuit.non_negative({0: 1, 1: -1}), circuit.non_negative({0: -1, 1: 1})
    farkas(circuit, [x, y], [1, 1])
    with pytest.raises(Wrong, match="no inequality is strict"):
        farkas(circuit, [-x, -y], [1, 1])


@pytest.mark.parametrize(
    ("true", "setting", "false"),
    [
        (("complete,efx", 2, 3), {}, {"exists": listed("complete,ef")}),
        (("complete,efx => mms", 2, 3), {}, {"goods": 4}),
        (("complete,prop => ef", 2, 3), {}, {"agents": 3}),
        (("complete,efx => mms:2/3", 2, 4), {}, {"conclude": listed("mms:667/1000")}),
        (("mms,ef1", 2, 2), {"chores": True}, {"weights": [9, 1]}),
        (("efx,po", 2, 3), {"positive": True}, {"positive": False}),
        (("ef => eq", 2, 3), {"identical": True}, {"identical": False}),
        (("complete,propx", 3, 4), {"chores": True}, {"chores": False}),
    ],
)
def test_a_proof_moved_to_a_false_conjecture(true, setting, false):
    accepted(alone(claim := prove(*true, **setting)))
    assert proved(claim | false, Work(10**9), NEVER)[0] is None
    assert check(alone(claim | false)).exit_code == 1


def sorted_shapes(v, complete, honest=problems.shapes):
    return (A for A in honest(v, complete) if list(A) == sorted(A, key=int.bit_count))


@pytest.mark.parametrize(
    ("name", "lax", "question", "setting"),
    [
        ("CLOSED", {*CLOSED, "po"}, ("efx,po", 2, 3), {}),
        ("shapes", sorted_shapes, ("complete,efx => mms", 2, 3), {"weights": [3, 1]}),
        ("THRESHOLDS", set(DEFINITIONS), ("efx,po", 2, 3), {}),
    ],
    ids=["no ties, with po", "agents sorted, with unequal weights", "the same order, with envy"],
)
def test_a_symmetry_that_the_conjecture_lacks(name, lax, question, setting, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(problems, name, lax)
        accepted(alone(forged := prove(*question, **setting)))
    assert prove(*question, **setting) is None
    assert check(alone(forged)).exit_code == 1


@pytest.mark.parametrize(
    ("guard", "question"),
    [
        (" and (v.chores or v.m >= len(v.agents))", ("complete,ef,mms", 2, 1)),
        ("assumed is not None or ", ("efx+ => efx", 2, 3)),
    ],
    ids=["a positive share, with too few goods", "no ties, in an implication"],
)
def test_a_symmetry_without_its_guard(guard, question, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("fairproof.searching.proofs.problem", mutated(problems, guard, "").problem)
        assert (forged := prove(*question))
    assert prove(*question) is None
    assert check(alone(forged)).exit_code == 1


def test_some_renaming_of_any_instance_passes_the_symmetry_breaking():
    def passes(rows):
        v = Formulas(circuit := Concrete(rows), 4, [1] * 4, False, False)
        v.deals = lambda *_: []
        problems.no_allocation(v, {"ef": 1})
        return () not in circuit.clauses

    rng, counts = random.Random(0), set()
    for _ in range(100):
        first, *others = ([rng.randrange(5) for _ in range(4)] for _ in range(4))
        counts.add(sum(passes([sorted(first, reverse=True), *rest]) for rest in permutations(others)))
    assert min(counts) == 1


def test_agents_of_unequal_weight_are_not_sorted():
    def allows_any_orders(weights):
        """Whether agent 2 may agree with agent 0 about two goods, and agent 1 disagree."""
        v = Formulas(circuit := Circuit(False, Work(10**6)), 2, weights, False, False)
        v.deals = lambda *_: []  # Only the symmetry breaking is left.
        problems.no_allocation(v, {"ef": 1})
        circuit.clauses += [(-v.at_least(1, 1, 2),), (v.at_least(2, 1, 2),)]
        return refutation(circuit, (), NEVER) is None

    assert allows_any_orders([1, 1, 2]) and not allows_any_orders([2, 2, 2])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"encoding": 2}, "unknown encoding"),
        ({"agents": 0}, "1 to 20 agents"),
        ({"goods": 21}, "0 to 20 goods"),
        ({"goods": True}, "must be an integer"),
        ({"assume": listed("ef")}, "unknown field 'assume'"),
        ({"exists": []}, "must name a property"),
        ({"exists": listed("mnw")}, "unknown property for a proof"),
        ({"exists": listed("ef,ef:1/2")}, "listed twice"),
        ({"exists": listed("po:1")}, "unknown field 'factor'"),
        ({"exists": listed("efx:phi-1")}, "rational factors"),
        ({"exists": listed("efx:-1")}, "must not be negative"),
        ({"exists": listed("efx:1/2"), "chores": True}, "at least 1"),
        ({"exists": listed("charity"), "chores": True}, "not defined for chores"),
        ({"exists": listed("separated"), "weights": [1, 1, 2]}, "not defined for unequal weights"),
        ({"weights": [1, 0, 1]}, "one positive weight"),
        ({"positive": 1}, "true or false"),
        ({"lemmas": [[[2]]]}, "must be [literals, multipliers]"),
        ({"steps": [[[True], [0]]]}, "must be an integer"),
        ({"steps": {}}, "must be a list"),
    ],
)
def test_malformed(efx, change, reason):
    rejected(alone(efx | change), reason, 2)


@pytest.mark.parametrize("text", ["efx", "mms", "po", "ef1 => gmms", "mxs => eef", "po => eq"])
@pytest.mark.parametrize("size", [(20, 20), (2, 20), (20, 3)])
def test_a_huge_problem_meets_the_work_limit(text, size):
    rejected(alone(stated(text, *size)), "work limit", 3, work_limit=200_000)


def test_the_shapes_that_are_passed_over_are_paid_for():
    with pytest.raises(OutOfWork):
        list(problems.shapes(Formulas(Circuit(True, Work(10_000)), 8, [1] * 8, False, False), True))


def clauses_of(claim):
    circuit = problems.problem(read_conjecture(claim, work := Work(10**7)), work)
    return repr((circuit.ties, circuit.variables, circuit.forms, circuit.clauses))


def conjectures_of_every_kind():
    for name in sorted(DEFINITIONS):
        scope, factor = PROPERTIES[name].scope, ":3/2" * PROPERTIES[name].has_factor
        yield stated(name, 3, 3)
        yield stated(f"{name}{factor} => ef1", 3, 3, weights=[2, 2, 3] if WEIGHTS in scope else [2, 2, 2])
        yield stated(name + factor, 2, 3, chores=CHORES in scope, identical=True, positive=True)
        yield stated(f"po => {name}{factor}", 1, 2)
        yield stated(f"{name} => complete,ef", 2, 2, chores=CHORES in scope)
    for n, m, chores in (3, 2, True), (3, 2, False), (2, 0, True), (2, 3, False):
        yield stated("mms,po", n, m, chores=chores, weights=[2, 1, 3][:n], positive=True)
        yield stated("ef1 => mms", n, m, chores=chores)
    yield from (stated("complete,ef", 4, 3), stated("separated:0", 2, 2), stated("complete => propm", 3, 4))


def test_the_numbering_of_encoding_1_stays():
    """Stored proofs cite variables and clauses by number. Any other numbering needs a new `ENCODING`."""
    everything = "".join(map(clauses_of, conjectures_of_every_kind()))
    assert sha256(everything.encode()).hexdigest()[:16] == "097325841175ffff"


@pytest.mark.parametrize("size", [(1, 0), (20, 0), (1, 20)])
def test_the_extreme_sizes_are_read(size):
    assert f"with {size[0]} agents and {size[1]} goods" in accepted(alone(stated("complete", *size)))


@pytest.mark.parametrize(("size", "reason"), [((21, 0), "1 to 20 agents"), ((1, -1), "0 to 20 goods")])
def test_sizes_beyond_them_are_not(size, reason):
    rejected(alone(stated("complete", *size)), reason, 2)


def test_a_failure_names_its_place(efx):
    rejected(alone(efx | {"lemmas": [efx["lemmas"][0], [[], []]]}), "at lemma 1, there must be")
    rejected(alone(efx | {"steps": [[[], []]]}), "at step 0, the clause does not follow")


def test_long_numbers_and_long_proofs_cost_more(efx):
    def cost(claim):
        c = read_conjecture(claim, work := Work(10**10))
        circuit = problems.problem(c, work)
        with suppress(Wrong):
            refute(circuit, claim["lemmas"], claim["steps"])
        return work.spent

    long, plain = 10**900, cost(small := stated("ef:2/3", 2, 3, weights=[1, 2]))
    assert cost(small | {"exists": listed(f"ef:{long - 1}/{long}")}) > 10 * plain
    assert cost(small | {"weights": [long, 1]}) > 10 * plain
    (clause, multipliers), plain = efx["lemmas"][0], cost(efx | {"lemmas": [], "steps": []})
    short, scaled = (
        cost(efx | {"lemmas": [[clause, [k * y for y in multipliers]]] * 100, "steps": []}) - plain
        for k in (1, long)
    )
    assert scaled > 5 * short
    # A long clause is paid for when it is read, and whenever it is cited.
    first = len(problems.problem(read_conjecture(small, work := Work(10**6)), work).clauses)
    steps = [[[TRUE] * 1000, [0]], *[[[TRUE], [first]]] * 100]
    assert cost(small | {"steps": steps[:1]}) - cost(small) > 3000
    assert cost(small | {"steps": steps}) - cost(small) > 100_000
