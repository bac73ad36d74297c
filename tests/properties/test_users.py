"""A user's own property, algorithm and lemma, from a file that has only public imports."""

import json
import pickle
import re
import shlex
import subprocess
import sys
from itertools import permutations
from pathlib import Path
from random import Random

import pytest

import checkers
import fairproof
from fairproof import InputError, Verdict
from fairproof.model.allocations import allocations
from fairproof.model.user_code import UserCode, defining
from fairproof.properties import traits
from fairproof.properties.base import REGISTRY, Requirement
from fairproof.properties.measurement import measure
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.deciding import satisfying_allocations
from fairproof.searching.portfolio import Portfolio, SearchState
from fairproof.searching.smt.cases import Case
from tests.cli.test_verify import run
from tests.searching.plain_loop import valuation

EXAMPLE = Path(__file__).parents[2] / "examples/my_paper.py"
DEFINE = ("--define", EXAMPLE)


@pytest.fixture(autouse=True)
def scope():
    with defining():
        yield


@pytest.fixture
def files(tmp_path):
    (tmp_path / "v.json").write_text(
        '{"Ann": {"car": 1, "pen": 4, "cup": 9}, "Bob": {"car": 1, "pen": 1, "cup": 1}}'
    )
    (tmp_path / "a.json").write_text('{"Ann": [], "Bob": ["car", "pen", "cup"]}')
    return tmp_path / "v.json", tmp_path / "a.json"


def written(tmp_path, body, decorator='fairness("mine")', arguments="v, A"):
    lines = [
        "import fairproof",
        f"@fairproof.{decorator}",
        f"def mine({arguments}):",
        *(f"    {x}" for x in body),
    ]
    (tmp_path / "mine.py").write_text("\n".join(lines) + "\n")
    return "--define", tmp_path / "mine.py"


def test_certify_gives_a_factor_a_witness_and_what_was_confirmed(capsys, files, tmp_path):
    code, out, _ = run(capsys, "certify", *files, *DEFINE, "--require", "tefx", "--out", tmp_path / "c.json")
    assert code == 1
    assert (
        "factor 1/13" in out
        and "Ann has 0, and 1 with car; Bob's bundle without car is worth 13 to her" in out
    )
    assert "checkers cannot know this definition" in out
    assert checkers.check_file(tmp_path / "c.json").established[0].endswith("1 < 13.")
    assert run(capsys, "certify", *files, *DEFINE, "--require", "tefx:1/13")[0] == 0
    assert "tefx" not in REGISTRY


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ("--exists complete,tefx --agents 3 --goods 4 --jobs 2", 0),
        ("--exists complete,tefx --agents 2 --goods 4 --class monotone --method sat", 0),
        ("--exists tefx,mnw --agents 2 --goods 3 --method smt", 1),
        ("--exists complete,tefx,prop --agents 2 --goods 3 --method local", 1),
        ("--assume efx --conclude tefx --agents 2 --goods 4", 0),
        ("--assume tefx --conclude ef1:1/2 --agents 2 --goods 3", 1),
    ],
)
def test_each_method_of_search(capsys, options, code):
    ended, out, _ = run(capsys, "search", *DEFINE, *options.split())
    assert ended == code and "checkers cannot know" in out and "checkers has confirmed" not in out
    proves = code == 0 or "that is proved" in out
    assert ("assumes the declared traits anonymous, scale_free, closed," in out) == proves


