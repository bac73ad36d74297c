"""What a user's code can do behind its values' back: each lemma here is false, but only at a rare tie."""

import sys
import textwrap

import pytest

import fairproof
from fairproof import InputError, Verdict
from fairproof.model.user_code import defining
from tests.properties.test_users_runs import verdict_on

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
    "Rule": """
        class Rule(enum.Enum):
            FIRST = 1
            def __init__(self, _): self.seen = []
        def differ(a, b): return Rule.FIRST.seen.append(a != b) or Rule.FIRST.seen[0]
        """,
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
