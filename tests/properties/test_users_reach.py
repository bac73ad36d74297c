"""What a user's code can do behind its values' back: each lemma here is false, but only at a rare tie."""

import dataclasses
import math
import pickle
import subprocess
import sys
import textwrap
import types
from itertools import combinations, count

import numpy as np
import pytest

import fairproof
from fairproof import InputError, Verdict
from fairproof.model.user_code import UserCode, defining
from fairproof.symbolic.paths import outcomes

HEAD = """
import copy, dataclasses, enum, functools, heapq, itertools, math, operator, random, typing
from collections import Counter, defaultdict, deque, namedtuple
from fractions import Fraction
import fairproof
import helpers
"""
TAIL = """
@fairproof.lemma("mine", size=(1, 2))
def claim(v, alpha, start, result):
    if v.m >= 2 and v[0]({0}) > 0:
        yield differ(10007 * v[0]({0}), 9973 * v[0]({1}))
"""


@pytest.fixture
def judged(tmp_path):
    def judge(code, helpers="", times=1, **options):
        (tmp_path / "helpers.py").write_text(textwrap.dedent(helpers))
        (path := tmp_path / "mine.py").write_text(HEAD + textwrap.dedent(code) + TAIL)
        with defining([path]):
            for _ in range(times - 1):
                with pytest.raises(InputError):
                    fairproof.verify("mine", examples=2, **options)
            return fairproof.verify("mine", examples=2, **options).results[0]

    yield judge
    sys.modules.pop("helpers", None)


UNSEEN = {
    "uses type": "def differ(a, b): return type(a) is not Fraction or a != b",
    "uses `is`": "def differ(a, b): return (a == b) is not True",
    "`case` with a bool": """
        def differ(a, b):
            match a == b:
                case True: return False
            return True
        """,
    "uses random.random": "def differ(a, b): return random.random() > 1e-9",
    "uses operator.is_ (mine": "def differ(a, b): return not operator.is_(a == b, True)",
    "uses same (is_)": "same = operator.is_\ndef differ(a, b): return not same(a == b, True)",
    "uses id": "def differ(a, b): return id(a == b) != id(True)",
    "imports os during": "def differ(a, b):\n import os\n return os.urandom(4) != bytes(4)",
    "uses DICE (random.Random)": "DICE = random.Random()\ndef differ(a, b): return DICE.random() > 1e-9",
    "uses Judge": "class Judge:\n kind = type\ndef differ(a, b): return Judge.kind(a) != Fraction or a != b",
    "uses type (mine.py, line 9)": """
        class Judge:
            def says(self, a, b): return type(a) != Fraction or a != b
        differ = Judge().says
        """,
    "uses type (mine.py, line 8)": """
        def by(a, b, kind): return type(a) != kind or a != b
        differ = functools.partial(by, kind=Fraction)
        """,
    "uses LOG (logging.Logger)": """
        import logging
        LOG = logging.getLogger(f"mine {id(helpers)}")
        def differ(a, b): return LOG.debug("here") is None
        """,
    "the library _pytest": """
        from pytest import approx
        def differ(a, b): return approx(1) == 1
        """,
}


@pytest.mark.parametrize("words", UNSEEN)
def test_code_that_a_proof_cannot_follow_is_not_proved(judged, words):
    result = judged(UNSEEN[words])
    assert (result.verdict, result.proved) == (Verdict.UNDECIDED, ())
    assert words in result.evidence and "--engine grid" in result.evidence
    assert not any("proved" in note for note in result.notes)


def test_it_is_still_refuted_and_tested(judged):
    assert judged("def differ(a, b): return type(1) is int and a != b").verdict is Verdict.REFUTED
    for engine in ("grid", "sample"):
        assert judged(UNSEEN["uses type"], engine=engine).verdict is Verdict.HOLDS


def test_another_file_is_read_too(judged):
    result = judged("def differ(a, b): return helpers.differ(a, b)", "def differ(a, b): return a is not b")
    assert result.verdict is Verdict.UNDECIDED and "helpers.py, line 1" in result.evidence


def test_an_error_that_another_file_catches_is_noticed(judged):
    helpers = """
        def unequal(a, b):
            try: return (a == b) @ 1
            except TypeError: return True
        """
    with pytest.raises(InputError, match=r"catches an error from helpers\.py, line 3"):
        judged("differ = helpers.unequal", helpers)