@pytest.mark.parametrize(("function", "code"), [("gives_all_to_one", 1), ("leaves_all", 0)])
@pytest.mark.parametrize("how", ["--prove", "--examples=20"])
def test_audit(capsys, tmp_path, function, code, how):
    source = "def gives_all_to_one(r): return [list(range(3)), []]\ndef leaves_all(r): return [[], []]\n"
    (tmp_path / "program.py").write_text(source)
    program = (
        "--python",
        f"{tmp_path}/program.py:{function}",
        "--agents",
        2,
        "--goods",
        3,
        "--out",
        tmp_path,
    )
    ended, out, _ = run(capsys, "audit", *DEFINE, *program, "--require", "tefx", how)
    assert ended == code and (code == 0 or f"--define {EXAMPLE}" in out)


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        (["yield v[0](A[0]), 0", "raise KeyError(7)"], 5, "it raises KeyError: 7"),
        (["if v[0](A[0]) > v[0](A[1]):", "    yield 1, 1"], 4, "branches on a value"),
        (["yield max(v[0](A[0]), v[0](A[1])), 0"], 4, "fairproof.greatest"),
        (["yield 0, 0, v[0](A[0]) == 0"], 4, "branches on a value"),
        (["yield v[0](A[0]) + 1, 0"], 4, "no unit"),
        (["yield v[0](A[0]) * v[1](A[1]), 0"], 4, "not multiplied"),
        (["yield 0.1 * v[0](A[0]), 0"], 4, "a Fraction"),
        (["yield v[0]({-1}), 0"], 4, "no good -1"),
        (["yield 0, 0", "yield v[0](A[0]) >= v[0](A[1])"], 5, "must yield pairs"),
        (["yield 0, 0", "return v[0](A[0]), v[0](A[1])"], 2, "yield that too"),
        (["return True"], 2, "must yield pairs"),
        (["yield (,"], 4, "syntax"),
    ],
)
def test_a_faulty_definition_is_blamed_by_file_and_line(capsys, tmp_path, files, body, line, cause):
    define = written(tmp_path, body)
    for command in (["certify", *files, "--require"], ["search", "--agents", 2, "--goods", 2, "--exists"]):
        code, _, err = run(capsys, *command, "mine", *define)
        assert code == 2 and f"mine.py, line {line}: " in err and cause in err


@pytest.mark.parametrize("name", ["EF1", "efx0", "po"])
def test_a_built_in_name_is_refused(capsys, tmp_path, name):
    code, _, err = run(capsys, "statements", *written(tmp_path, ["yield 0, 0"], f'fairness("{name}")'))
    assert code == 2 and "mine.py, line 2: " in err and "built-in name" in err


def test_a_name_in_two_files_is_refused(capsys, tmp_path):
    code, _, err = run(capsys, "statements", *DEFINE, *written(tmp_path, ["yield 0, 0"], 'fairness("tefx")'))
    assert code == 2 and "already defined" in err


UNEQUAL = ["yield v[0](A[0]), v[1](A[1])", "yield v[1](A[1]), v[0](A[0])"]


@pytest.mark.parametrize(
    ("trait", "body"),
    [
        ("anonymous", ["yield v[0](A[0]), v[0](A[1])"]),
        ("scale_free", UNEQUAL),
        ("ordinal", ["yield 2 * v[0](A[0]), v[0](v.goods)"]),
        ("closed", ["yield v[0](A[0]), v[0](A[1]), v[1](A[0]) >= v[1](A[1])"]),
    ],
)
def test_a_false_trait_is_refused(capsys, tmp_path, trait, body):
    define = written(tmp_path, body, f'fairness("mine", {trait}=True)')
    size = ("--agents", 2, "--goods", 3, "--class", "monotone" if trait == "ordinal" else "additive")
    code, _, err = run(capsys, "search", *define, "--exists", "mine", *size)
    assert code == 2 and f"mine.py, line 2: mine is not {trait}" in err


def from_the_seventh_good_on(v, A):
    for g in v.goods[6:]:
        yield v[0]({0}), v[0]({g})


def only_at_extreme_ratios(v, A):
    yield 0, v[0]({1}), fairproof.least([v[0]({1}) - 1000 * v[0]({0}), v[0]({0})]) > 0


def forgets_one_envy(v, A):
    """It fails on nearly all random values and allocations, renamed or not."""
    for i, j in permutations(v.agents, 2):
        if (i, j) != (v.n - 1, 0):
            yield v[i](A[i]), v[i](A[j])


def only_in_one_allocation(v, A):
    yield int(({3}, {0, 4}, {1}) != A), 1


def only_far_apart(v, A):
    yield 0, v[0](v.goods), fairproof.least([v[0](v.goods) - 10**6 * v[1](v.goods), v[1](v.goods)]) > 0


def only_on_a_rare_tie(v, A):
    gap = 17 * v[0]({0}) - 13 * v[0]({1})
    yield 0, v[0]({0}), fairproof.least([gap, -gap]) >= 0


