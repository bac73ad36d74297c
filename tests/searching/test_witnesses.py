import pytest

from checkers import check
from fairproof.model.allocations import allocation_of
from fairproof.model.instance import Instance
from fairproof.model.verdicts import Fault, Verdict
from fairproof.searching.conjectures import parse_conjecture
from fairproof.searching.deciding import Decision, decide
from fairproof.searching.witnesses import certificate_for
from tests.searching.plain_loop import cases

V = Instance.additive([[2, 1, 0], [2, 0, 1]])


def test_checkers_confirms_each_true_decision_and_no_false_claim_of_absence():
    for v, conjecture, expected in cases():
        nothing_found = Decision(Verdict.REFUTED if conjecture.exists else Verdict.HOLDS, None)
        assert ("allocation" in certificate_for(conjecture, v, decide(conjecture, v))) == bool(expected)
        if expected:
            with pytest.raises(Fault, match=r"checkers rejected .* the allocation \["):
                certificate_for(conjecture, v, nothing_found)


def test_extra_claims_are_confirmed_too():
    conjecture = parse_conjecture("efx,po", None, None)
    additive, decision = {"claim": "class", "class": "additive"}, decide(conjecture, V)
    document = certificate_for(conjecture, V, decision, {"title": "t"}, also=[additive])
    absence = {"claim": "no-allocation", "properties": [{"claim": "efx", "factor": "1"}, {"claim": "po"}]}
    assert (document["claims"], document["notes"]) == ([absence, additive], {"title": "t"})
    false = {"claim": "no-allocation", "properties": [{"claim": "po"}]}
    with pytest.raises(Fault, match="claim 2"):
        certificate_for(conjecture, V, decision, also=[false])


def test_a_broken_implication_claims_what_holds_and_what_fails():
    conjecture = parse_conjecture(None, "mnw", "ef1,efx")
    document = certificate_for(conjecture, V, decide(conjecture, V))
    verdicts = [(claim["claim"], claim["holds"]) for claim in document["claims"] if "holds" in claim]
    assert (verdicts, check(document).exit_code) == ([("mnw", True), ("efx", False)], 0)


@pytest.mark.parametrize(
    ("lists", "verdict", "bundles"),
    [
        (("efx", None, None), Verdict.HOLDS, [[0, 1, 2], []]),
        (("efx", None, None), Verdict.HOLDS, None),
        ((None, "ef1", "efx"), Verdict.REFUTED, [[0], [2]]),
        ((None, "ef1", "efx"), Verdict.REFUTED, [[0, 1, 2], []]),
    ],
)
def test_a_witness_that_shows_nothing_is_a_fault(lists, verdict, bundles):
    with pytest.raises(Fault):
        certificate_for(parse_conjecture(*lists), V, Decision(verdict, bundles and allocation_of(bundles)))


def test_undecided_has_no_certificate():
    assert certificate_for(parse_conjecture("efx", None, None), V, Decision(Verdict.UNDECIDED, None)) is None
