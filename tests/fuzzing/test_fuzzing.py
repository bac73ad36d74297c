"""Mutants of the kept files cause no traceback and no hang, and no false claim is accepted.

For a long run: FAIRPROOF_FUZZ_ROUNDS=1000 FAIRPROOF_FUZZ_SEED=1 pytest tests/fuzzing. Rounds are per file.
"""

import json
import os
import random
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest

import checkers
from checkers.claims import CLAIMS
from fairproof import InputError, certify, certify_batch, read_allocation, read_instance
from fairproof.files.certificates import certificate, confirm
from fairproof.model.allocations import allocation_of
from tests.fuzzing.mutations import damaged, restructured
from tests.fuzzing.truth import Truth
from tests.released.samples import ALLOCATIONS, CERTIFICATES, FOLDER, INSTANCES, json_among, loaded, name_of

ROUNDS = int(os.environ.get("FAIRPROOF_FUZZ_ROUNDS", 60))
SEED = os.environ.get("FAIRPROOF_FUZZ_SEED", "0")
WORK_LIMIT = 2_000_000
NAMED = read_instance(FOLDER / "instances/named-goods.json")
SETTINGS, BATCHES = (sorted((Path(__file__).parent / kind).iterdir()) for kind in ("settings", "batches"))


def mutants(original, path, rounds=ROUNDS, seed=SEED):
    """Write each mutant to the path, where the one that fails stays. Yield it parsed, if it is JSON."""
    rng, data = random.Random(f"{seed} {name_of(original)}"), original.read_bytes()
    for _ in range(rounds):
        if original.suffix != ".json":
            path.write_bytes(damaged(data, rng))
            yield None
            continue
        document = json.loads(data)
        if "claims" in document:  # one false claim would hide whether the others are accepted
            bounds = [claim for claim in document["claims"] if claim["claim"] == "nash-optimum"]
            document["claims"] = [*bounds[: rng.randrange(2)], rng.choice(document["claims"])]
            for field in rng.choice([(), ("run",), ("run", "notes")]):
                document.pop(field, None)
        if rng.random() < 0.25:
            path.write_bytes(damaged(json.dumps(document).encode(), rng))
        else:
            path.write_text(json.dumps(restructured(document, rng)))
        try:
            yield json.loads(path.read_bytes().decode("utf-8-sig"), parse_float=Decimal)
        except (ValueError, ArithmeticError):
            yield None


def read(source):
    """Whatever the readers let through must be sound enough for a certificate."""
    outcomes, v = [], NAMED
    with suppress(InputError):
        v = read_instance(source)
        everything = allocation_of([v.goods, *([] for _ in v.agents[1:])])
        confirm(certificate(v, [{"claim": "complete", "holds": True}], allocation=everything))
        outcomes.append("instance")
    for instance in dict.fromkeys([v, NAMED]):
        with suppress(InputError):
            A = read_allocation(source, instance)
            claim = {"claim": "complete", "holds": sum(map(len, A)) == instance.m}
            confirm(certificate(instance, [claim], allocation=A))
            outcomes.append("allocation")
    return outcomes or ["refused"]


def false_claims(document, counts):
    truth = Truth(document)
    verdicts = [truth.of(claim) for claim in document["claims"]]
    counts["recomputed"] += sum(verdict is not None for verdict in verdicts)
    with suppress(InputError):  # where the readers take it too, they must see what was judged
        v = read_instance(document)
        assert (v.valuations, v.chores) == (truth.v.valuations, truth.plain.chores)
        assert v.weights == (tuple(truth.plain.w) if len(set(truth.plain.w)) > 1 else None)
        assert read_allocation(document, v) == truth.allocation(document["allocation"])
    return [claim for claim, verdict in zip(document["claims"], verdicts, strict=True) if verdict is False]


def fuzz_checkers(original, path, **options):
    """How the mutants fared, and the false claims that were accepted."""
    counts, accepted = Counter(), []
    for document in mutants(original, path, **options):
        report = checkers.check_file(path, work_limit=WORK_LIMIT)
        counts[report.verdict] += 1
        assert bool(report.problems) == (report.verdict != "holds")
        direct = checkers.check(document, work_limit=WORK_LIMIT)
        if report.verdict != "invalid":  # a file has more ways to be invalid, such as a repeated key
            assert (direct.established, direct.problems) == (report.established, report.problems)
        if direct.verdict == "holds" and "instance" in document:
            accepted += [(claim, document) for claim in false_claims(document, counts)]
    return counts, accepted


