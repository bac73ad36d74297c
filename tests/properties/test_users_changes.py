"""No verdict is carried over once a program has changed what a definition reads."""

import dataclasses
import pickle
import subprocess
import sys
import types

import numpy as np
import pytest

import fairproof
from fairproof import InputError, Verdict
from fairproof.model.user_code import UserCode, defining

NOTION = """
import fairproof, functools
K = 0
@fairproof.fairness("whole")
def whole(v, A):
    yield from ((v[i](A[i]), K * v[i](A[j])) for i in v.agents for j in v.agents)
@fairproof.fairness("single")
def single(v, A):
    yield from ((v[i](A[i]), K * v[i]({g})) for i in v.agents for j in v.agents for g in A[j])
@functools.cache
def k(): return K
@fairproof.fairness("cached")
def cached(v, A):
    yield from ((v[i](A[i]), k() * v[i](A[j])) for i in v.agents for j in v.agents)
@fairproof.lemma("mine", size=(1, 2))
def claim(v, alpha, start, result):
    yield not K or v.m < 2 or not 0 < 10007 * v[0]({0}) == 9973 * v[0]({1})
"""


@pytest.fixture
def notions(tmp_path):
    (path := tmp_path / "notions.py").write_text(NOTION)
    with defining([path]):
        yield next(module for module in sys.modules.values() if vars(module).get("__file__") == str(path))


@pytest.mark.parametrize("name", ["whole", "single", "cached"])
@pytest.mark.parametrize("scope", [{"instance": [[1], [1]]}, {"agents": 2, "goods": 1}])
def test_a_notion_is_read_anew_for_each_question(notions, name, scope):
    for notions.K, verdict in [(0, Verdict.HOLDS), (1, Verdict.REFUTED), (0, Verdict.HOLDS)]:
        assert fairproof.search(f"complete,{name}", **scope).verdict is verdict


def test_the_journal_tells_the_values_of_a_global_apart(notions, tmp_path):
    sizes = []
    for notions.K, verdict in [(0, Verdict.HOLDS), (0, Verdict.HOLDS), (1, Verdict.REFUTED)]:
        with fairproof.long_run(journal=tmp_path / "run"):
            assert fairproof.verify("mine", examples=2).verdict is verdict
        sizes.append((tmp_path / "run" / "journal.jsonl").stat().st_size)
    assert sizes[0] == sizes[1] < sizes[2]


def test_a_worker_refuses_a_global_that_it_does_not_share(notions):
    def errors_of_a_worker():
        script = "import pickle, sys; pickle.loads(sys.stdin.buffer.read()).require_same_here()"
        sent = pickle.dumps(UserCode.now())
        return subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True).stderr.decode()

    assert errors_of_a_worker() == ""
    notions.K = 1
    assert "finds another value for K (notions.py, line 6) in the notion whole" in errors_of_a_worker()


def test_definitions_made_in_a_loop_do_not_share_its_last_value():
    def define(k):
        return fairproof.lemma(f"own-{k}")(lambda v, *_: v[0](v.goods) >= k * v[0](v.goods))

    with defining():
        for k in (2, 1):
            fairproof.lemma(f"times-{k}")(lambda v, *_: v[0](v.goods) >= k * v[0](v.goods))  # noqa: B023
            fairproof.fairness(f"share{k}")(lambda v, A: [(v[0](A[0]), k * v[0](v.goods))])  # noqa: B023
            define(k)
        found = fairproof.verify(["times-1", "own-1", "own-2"], agents=1, goods=1, examples=1).results
        assert [each.verdict for each in found] == [Verdict.HOLDS, Verdict.HOLDS, Verdict.REFUTED]
        with pytest.raises(InputError, match="the lemma times-2 is one of several"):
            fairproof.verify("times-2")
        with pytest.raises(InputError, match="the notion share2 is one of several"):
            fairproof.certify([[1]], [[0]], "share2")


