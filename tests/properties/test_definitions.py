"""Every built-in property, in every back end, against a plain definition that shares no code with it."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from checkers.table import PROPERTIES as CHECKED
from fairproof import InputError, Instance, Verdict, certify
from fairproof.model.allocations import allocations
from fairproof.model.classes import unknown_instance
from fairproof.model.points import true_at
from fairproof.model.terms import Unknown
from fairproof.properties.base import REGISTRY, Requirement
from fairproof.properties.batch import enumeration, tables
from fairproof.properties.measurement import measure
from fairproof.properties.requirements import is_defined_for, parse_requirements
from fairproof.properties.traits import ASSUMED, broken_trait, is_ordinal
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.deciding import satisfying_allocations
from tests.checkers.definitions import Definitions
from tests.regenerate.names import generated
from tests.searching.plain_loop import valuation

SETTINGS = [
    (name, chores, weighted)
    for name, notion in REGISTRY.items()
    for chores in (False, True)
    for weighted in (False, True)
    if is_defined_for(notion, chores=chores, weighted=weighted) and not name.startswith("mnw")
]


def instance(random, n, m, chores, weighted, additive):
    values = random.choice(
        [[0, 1, 2, 5], [0, 0, 1], [0, Fraction(1, 3), Fraction(1, 2), 2], [1, 2**61, 2**61 + 1]]
    )
    weights = tuple(Fraction(k + 1, n * (n + 1) // 2) for k in random.sample(range(n), n))
    rows = tuple(valuation(random, m, values, additive=additive) for _ in range(n))
    return Instance(rows, chores=chores, weights=weights if weighted and n > 1 else None)


@pytest.mark.parametrize(("name", "chores", "weighted"), SETTINGS)
def test_each_back_end_agrees_with_the_plain_definition(name, chores, weighted, monkeypatch):
    random, notion, verdicts = Random(f"{name}{chores}{weighted}"), REGISTRY[name], set()
    for k, (n, m) in enumerate([(2, 3), (3, 3), (2, 4), (3, 4), (1, 2), (3, 2), (2, 0)]):
        if k == 3:  # as on large instances: agent by agent, and shares by search
            monkeypatch.setattr(enumeration, "MOST_LISTED", 0)
            monkeypatch.setattr(tables, "_FEW_GOODS", 0)
            monkeypatch.setattr(tables, "_MOST_GOODS_FOR_ALL_SHARES", 3 * random.randrange(3))
        v = instance(random, n, m, chores, weighted, additive=random.random() < 0.5)
        plain = Definitions(v.valuations, m, chores, v.weights)
        factor = random.choice([1, Fraction(3, 2) if chores else Fraction(2, 3)]) if notion.has_factor else 1
        requirement, everything = Requirement(name, factor), list(allocations(n, m, complete=chores))
        having = {A for A in everything if plain.holds(name, A, factor)}
        assert set(satisfying_allocations(Conjecture((requirement,)), v)) == having
        unknown = replace(unknown_instance("monotone", n, m), chores=chores, weights=v.weights)
        point = {Unknown(i, S): x for i in v.agents for S, x in enumerate(v[i].table())}
        for A in random.sample(everything, min(12, len(everything))):
            measured = measure(v, A, requirement)
            assert bool(measured) == (A in having) == notion(v, A, factor)
            assert true_at(notion(unknown, A, factor), point) == (A in having)
            assert not notion.has_factor or measured.factor.power == plain.best_factor(name, A)
            verdicts.add(measured.verdict)
        assert certify(v, [*map(sorted, A)], [requirement]).verdict is measured.verdict
    assert verdicts == {Verdict.HOLDS, Verdict.REFUTED} or (name, chores) == ("complete", True)


@pytest.mark.parametrize(("name", "chores", "weighted"), SETTINGS)
def test_the_declared_traits_are_true_of_every_allocation_and_all_values(name, chores, weighted, monkeypatch):
    """Additive values, and those of the other classes, are among the monotone ones."""
    monkeypatch.setattr("fairproof.properties.traits.SECONDS", None)
    notion, random = REGISTRY[name], Random(name)
    factor = 1 if not notion.has_factor or weighted else Fraction(3, 2) if chores else Fraction(2, 3)
    for n, m in [(2, 3), (3, 3 if chores or not notion.cost else 2)]:
        like = instance(random, n, m, chores, weighted, additive=False)
        assert broken_trait(notion, "monotone", like, factor) is None
        if notion.ordinal and not weighted:
            v = replace(unknown_instance("monotone", n, m), chores=chores)
            assert all(is_ordinal(notion(v, A)) for A in allocations(n, m, complete=chores))


@pytest.mark.parametrize(("name", "trait"), [("mnw+", "scale_free"), ("eq1", "scale_free"), ("po", "closed")])
def test_a_trait_that_a_property_lacks_is_noticed(name, trait):
    claimed = replace(REGISTRY[name], **dict.fromkeys(ASSUMED, False) | {trait: True})
    like = Instance.additive([[0] * 2] * 3 if name == "mnw+" else [[0] * 3] * 2)
    assert broken_trait(claimed, "additive", like).startswith(trait)


@pytest.mark.parametrize("name", ["prop", "eq", "mnw"])
def test_a_property_that_is_not_ordinal_is_noticed(name):
    assert not is_ordinal(
        REGISTRY[name](unknown_instance("monotone", 2, 2), (frozenset({0}), frozenset({1})))
    )


def test_checkers_knows_every_property_and_the_generated_lists_are_current():
    assert set(REGISTRY) <= set(CHECKED)
    assert [path.name for path, text in generated().items() if path.read_text(encoding="utf-8") != text] == []


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("EF-1", "ef1"),
        ("exf", "efx"),
        ("pareto", "po"),
        ("seperated", "separated"),
        ("wef1", "ef1, with --weights"),
        ("mxs0", "mxs"),
        ("1/2-MMS", "mms:1/2"),
        ("2/3-efx", "efx:2/3"),
        ("0.5 EFX0", "efx:0.5"),
        ("(phi-1)-EFX", "efx:phi-1"),
    ]
    + [(other, None) for other in ("1-out-of-3-mms", "1/2-po", "1/2-efr")]
    + [(other, None) for other in ("efr", "ef2", "efm", "fpo", "aps", "mmsx", "propavg", "ief1", "efl")],
)
def test_a_misspelt_name_is_offered_only_what_means_the_same(typed, offered):
    with pytest.raises(InputError) as refused:
        parse_requirements(typed, "require")
    assert (
        f"did you mean {offered}?" in str(refused.value)
        if offered
        else "did you mean" not in str(refused.value)
    )