@pytest.mark.parametrize(
    ("trait", "definition", "agents", "goods"),
    [
        ("anonymous", from_the_seventh_good_on, 2, 7),
        ("anonymous", only_at_extreme_ratios, 2, 2),
        ("anonymous", forgets_one_envy, 6, 6),
        ("anonymous", only_in_one_allocation, 3, 5),
        ("scale_free", only_far_apart, 2, 2),
        ("closed", only_on_a_rare_tie, 2, 2),
    ],
)
def test_a_false_trait_that_random_instances_hide_is_refused(monkeypatch, trait, definition, agents, goods):
    monkeypatch.setattr(traits, "SECONDS", 60)  # so that a slow machine tries as many allocations
    fairproof.fairness("mine", **{trait: True})(definition)
    with pytest.raises(InputError, match=f"mine is not {trait}"):
        fairproof.search("mine", agents=agents, goods=goods, method="smt")


@pytest.mark.parametrize("valuations", ["additive", "monotone"])
@pytest.mark.parametrize("factor", ["1", "phi-1"])
def test_true_traits_pass_though_the_formula_does_not_show_them(valuations, factor):
    @fairproof.fairness("mine", anonymous=True, scale_free=True, closed=True)
    def mine(v, A):
        yield v[0](v.goods), v[0](A[0] & {0}), v[0](A[0]) >= v[1](A[1])  # always met, by monotonicity
        for i in v.agents:
            yield v[i](A[i]), v[i](A[1 - i])

    assert fairproof.search(
        assume=f"mine:{factor}", conclude="ef:1/2", agents=2, goods=2, valuations=valuations
    )


@pytest.fixture
def tests_of_traits(monkeypatch):
    calls, broken_trait = [], traits.broken_trait

    def recorded(notion, valuations, like, *rest):
        calls.append(like.m)
        return broken_trait(notion, valuations, like, *rest)

    monkeypatch.setattr(traits, "broken_trait", recorded)
    fairproof.fairness("mine", anonymous=True)(by_loops)
    return calls


def test_traits_are_tested_once_at_each_size(tests_of_traits):
    assert fairproof.search(assume="complete,mine", conclude="ef1", agents=2, goods="2-3", positive=True)
    assert tests_of_traits == [3, 2]


def test_a_proof_is_withheld_if_no_time_is_left_to_test_its_traits(monkeypatch, tests_of_traits):
    monkeypatch.setattr(Portfolio, "_search", lambda *_: SearchState("smt", [Case()], []))
    found = fairproof.search("mine", agents=2, goods=3, timeout=1e-9)
    assert (found.verdict, found.closed, tests_of_traits) == (Verdict.UNDECIDED, (), [3, 3])


@pytest.mark.parametrize("goods", [3, "2-3"])
def test_a_proof_at_a_smaller_size_says_what_it_assumes(goods):
    fairproof.fairness("mine", anonymous=True)(by_loops)
    found = fairproof.search(assume="mine", conclude="efx", agents=2, goods=goods)
    assert found.verdict is Verdict.REFUTED and found.none_with_goods
    assert "the proof assumes the declared traits anonymous" in found.note


def test_one_instance_is_decided_without_trusting_a_trait():
    @fairproof.fairness("mine", scale_free=True)
    def mine(v, A):
        yield v[0](v.goods), v[1](v.goods)

    found = fairproof.search(assume="complete", conclude="mine", instance=[["1/2"], [1]])
    assert found.verdict is Verdict.REFUTED


@pytest.mark.parametrize(
    "body",
    [
        ["yield v[0](A[0] & {0}), v[0]({1})"],  # false only if good 1 is the better one
        ["yield v[0](A[0]), v[1](v.goods)"],  # only if the agents' scales differ
        ["yield 0, v[0](v.goods), v[0]({0}) >= v[0]({1})", "yield 0, 0", "yield len(A[0]), 1"],
    ],
)
def test_without_traits_no_shortcut_hides_a_counterexample(capsys, tmp_path, body):
    options = ("--exists", "mine,mnw:1/9", "--agents", 2, "--goods", 2, "--method", "smt")
    assert run(capsys, "search", *written(tmp_path, body), *options)[0] == 1


def test_traits_are_tested_at_each_size_that_is_proved(capsys, tmp_path):
    body = ["yield v[0](A[0]), 2 * v[0]({1}) - v[0]({0}) if v.m == 2 else 0"]
    define = written(tmp_path, body, 'fairness("mine", anonymous=True)')
    options = ("--exists", "mine", "--agents", 2, "--goods", "2-3", "--method", "sat", "--jobs", 1)
    code, _, err = run(capsys, "search", *options, *define)
    assert code == 2 and "mine is not anonymous" in err


