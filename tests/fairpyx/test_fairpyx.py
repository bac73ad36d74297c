"""`audit` finds the faults of fairpyx 0.1 by itself: no instance is given to it."""

from importlib.metadata import distributions
from pathlib import Path

import pytest

import checkers
from fairproof.auditing.audits import audit
from fairproof.model.verdicts import Verdict
from tests.docs.running import ROOT, run_page

pytestmark = pytest.mark.skipif(not any(distributions(name="fairpyx")), reason="needs the extra `fairpyx`")

SUBJECTS = Path(__file__).with_name("subjects.py")


def test_round_robin_passes_ef1():
    found = audit(f"{SUBJECTS}:round_robin", "complete,ef1", examples=100, timeout=120)
    assert found.verdict is Verdict.HOLDS
    assert found.tried["tiny"] == found.tiny_instances


def test_round_robin_fails_efx():
    (failure,) = audit(f"{SUBJECTS}:round_robin", "efx", agents=2, examples=0, timeout=120).failures
    assert failure.key == ("violation", "efx")
    assert (len(failure.instance), len(failure.instance[0])) == (2, 3)
    assert checkers.check(failure.certificate).exit_code == 0


def test_iterated_maximum_matching_on_floats_hangs_crashes_and_violates_ef1():
    found = audit(f"{SUBJECTS}:matching", "ef1", floats=True, examples=200, timeout=120)
    assert {failure.kind for failure in found.failures} == {"violation", "crash", "timeout"}
    assert checkers.check(found.failures[0].certificate).exit_code == 0
    assert all(isinstance(failure.instance[0][0], float) for failure in found.failures)


def test_the_example_in_the_manual(tmp_path):
    run_page(ROOT / "docs/audit.md", tmp_path)