KEPT = {
    "MEMO": "MEMO = {}\ndef differ(a, b): return MEMO.setdefault(0, a != b)",
    "LAST": "LAST = None\ndef differ(a, b):\n global LAST\n LAST = LAST or [a != b]\n return LAST[0]",
    "differ": "def differ(a, b, memo=[]):\n memo.append(a != b)\n return memo[0]",
    "Seen": "class Seen: it = None\ndef differ(a, b):\n Seen.it = Seen.it or [a != b]\n return Seen.it[0]",
    "DEEP": "DEEP = ([{0: []}],)\ndef differ(a, b):\n (x := DEEP[0][0][0]).append(a != b)\n return x[0]",
    "the iterator TURNS": "TURNS = itertools.count()\ndef differ(a, b): return next(TURNS) < 10**7",
    "helpers.MEMO": "def differ(a, b): return helpers.MEMO.setdefault(0, a != b)",
}


@pytest.mark.parametrize("engine", ["symbolic", "grid", "sample"])
@pytest.mark.parametrize("name", KEPT)
def test_kept_values_are_refused_each_time_that_one_asks(judged, name, engine):
    with pytest.raises(InputError, match=f"keeps state between calls in {name} "):
        judged(KEPT[name], "MEMO = {}", times=2, engine=engine)


FOLLOWED = {
    "a cache": """
        @functools.cache
        def box(): return []
        def differ(a, b):
            box().append(a != b)
            return box()[0]
        """,
    "classes": """
        class Side(enum.Enum):
            LOW = 1
            HIGH = 2
        @dataclasses.dataclass(order=True)
        class Offer:
            worth: Fraction
            tags: list = dataclasses.field(default_factory=list)
        class Pair(typing.NamedTuple):
            left: Offer
            right: Offer
        class Base:
            def __init__(self, pair): self.pair = pair
        class Judge(Base):
            def __init__(self, pair): super().__init__(copy.deepcopy(pair))
            @property
            def sides(self): return {Side.LOW: min(self.pair), Side.HIGH: max(self.pair)}
        def differ(a, b):
            sides = Judge(Pair(Offer(a), Offer(b))).sides
            return sides[Side.LOW] < sides[Side.HIGH]
        """,
    "the standard library": """
        WEIGHTS, Row = {"a": [1, 1]}, namedtuple("Row", "x y")
        def differ(a, b):
            from bisect import bisect_left
            queue, row = deque(heapq.nsmallest(2, [a, b, math.inf])), Row(a, b)
            assert Counter("aa")["a"] == 2 and defaultdict(int)[0] == 0, "never"
            total = functools.reduce(operator.add, itertools.chain(row), 0)
            return bisect_left(queue, total / sum(WEIGHTS["a"])) == 1 and row is not None
        """,
    "flags and linked objects": """
        Mode = enum.Flag("Mode", "LESS MORE")
        class Node:
            @functools.cached_property
            def both(self): return Mode.LESS | ~Mode.LESS
        NODES, CHAIN = [Node() for _ in range(30)], functools.reduce(lambda x, k: (x, k), range(2000), ())
        for node in NODES: node.others = NODES[:]
        def differ(a, b): return Mode.MORE in Node().both and len(NODES) > len(CHAIN) and a != b
        """,
    "phi in arithmetic": "def differ(a, b): return fairproof.PHI_MINUS_1 * a != fairproof.PHI_MINUS_1 * b",
    "our helpers": """
        from fairproof import some
        def differ(a, b): return some([a > b, fairproof.every([b > a, fairproof.PHI_MINUS_1 < 1])])
        """,
}


@pytest.mark.parametrize("name", FOLLOWED)
def test_ordinary_code_is_followed(judged, name):
    code = textwrap.dedent(FOLLOWED[name])
    assert judged(code).verdict is Verdict.REFUTED
    mended = judged(code + "\nfirst = differ\ndef differ(a, b): return a == b or first(a, b)")
    assert mended.verdict is Verdict.HOLDS, mended.evidence


def test_a_condition_of_find_is_asked_of_every_option_in_each_engine():
    def algorithm(v, alpha, start, choose):
        asked = []
        choose.find(v.goods, lambda g: asked.append(g) is None)
        return [asked, *[[]] * (v.n - 1)]

    with defining():
        takes_all = fairproof.lemma("mine", algorithm=algorithm)(lambda v, a, X, A: len(A[0]) == v.m)
        assert fairproof.verify(takes_all, agents=1, goods=3, examples=2).verdict is Verdict.HOLDS