def test_a_counterexample_that_needs_a_tie_is_found(capsys, tmp_path):
    tie = "fairproof.least([v[0]({0}) - v[0]({1}), v[0]({1}) - v[0]({0})]) >= 0"
    define = written(tmp_path, [f"yield 0, v[0](v.goods), {tie}"])
    assert (
        run(capsys, "search", *define, "--exists", "mine", "--agents", 2, "--goods", 2, "--method", "smt")[0]
        == 1
    )


def by_loops(v, A):
    for i in v.agents:
        for j in set(v.agents) - {i}:
            yield v[i](A[i]), fairproof.least(v[i](A[j] - {g}) for g in A[j])


def by_guards(v, A):
    for i in v.agents:
        for j in set(v.agents) - {i}:
            for g in A[j]:
                yield v[i](A[i]), v[i](A[j] - {g}), v[i](A[j]) > v[i](A[j] - {g})


def by_helpers(v, A):
    for i in v.agents:
        yield (
            v[i].with_one(A[i], "some") - v[i](v.goods) / v.n + v[i](v.goods) * v.weights[i],
            v[i](v.goods) / v.n,
        )


def by_shares(v, A):
    for i in v.agents:
        yield fairproof.greatest([v[i](A[i]), 0]), fairproof.greatest([v[i].share(v.goods, v.agents)])


@pytest.mark.parametrize(
    ("definition", "same"),
    [(by_loops, "ef1"), (by_guards, "efx+"), (by_helpers, "prop1"), (by_shares, "mms")],
)
def test_a_copy_of_a_built_in_property_agrees_with_it_in_every_back_end(definition, same):
    fairproof.fairness("copy")(definition)
    random = Random(same)
    for n, m in [(2, 3), (3, 3), (2, 4)]:
        v = fairproof.Instance(tuple(valuation(random, m, [0, 1, 2, 5], additive=n == 3) for _ in range(n)))
        mine, ours = (set(satisfying_allocations(Conjecture((Requirement(x),)), v)) for x in ("copy", same))
        assert mine == ours
        for A in allocations(n, m, complete=False):
            assert measure(v, A, Requirement("copy")).factor == measure(v, A, Requirement(same)).factor
    for assume, conclude in [("copy", same), (same, "copy")]:
        assert fairproof.search(assume=assume, conclude=conclude, agents=2, goods=3, method="smt")


def test_an_edited_definition_reuses_no_closed_case(capsys, tmp_path):
    def search(wants):
        define = written(tmp_path, [f"yield v[0](A[0]), {wants}"])
        options = (
            "--exists",
            "mine",
            "--agents",
            2,
            "--goods",
            2,
            "--method",
            "smt",
            "--out",
            tmp_path / "run",
        )
        return run(capsys, "search", *define, *options)[0]

    assert [search("v[0](A[1])"), search("v[0](A[1])"), search("2 * v[0](v.goods)")] == [0, 0, 1]


def test_definitions_travel_to_a_new_process():
    with defining([EXAMPLE]):
        sent = pickle.dumps(
            (UserCode.now(), fairproof.statements.catalog.BY_ID["my-lemma"], Requirement("tefx"))
        )
    script = (
        "import pickle, sys; _, s, r = pickle.loads(sys.stdin.buffer.read()); print(s.id, r.notion.ordinal)"
    )
    done = subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True, check=True)
    assert done.stdout.split() == [b"my-lemma", b"True"]


@pytest.mark.parametrize(("engine", "kind"), [("grid", "test"), ("sample", "test"), ("symbolic", "proof")])
def test_her_lemma_under_each_engine(capsys, tmp_path, engine, kind):
    options = ("my-lemma", "--engine", engine, "--agents", 2, "--goods", 4, "--json", "--out", tmp_path)
    (result,) = json.loads(run(capsys, "verify", *DEFINE, *options)[1])["results"]
    assert (result["verdict"], result["evidence_kind"], result["form"]) == ("holds", kind, "yours")
    (tmp_path / "wrong.py").write_text(
        EXAMPLE.read_text().replace('result, "ef1")', 'result, "tefx")').replace("v[i]({g})", "-v[i]({g})")
    )
    code, out, _ = run(capsys, "verify", "--define", tmp_path / "wrong.py", *options)
    (result,) = json.loads(out)["results"]
    assert code == 1 and "cannot know this statement" in result["evidence"]
    assert checkers.check(result["certificate"])


