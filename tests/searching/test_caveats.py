import pytest

from fairproof import fairness, search
from fairproof.model.user_code import defining
from fairproof.reports.searches import search_report


@pytest.mark.parametrize(
    ("question", "option"),
    [
        ({"exists": "ef", "agents": 2, "goods": 1}, "--exists"),
        ({"exists": "ef", "instance": [[1], [1]]}, "--exists"),
        ({"assume": "ef", "conclude": "prop", "agents": 2, "goods": 1}, "--assume"),
        ({"exists": "complete,ef1", "agents": 2, "goods": 1}, None),
        ({"exists": "ef,po", "agents": 2, "goods": 1}, None),
        ({"assume": "ef", "conclude": "ef1", "agents": 2, "goods": 1}, None),
    ],
)
def test_it_says_when_partial_allocations_count(question, option):
    text = search_report(search(**question))
    assert ("Partial allocations count" in text) == (f"add complete to {option}" in text) == bool(option)


@pytest.mark.parametrize(
    ("space", "words"),
    [
        ({"goods": 1, "positive": True}, "every such instance"),
        ({"goods": 2, "values": "0"}, "every such instance"),
        ({"goods": "1-2", "positive": True}, "those instances"),
        ({"goods": 2}, "those instances"),
        ({"goods": 2, "values": "0,1"}, "those instances"),
        ({"goods": 2, "values": "1,2"}, None),
        ({"goods": 2, "positive": True}, None),
    ],
)
def test_a_proof_says_where_mnw_is_vacuous(space, words):
    result = search("ef1,mnw", agents=2, **space)
    assert result
    assert (
        ("vacuous" in result.note) == (f"\nmnw is vacuous on {words}" in search_report(result)) == bool(words)
    )
    assert "vacuous" not in search("ef1,mnw+", agents=2, **space).note


def third(v, A):
    for i in range(2, v.n):
        yield v[i](A[i]), v[i](v.goods)


def leftovers(v, A):
    for g in v.unallocated(A):
        yield v[0](A[0]), v[0]({g})


@pytest.mark.parametrize(
    ("question", "where"),
    [
        ({"exists": "complete,third", "agents": 2, "goods": 2}, "2×2"),
        ({"exists": "third", "instance": [[1, 2], [2, 1]]}, "2×2"),
        ({"exists": "third", "instance": [[1] * 8] * 2}, "2×8 (of those sampled)"),
        ({"assume": "ef1", "conclude": "third:best", "agents": 2, "goods": 2}, "2×2"),
        ({"assume": "third", "conclude": "ef", "agents": 2, "goods": 1}, "2×1"),
        ({"exists": "third", "agents": "1-3", "goods": 1}, "1×1, 2×1"),
        ({"exists": "ef1,complete,third", "agents": "2-3", "goods": 2}, "2×2"),
        ({"exists": "complete,leftovers", "agents": 2, "goods": 2}, "2×2"),
        ({"exists": "leftovers", "agents": 2, "goods": 2}, None),
        ({"exists": "third", "agents": 3, "goods": 1}, None),
    ],
)
def test_it_says_where_a_users_notion_yields_no_pair(question, where):
    with defining():
        fairness("third")(third), fairness("leftovers")(leftovers)
        text = search_report(search(**question))
    assert text.count("yields no pair") == text.count(f"at {where}, so it holds vacuously") == bool(where)