@pytest.mark.parametrize("original", CERTIFICATES, ids=name_of)
def test_checkers_accepts_no_false_claim(original, tmp_path, record_property):
    counts, accepted = fuzz_checkers(original, tmp_path / "mutant.json")
    record_property("counts", dict(counts))
    assert accepted == []
    assert counts["invalid"]


@pytest.mark.parametrize(
    "original", [*INSTANCES, *ALLOCATIONS, *SETTINGS, *FOLDER.glob("certificates/certify-*")], ids=name_of
)
def test_readers_read_or_refuse(original, tmp_path, record_property):
    path, counts = tmp_path / f"mutant{original.suffix}", Counter()
    for document in mutants(original, path):
        counts.update(read(path))
        if isinstance(document, list | dict):
            read(document)
    record_property("counts", dict(counts))
    assert counts["refused"]


def judged_in_a_batch(source, counts):
    """The results of the entries that are valid. Each must be true of its certificate's instance."""
    try:
        results = certify_batch(source, "ef1,prop", certificates=True).results
    except InputError:
        counts["refused"] += 1
        return []
    counts.update(result.verdict for result in results)
    judged = [result for result in results if result.verdict != "invalid"]
    for result in judged:
        truth = Truth(result.certificate)
        A = truth.allocation(result.certificate["allocation"])
        assert bool(result) == (truth.plain.holds("ef1", A) and truth.plain.holds("prop", A))
    return judged


@pytest.mark.parametrize("original", BATCHES, ids=name_of)
def test_a_damaged_batch_is_judged_rightly_or_refused(original, tmp_path, record_property):
    path, counts = tmp_path / f"mutant{original.suffix}", Counter()
    assert len(judged_in_a_batch(original, Counter())) == 3
    for _ in mutants(original, path):
        judged_in_a_batch(path, counts)
    record_property("counts", dict(counts))
    assert counts["invalid"]


@pytest.mark.parametrize("original", json_among(SETTINGS), ids=name_of)
def test_an_entry_means_in_a_batch_what_it_means_alone(original, tmp_path, record_property):
    counts = Counter()
    for entry in [loaded(original), *mutants(original, tmp_path / "mutant.json")]:
        for result in judged_in_a_batch([entry], counts):
            with suppress(InputError):  # a batch takes more keys
                alone = certify(entry, entry.get("allocation"), "ef1,prop").certificate
                assert alone["instance"] == result.certificate["instance"], entry
                counts["compared"] += 1
    record_property("counts", dict(counts))
    assert counts["compared"]


@pytest.mark.parametrize("name", ["certify-unfair", "search-no-allocation", "nash-price-bound"])
def test_a_credulous_checker_is_caught(name, tmp_path, monkeypatch):
    def credulous(honest):
        def judge(certificate, claim):
            try:
                return honest(certificate, claim)
            except checkers.failures.Wrong as failure:
                if "unknown" in str(failure) or "twice" in str(failure):  # ill-formed rather than false
                    raise
                return "Believed."

        return judge

    for kind, honest in CLAIMS.items():
        monkeypatch.setitem(CLAIMS, kind, credulous(honest))
    assert fuzz_checkers(FOLDER / f"certificates/{name}.json", tmp_path / "mutant.json", rounds=60, seed=0)[1]


def test_the_brute_force_agrees_with_every_kept_claim_that_it_judges():
    documents = [document for document in map(loaded, CERTIFICATES) if "instance" in document]
    verdicts = {(claim["claim"], Truth(each).of(claim)) for each in documents for claim in each["claims"]}
    assert not [kind for kind, verdict in verdicts if verdict is False]
    assert set(CLAIMS) - {kind for kind, verdict in verdicts if verdict} == {
        "class",
        "conjecture",
        "proof",
        "run",
        "statement",
    }