def test_her_counterexample_has_the_result_and_replays_her_lemma(capsys, tmp_path):
    (wrong := tmp_path / "wrong.py").write_text(EXAMPLE.read_text().replace('"ef1")', '"efx")'))
    _, out, _ = run(capsys, "verify", "--define", wrong, "my-lemma", "--out", tmp_path / "found")
    (saved,) = (tmp_path / "found").glob("*.json")
    assert fairproof.certify(saved, saved, "efx").verdict is Verdict.REFUTED
    assert "Counterexample to my-lemma: The snake draft" in fairproof.report(tmp_path / "found")
    code, again, _ = run(capsys, *shlex.split(re.search("replay: fairproof (.*)", out)[1]), "--out", tmp_path)
    assert code == 1 and "the lemma is false here" in again
    assert "A counterexample to my-lemma. The result is boxed." in saved.with_suffix(".tex").read_text()


def for_two(claim, size, **keywords):
    return fairproof.lemma("two", premise=lambda v, alpha, X: v.n == 2, size=size, **keywords)(claim)


def greedy_cut(v, alpha, start, choose):
    parts, left = [set(), set()], set(v.goods)
    while left:
        left.remove(g := choose.best([(g, v[0]({g})) for g in sorted(left)]))
        parts[0 if v[0](parts[0]) <= v[0](parts[1]) else 1].add(g)
    return parts if v[1](parts[1]) >= v[1](parts[0]) else parts[::-1]


@pytest.mark.parametrize("thorough", [False, True])
def test_a_lemma_for_two_agents_is_proved_and_tested_for_two(thorough):
    true = for_two(lambda v, alpha, X, result: v[0](v.goods) >= alpha * v[0](X[0]), (2, 3))
    (result,) = fairproof.verify([true], thorough=thorough, examples=20).results
    assert result and result.tests.runs == 200
    assert {(scope.agents, str(scope.alpha)) for scope in result.proved} >= {(2, "1/2"), (2, "1")}


def test_her_lemma_is_put_to_the_solver_at_the_end_of_its_range():
    false = for_two(lambda v, alpha, X, result: v[0](v.goods) >= alpha * 2 * v[0]({0}), (2, 2))
    (result,) = fairproof.verify([false], agents=2, goods=2).results
    assert (result.verdict, result.scope.alpha) == (Verdict.REFUTED, 1)


@pytest.mark.parametrize("seed", range(3))
def test_the_runs_find_a_fault_just_beyond_the_proof(seed):
    def is_efx(v, alpha, start, result):
        yield fairproof.satisfies(v, result, "efx")

    false = for_two(is_efx, (2, 3), algorithm=greedy_cut, valuations="subadditive")
    (result,) = fairproof.verify([false], alpha=1, seed=seed).results
    assert result.verdict is Verdict.REFUTED and "seeded run" in result.evidence


def one_way_repair(v, alpha, start, choose):
    bundles = [set(bundle) for bundle in start]
    while len(bundles[0]) > len(bundles[1]) + 1:
        bundles[0].remove(g := choose.any(bundles[0]))
        bundles[1].add(g)
    return bundles


def test_anonymity_is_tested_at_the_size_asked_for_and_named():
    def is_balanced(v, alpha, start, result):
        yield abs(len(result[0]) - len(result[1])) <= 1

    false = for_two(is_balanced, (2, 4), algorithm=one_way_repair, start="complete", anonymous=True)
    (result,) = fairproof.verify(false, agents=2, goods=4).results
    assert result.verdict is Verdict.REFUTED
    assert "--agents 2 --goods 4" in result.witness.certificate["notes"]["found_by"]
    true = for_two(lambda v, alpha, X, result: v[0](v.goods) >= 0, (2, 2), anonymous=True)
    assert "two§" in str(fairproof.verify(true, agents=2, goods=2))


@pytest.mark.parametrize("seed", range(4))
def test_a_random_algorithm_is_refused_even_where_the_claim_is_true(seed):
    def anyhow(v, alpha, start, choose, draw=Random(seed)):  # noqa: B008
        return draw.sample([v.goods, []], 2)

    true = for_two(lambda v, alpha, X, result: v[0](result[0]) >= 0, (2, 2), algorithm=anyhow)
    with pytest.raises(InputError, match="two different runs"):
        fairproof.verify(true, agents=2, goods=2)