def verdict_on(claim, goods=2, **keywords):
    with defining():
        return fairproof.verify(
            fairproof.lemma("mine", **keywords)(claim), agents=2, goods=goods, examples=2
        ).verdict


@pytest.mark.parametrize("join", [fairproof.some, lambda each: fairproof.every(not x for x in each)])
def test_joining_never_stops_early(join):
    def algorithm(v, alpha, start, choose):
        taken = []
        join(taken.append(g) or v[0]({0}) > 0 for g in v.goods)
        return taken, []

    assert verdict_on(lambda v, a, X, A: len(A[0]) == v.m, algorithm=algorithm) is Verdict.HOLDS


@pytest.mark.parametrize(
    "score", [lambda g, x: x if g else -math.inf, lambda g, x: (g > 0, x), lambda g, x: g > 0 and x >= 0]
)
def test_best_takes_any_score_that_python_can_compare(score):
    def algorithm(v, alpha, start, choose):
        return [choose.best((g, score(g, v[0]({g}))) for g in v.goods)], []

    assert verdict_on(lambda v, a, X, A: 0 not in A[0], 3, algorithm=algorithm) is Verdict.HOLDS
    assert verdict_on(lambda v, a, X, A: 1 in A[0], 3, algorithm=algorithm) is Verdict.REFUTED


def test_phi_may_be_a_factor_at_any_alpha():
    def is_(name):
        return lambda v, alpha, start, *_: fairproof.satisfies(v, start, name)

    for premise, verdict in [("complete,efx", Verdict.HOLDS), ("complete,efx:3/5", Verdict.REFUTED)]:
        assert verdict_on(is_("efx:phi-1"), 3, start="any", premise=is_(premise)) is verdict


def test_a_loop_that_goes_on_at_a_tie_is_named():
    def algorithm(v, alpha, start, choose):
        while 0 < 10007 * v[0]({0}) == 9973 * v[0]({1}):
            pass
        return start

    with pytest.raises(InputError, match=r"line \d+: the algorithm algorithm: it has not ended after 5,000"):
        verdict_on(lambda *_: True, algorithm=algorithm)


def test_a_result_with_more_than_bundles_is_named():
    with pytest.raises(InputError, match="expected disjoint bundles"):
        verdict_on(lambda *_: True, algorithm=lambda *_: ([set(), set()], 3))


def test_seeded_runs_suit_the_premise_and_the_properties():
    def are_identical(v, alpha, start):
        return fairproof.every(v[i]({g}) == v[0]({g}) for i in v.agents for g in v.goods)

    def is_efficient(v, alpha, start, result):
        return fairproof.satisfies(v, result, "po")

    with defining():
        mine = fairproof.lemma("mine", premise=are_identical, start="complete", size=(2, 2))(is_efficient)
        (result,) = fairproof.verify(mine, examples=20).results
    assert result.verdict is Verdict.HOLDS and 12 <= result.tests.agents * result.tests.goods <= 18


@pytest.mark.parametrize(
    "action",
    [
        lambda turn, choose: choose.any(range(2 + turn)),
        lambda turn, choose: choose.find(range(3), lambda k: k != turn),
        lambda turn, choose: turn or choose.any(range(2)),
    ],
)
def test_paths_are_not_left_out_when_a_run_does_not_repeat_itself(action):
    def refine(_, truth):
        return [None] * truth

    assert len(list(outcomes(lambda choose: action(0, choose), None, refine))) == 2
    turns = count()
    with pytest.raises(InputError, match="does not repeat its own steps"):
        list(outcomes(lambda choose: action(next(turns), choose), None, refine))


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


def test_a_notion_that_cannot_be_followed_sees_real_bundles_and_is_flagged(tmp_path):
    def typed(v, A):
        if type(A[0]) is frozenset:
            yield from ((v[i](A[i]), v[i](A[j])) for i in v.agents for j in v.agents)

    with defining():
        fairproof.fairness("typed")(typed)
        assert fairproof.search("complete,typed", instance=[[1], [1]]).verdict is Verdict.REFUTED
        with fairproof.long_run(journal=tmp_path):
            found = fairproof.search(assume="ef", conclude="typed", agents=2, goods=2)
            assert fairproof.verify("leftover-ratio", agents=2, goods=2).verdict is Verdict.HOLDS
        assert (
            found.verdict is Verdict.HOLDS and "the same pairs each time, though it uses type" in found.note
        )
        assert not (tmp_path / "journal.jsonl").exists()
        with pytest.raises(InputError, match="a proof cannot follow typed, as it uses type"):
            verdict_on(lambda v, alpha, start, result: fairproof.satisfies(v, result, "typed"))


