"""Damaged files are read or refused with InputError, and what is read fits a certificate."""

import random

import pytest

from fairproof import InputError, read_allocation, read_instance
from fairproof.files.certificates import certificate, confirm
from fairproof.model.allocations import allocation_of
from tests.files.samples import ESTATE, with_sheet_changed, workbook

ROUNDS = 300

SAMPLES = [
    '{"valuations": {"Zoë": {"car": 3, "hat": 0.5}, "Bob": {"car": "2/3"}}, "item_conflicts": {}}',
    '[{"table": [0, 1]}, {"by_size": [0, 1]}, {"xos": [[1], [2]]}, {"budget": 1, "values": [2]}]',
    '{"allocation": {"Zoë": ["car", 2], "Bob": {"bike": 1}}}',
    "[[1, 0, 1], [0, 1, 0]]",
    'Estate\nagent;car;bike;hat\nZoë;1;0;1\n"Bob";0;1,0;0\nTotal;1;1;1\n',
    "agent,good,value\nZoë,car,3\nBob,hat,1e2\n",
    "Zoë\tcar\that\nBob\tbike\n",
    "2 3\n\n1 2 3\n4 5 6\n\n1 1 1\n",
    "1,0\n0,1\n",
]
PIECES = [
    *(x.encode() for x in ',;\t \n\r"[]{}:.-/%#01e²\ufeff\0'),
    *(b"\x81", b"\xff\xfe", b"null", b"true", b"[]", b"{}", b'"\\ud800"', b"9" * 5000, b"1e999", b"1,234"),
    *(b"agent", b"good", b"capacity", b"sep=", b"# a", b",,,\n"),
]
INSTANCE_OPTIONS = [{}, {}, {"transpose": True}, {"decimal": "comma"}, {"ignore_constraints": True}]
INSTANCE_OPTIONS += [{"names": names} for names in ("none", "both", "long")]
ALLOCATION_OPTIONS = [{}, {}, {"one_based": True}, *({"layout": x} for x in ("bundles", "pairs", "matrix"))]


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        start, other = (rng.randrange(len(data) + 1) for _ in range(2))
        piece = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), data[other : other + 9]])
        data = data[:start] + piece + data[start + rng.choice([0, 0, 1, 1, 4, 30]) :]
    return data


def outcomes(path, rng):
    try:
        read_allocation(
            path, rng.choice([ESTATE, read_instance([[1, 1]] * 2)]), **rng.choice(ALLOCATION_OPTIONS)
        )
        yield "read"
    except InputError:
        yield "refused"
    try:
        v = read_instance(path, **rng.choice(INSTANCE_OPTIONS))
    except InputError:
        yield "refused"
        return
    A = allocation_of([v.goods, *([] for _ in v.agents[1:])])
    assert confirm(certificate(v, [{"claim": "complete", "holds": True}], allocation=A))
    yield "read"


@pytest.mark.parametrize("seed", range(len(SAMPLES)))
def test_damaged_text(seed, saved):
    rng = random.Random(seed)
    paths = (saved(mutated(SAMPLES[seed].encode(), rng), "input") for _ in range(ROUNDS))
    assert {outcome for path in paths for outcome in outcomes(path, rng)} == {"read", "refused"}


def test_damaged_workbooks(saved):
    rng = random.Random(0)
    data = workbook(S=[[None, "car", "bike", "hat"], ["Zoë", 1, 0, 1], ["Bob", 0, 1.0, 0]])
    seen = set(outcomes(saved(data), rng))
    for _ in range(ROUNDS // 20):
        for damaged in (mutated(data, rng), with_sheet_changed(data, lambda xml: mutated(xml, rng))):
            seen.update(outcomes(saved(damaged), rng))
    assert seen == {"read", "refused"}