def test_an_algorithm_that_does_not_end_is_stopped():
    def dithering(v, alpha, start, choose):
        while True:
            choose.any(v.agents)

    with pytest.raises(InputError, match=r"not ended after 3,000 choices from the start \[\[\], \[\]\]"):
        fairproof.verify(for_two(lambda *_: True, (2, 2), algorithm=dithering))


def test_a_counterexample_to_a_lemma_that_now_holds_is_pointed_out(capsys, tmp_path):
    (wrong := tmp_path / "wrong.py").write_text(EXAMPLE.read_text().replace('"ef1")', '"efx")'))
    options = ("my-lemma", "--agents", 2, "--goods", 4, "--out", tmp_path / "found")
    assert run(capsys, "verify", "--define", wrong, *options)[0] == 1
    code, _, err = run(capsys, "verify", *DEFINE, *options)
    assert code == 0 and "is from a run that refuted my-lemma" in err


@pytest.mark.parametrize("seed", range(3))
def test_the_tiny_sizes_are_always_tried(seed):
    false = fairproof.lemma("mine", size=(2, 3))(lambda v, *_: v.m != 2 or v.n != 2)
    assert fairproof.verify(false, seed=seed).verdict is Verdict.REFUTED


def test_a_faulty_lemma_does_not_block_the_folder(capsys, tmp_path):
    define = written(tmp_path, ["yield v[0]({0}) >= 0"], 'lemma("mine")', "v, alpha, start, result")
    options = ("mine", *define, "--jobs", 1, "--out", tmp_path / "found")
    assert run(capsys, "verify", *options)[0] == 2
    assert run(capsys, "verify", *options, "--goods", 2)[0] == 0


def test_a_page_points_out_results_that_disagree():
    results = [
        fairproof.verify(fairproof.lemma("mine")(lambda *_, x=x: x), agents=1, goods=1) for x in (True, False)
    ]
    assert "mine holds in one result and is refuted in another" in fairproof.report(results)
    assert "Scope: 1×1, α=1/2,1 (proof)." in fairproof.report(results[0])
    assert "refuted in another" not in fairproof.report(results[:1] * 2)


def test_a_page_of_her_lemmas_leaves_the_paper_out(capsys, tmp_path):
    run(capsys, "verify", *DEFINE, "my-lemma", "--agents", 2, "--goods", 2, "--out", tmp_path)
    page = fairproof.report(tmp_path)
    assert "The snake draft is EF1" in page and "Feldman" not in page and "Errata" not in page


def test_every_choice_and_the_premise_count():
    def any_owner(v, alpha, start, choose):
        owner = choose.any(v.agents)
        return [v.goods if i == owner else [] for i in v.agents]

    def first_has_half(v, alpha, start, result):
        yield v[0](result[0]) >= v[0](v.goods) / 2

    assert (
        fairproof.verify([fairproof.lemma("a", algorithm=any_owner)(first_has_half)]).verdict
        is Verdict.REFUTED
    )
    vain = fairproof.lemma("b", algorithm=any_owner, premise=lambda v, alpha, X: v[0](v.goods) <= 0)(
        first_has_half
    )
    assert fairproof.verify([vain], agents=2, goods=2)


@pytest.mark.parametrize(
    ("algorithm", "body", "cause"),
    [
        (
            "lambda *_: [[0], [0], []]",
            ["yield True"],
            "line 2: the algorithm <lambda>: expected a list of disjoint bundles",
        ),
        ("None", ["yield v[0]({0}) < None"], "line 4: the lemma mine: it raises TypeError"),
        ("None", ["yield True", "return False"], "yield that too"),
        ("None", ["yield v[0]({5}) >= 0"], "no good 5 (at 3×4 and"),
        ("None", ["yield result[1] is not None"], "; if the lemma is not meant for that, give it a premise"),
        ("None", ["yield 3"], "expected conditions, such as"),
    ],
)
def test_a_faulty_lemma_is_blamed(capsys, tmp_path, algorithm, body, cause):
    define = written(tmp_path, body, f'lemma("mine", algorithm={algorithm})', "v, alpha, start, result")
    code, _, err = run(capsys, "verify", "mine", *define)
    assert code == 2 and cause in err


def test_a_lemma_cannot_take_a_built_in_id():
    with pytest.raises(InputError, match="built-in name"):
        fairproof.lemma("tightness")(by_loops)