EDITS = [
    (
        "@dataclasses.dataclass(order=True)\nclass X:\n a: int\n b: int",
        " a: int\n b: int",
        " b: int\n a: int",
    ),
    ("class X: LOW = 1; HIGH = 2", "LOW = 1; HIGH", "HIGH = 1; LOW"),
    ("class Y: pass\nX = Y(); X.a = 1; X.b = 2", "X.a = 1; X.b", "X.b = 1; X.a"),
    ("def X(a, b): return a", "(a, b): return a", "(b, a): return b"),
    ("X = [[1, 2], [3]]", "2], [", "], [2, "),
    ("X = {'a': {1, 2}}", "2", "3"),
    ("def X(): return lambda: 1", "1", "2"),
    ("def make(k): return lambda: k\nX = make(1)", "(1)", "(2)"),
    ("X = functools.partial(max, key=abs)", "abs", "len"),
    ("X = operator.itemgetter(0)", "0", "1"),
    ("X = collections.deque([1], 2)", "2", "3"),
]


@pytest.mark.parametrize(("code", "old", "new"), EDITS)
def test_an_edit_changes_the_fingerprints(code, old, new):
    def fingerprints(text):
        scope = {"__name__": "edited"}
        exec(f"import collections, dataclasses, functools, operator\n{text}\ndef f(): return X", scope)
        with defining():
            fairproof.lemma("mine", algorithm=scope["f"], premise=lambda: 0)(lambda: 0)
            return UserCode.now().fingerprints

    assert fingerprints(code) == fingerprints(code) != fingerprints(code.replace(old, new))


def test_functions_on_one_line_each_have_a_fingerprint():
    def fingerprints(k):
        with defining():
            fairproof.lemma("mine", algorithm=lambda: k, premise=lambda: 0)(lambda: 0)
            return UserCode.now().fingerprints

    assert fingerprints(1) != fingerprints(2)


def test_a_definition_cannot_keep_anything_on_its_view():
    def first_seen(v, A):
        if not hasattr(v, "held"):
            v.held = A[0]
        yield v[0](v.held), v[0](v.goods)

    with defining():
        fairproof.fairness("mine")(first_seen)
        assert [bool(fairproof.certify([[1], [1]], A, "mine")) for A in ([[0], []], [[], [0]])] == [
            True,
            False,
        ]


def test_the_fingerprints_follow_a_module_name_and_an_array():
    scope = {"__name__": "edited", "W": np.array([0, 0])}
    exec("def f(): return rules.K, W", scope)
    seen = []
    with defining():
        fairproof.lemma("mine")(scope["f"])
        for k, weight in [(0, 0), (0, 0), (1, 0), (1, 1)]:
            scope["rules"] = types.ModuleType("rules")
            scope["rules"].K, scope["W"][0] = k, weight
            seen.append(UserCode.now().fingerprints)
    assert seen[0] == seen[1] != seen[2] != seen[3]


def test_a_worker_refuses_another_definition_of_the_name(notions):
    sent = pickle.loads(pickle.dumps(UserCode.now()))
    sent.require_same_here()
    fairproof.lemma("mine", size=(1, 2))(lambda *_: False)
    with pytest.raises(InputError, match=r"finds another value for .* in the lemma mine"):
        dataclasses.replace(sent, sources=UserCode.now().sources).require_same_here()


def test_the_fingerprints_follow_a_submodule_and_not_the_order_of_a_set():
    scope = {"__name__": "edited", "paper": types.ModuleType("paper")}
    exec("def f(): return paper.rules.GOODS", scope)
    seen = []
    with defining():
        fairproof.lemma("mine")(scope["f"])
        for goods in ([0, 8], [8, 0], [0, 9]):  # 0 and 8 share a slot
            scope["paper"].rules = types.ModuleType("rules")
            scope["paper"].rules.GOODS = set(goods)
            seen.append(UserCode.now().fingerprints)
    assert seen[0] == seen[1] != seen[2]
