import pytest

from fairproof import search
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