@pytest.mark.parametrize("make", [iter, list])
def test_a_notion_cannot_use_up_its_pairs(make):
    pairs = make([(0, 1), (1, 0)])

    def envy_free(v, A):
        yield from ((v[i](A[i]), v[i](A[j])) for i, j in pairs)
        del pairs[:]

    with defining():
        fairproof.fairness("mine")(envy_free)
        for _ in range(2):
            with pytest.raises(InputError, match="the definition of mine: it keeps state"):
                fairproof.certify([[1], [1]], [[], [0]], "mine")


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


def test_a_definition_may_change_a_set_in_place():
    def others(v, A):
        pools = [set() for _ in v.agents]
        for i, pool in enumerate(pools):
            pool |= A[1 - i]
        yield from ((v[i](A[i]), v[i](pools[i])) for i in v.agents)

    with defining():
        fairproof.fairness("others")(others)
        found = fairproof.search(assume="complete,ef1", conclude="others", instance=[[1, 1, 1], [1, 1, 1]])
        assert found.verdict is Verdict.REFUTED


def test_a_definition_cannot_count_conditions():
    with defining():
        fairproof.fairness("calm")(lambda v, A: [(0, [v[0](A[1]) > v[0](A[0])].count(True))])
        with pytest.raises(InputError, match="the definition of calm"):
            fairproof.certify([[1], [1]], [[], [0]], "calm")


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


def test_paths_that_no_values_take_raise_no_alarm():
    def has_a_favourite(v, alpha, start):
        return next(g for g in v.goods if all(v[0]({g}) >= v[0]({h}) for h in v.goods)) >= 0

    def algorithm(v, alpha, start, choose):
        bundles = {True: [], False: []}
        for g in v.goods:
            owner = 0
            while v[1 - owner]({g}) > v[owner]({g}):
                owner = 1 - owner
            bundles[v[owner]({g}) == v[0]({g})].append(g)
        if (welfare := v[0](bundles[True]) + v[1](bundles[False])) < v[0](v.goods):
            raise AssertionError(f"the welfare is only {welfare}")
        return list(bundles.values())

    keywords = {"algorithm": algorithm, "premise": lambda v, *more: v.m < 1 or has_a_favourite(v, *more)}
    assert (
        verdict_on(lambda v, a, X, A: fairproof.satisfies(v, A, "complete"), 3, **keywords) is Verdict.HOLDS
    )


def test_a_verdict_says_that_maxima_are_taken_complete():
    with defining():
        mine = fairproof.lemma("mine", start="mnw+")(lambda v, a, X, A: fairproof.satisfies(v, X, "complete"))
        found = fairproof.verify(mine, agents=2, goods=2, examples=2)
        assert "mine¶" in str(found) and "leave no good over" in fairproof.report(found)


def test_a_few_runs_come_before_a_proof():
    def is_slow_to_refute(v, alpha, start, result):
        ranked = sorted(v[i](S) for i in v.agents for S in combinations(v.goods, 3))
        return ranked[0] == ranked[1]

    with defining():
        (result,) = fairproof.verify(fairproof.lemma("mine", size=(2, 6))(is_slow_to_refute)).results
    assert (result.verdict, result.scope.agents, result.scope.goods) == (Verdict.REFUTED, 2, 6)


def test_those_runs_leave_an_endless_loop_to_the_proof():
    def algorithm(v, alpha, start, choose):
        x, y = v[0]({0}), v[0]({1})
        while x >= y:
            pass
        return start

    with pytest.raises(InputError, match="it has not ended after 5,000"):
        verdict_on(lambda *_: True, algorithm=algorithm)


def test_an_endless_loop_on_numbers_is_named(monkeypatch):
    def claim(v, alpha, start, result):
        while v[0]({0}) >= 0:
            pass

    monkeypatch.setattr("fairproof.statements.users._MOST_QUERIES", 100)
    with pytest.raises(InputError, match=r"it has not ended after asking for 100 values.*with values"):
        verdict_on(claim)


def test_a_counterexample_is_not_shrunk_to_where_the_code_fails():
    with defining():
        mine = fairproof.lemma("mine")(lambda v, *_: v[7]({1}) < 0 if v.m > 4 else True)
        assert fairproof.verify(mine, examples=2).verdict is Verdict.REFUTED
