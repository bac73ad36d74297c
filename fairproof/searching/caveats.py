"""Where a verdict of `search` says less than a reader may think."""

from collections import Counter
from collections.abc import Sequence

from fairproof.files.shapes import counted
from fairproof.files.writing import Json
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.model.verdicts import InputError
from fairproof.properties.base import Property
from fairproof.properties.comparisons import Comparisons
from fairproof.properties.definitions import complete
from fairproof.properties.traits import ASSUMED, allocations_to_try
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.spaces import Space


def joined(*notes: str) -> str:
    return ". ".join(filter(None, notes))


def _partial_ones_count(option: str) -> str:
    return f"partial allocations count, even the empty one; add complete to {option} to rule them out"


def on_proof(conjecture: Conjecture, spaces: Sequence[Space]) -> str:
    space = spaces[-1]  # they differ only in size
    partial = conjecture.exists and not conjecture.only_complete(chores=space.chores)
    vacuous = ""
    if conjecture.mentions("mnw"):
        too_few_goods = [each.goods < each.agents for each in spaces]
        if all(too_few_goods) or space.values == (0,):
            vacuous = "mnw is vacuous on every such instance, as the largest Nash welfare is 0; mnw+ is not"
        elif any(too_few_goods) or (not space.positive and 0 in (space.values or (0,))):
            vacuous = "mnw is vacuous on those instances whose largest Nash welfare is 0; mnw+ is not"
    return joined(_partial_ones_count("--exists") if partial else "", vacuous, on_traits(conjecture))


def on_missing_pairs(conjecture: Conjecture, instances: Sequence[Instance]) -> str:
    """Which pairs a definition yields does not depend on the values, so an instance stands for its size."""
    only_complete, notes = conjecture.only_complete(chores=instances[0].chores), []
    for notion in conjecture.users_notions:
        if sizes := ", ".join(filter(None, (_size_if_no_pair(notion, v, only_complete) for v in instances))):
            notes.append(
                f"your {notion.name} yields no pair for any {'complete ' * only_complete}allocation "
                f"at {sizes}, so it holds vacuously there"
            )
    return joined(*notes)


def _size_if_no_pair(notion: Property, v: Instance, only_complete: bool) -> str:
    untried = (v.n + (not only_complete)) ** v.m
    for A in allocations_to_try(v, complete=only_complete):
        try:
            if not isinstance(notion, Comparisons) or any(notion.pairs(v, A)):
                return ""
        except InputError:  # it need not make sense on an allocation that the search never asked about
            return ""
        untried -= 1
    return f"{v.n}×{v.m}{' (of those sampled)' if untried else ''}"


def on_traits(conjecture: Conjecture) -> str:
    return joined(*map(_as_declared, conjecture.users_notions))


def _as_declared(notion: Property) -> str:
    traits = ", ".join(trait for trait in ASSUMED if getattr(notion, trait))
    assumed = f"the declared traits {traits}, which were tested but not proved" if traits else "no traits"
    if notion.doubt:
        assumed += f", and that it gives the same pairs each time, though it {notion.doubt}"
    return f"of your {notion.name}, which checkers cannot know, the proof assumes {assumed}"


def on_confirmation(conjecture: Conjecture, certificate: Json) -> str:
    if not (names := " and ".join(notion.name for notion in conjecture.users_notions)):
        return ""
    kinds = Counter(claim["claim"] for claim in certificate["claims"])
    confirmed = ["that the instance is well formed"]
    confirmed += [f"the arithmetic of {counted(kinds['inequality'], 'comparison')}"] * ("inequality" in kinds)
    confirmed += ["what is said of the built-in properties"] * bool(kinds.keys() - {"inequality", "class"})
    return f"checkers cannot know {names}, so it only confirmed: {'; '.join(confirmed)}"


def on_witness(conjecture: Conjecture, v: Instance, A: Allocation | None) -> str:
    if A is None or complete(v, A):
        return ""
    return _partial_ones_count("--exists" if conjecture.exists else "--assume")
