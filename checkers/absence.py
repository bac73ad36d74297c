"""Claims about all allocations, partial ones included: none has some properties, or some imply others.

Agents choose their bundles in turn. `hopeless` cuts branches, and `has` judges each allocation that is left.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, lru_cache

from . import demands, pareto, properties, shares
from .certificate import Certificate
from .exact import Number, floor, show
from .failures import Malformed, Wrong
from .instance import Allocation
from .optima import maximin_share
from .reading import Object, fields, mapping, non_negative, one_of, sequence
from .valuations import Bundle, submasks
from .work import COMPARISON

NAMES = ("complete", "mnw", "mnw+", *demands.NAMES, "mms", "pmms", "gmms", "po")  # cheapest first
WITHOUT_FACTOR = ("complete", "po")

Properties = dict[str, Number]
"""The factor of each property."""


def read_properties(certificate: Certificate, raw: object, what: str) -> Properties:
    found: Properties = {}
    for entry in sequence(raw, what):
        name = one_of(mapping(entry, "a property").get("claim"), "property", NAMES)
        fields(entry, "a property", "claim", "" if name in WITHOUT_FACTOR else "factor")
        if name in found:
            raise Malformed(f"{name} is listed twice in {what}")
        found[name] = non_negative(entry.get("factor", 1), "the factor", certificate.work)
    if not found:
        raise Malformed(f"{what} must name a property")
    return found


def in_words(listed: Properties) -> str:
    words = (
        name if name in WITHOUT_FACTOR else f"{name} with factor {show(f)}" for name, f in listed.items()
    )
    return " and ".join(words)


def judge_of(certificate: Certificate) -> Callable[[Allocation, Properties], bool]:
    """Whether an allocation has the properties, by the functions that judge the claims of the same names."""
    instance = certificate.instance
    measured = lru_cache(1)(lambda allocation: demands.measure(instance, allocation))
    optimal: dict[tuple[int, ...], bool] = {}  # Pareto optimality depends only on the values

    def has(allocation: Allocation, name: str, factor: Number) -> bool:
        instance.work.spend(30 + 10 * instance.n)
        if name == "complete":
            return not any(properties.complete(instance, allocation))
        if name in ("mnw", "mnw+"):
            return not any(certificate.near_optimal(name, allocation, factor))
        if name in demands.NAMES:
            instance.work.spend(COMPARISON * instance.n)
            return not any(demands.unmet(name, measured(allocation)[name], factor))
        if name in shares.NAMES:
            return not any(shares.missed(instance, allocation, name, factor))
        if (own := tuple(pareto.numerators(instance, allocation))) not in optimal:
            optimal[own] = not any(pareto.improvements(instance, allocation))
        return optimal[own]

    return lambda allocation, listed: all(has(allocation, x, listed[x]) for x in NAMES if x in listed)


def candidates(certificate: Certificate, wanted: Properties) -> Iterator[Allocation]:
    """At least every allocation that has the properties. Bundles are masks, and values are numerators."""
    instance, work = certificate.instance, certificate.work
    n, m = instance.n, instance.m
    work.spend(n << m)
    values, everything = [v.numerators_of_subsets(range(m)) for v in instance.v], (1 << m) - 1

    @cache
    def goods(mask: int) -> Bundle:
        work.spend(50 + 5 * m)
        return frozenset(g for g in range(m) if mask >> g & 1)

    def least(name: str, seen: Number) -> int:
        """The least numerator that is the property's factor times what is seen."""
        work.spend(COMPARISON)
        return -floor(-1 * wanted[name] * seen)

    def share(name: str, i: int, parts: int, mask: int) -> int:
        return least(name, maximin_share(instance.v[i], parts, goods(mask)) * instance.v[i].denominator)

    @cache
    def due(i: int) -> int:
        prop = least("prop", Fraction(values[i][everything], n)) if "prop" in wanted else 0
        return max(prop, share("mms", i, n, everything) if "mms" in wanted else 0)

    @cache
    def due_beside(i: int, rival: int) -> int:
        seen = zip(demands.ENVY, demands.views(instance.v[i], goods(rival)), strict=True)
        return max((least(name, x) for name, x in seen if name in wanted), default=0)

    @cache
    def due_of_pair(i: int, pooled: int) -> int:
        return max((share(name, i, 2, pooled) for name in ("pmms", "gmms") if name in wanted), default=0)

    @cache
    def suffices(i: int, left: int) -> bool:
        """Whether the agents from i on can all get what is `due` from the goods that are left."""
        if i == n:
            return True
        work.spend(2 << left.bit_count())
        row, enough = values[i], due(i)
        return any(row[mask] >= enough and suffices(i + 1, left ^ mask) for mask in submasks(left))

    def hopeless(chosen: tuple[int, ...], left: int) -> bool:
        """Someone lacks her due, even if each agent who has yet to choose gets all that is left."""
        hopes = chosen + (left,) * (n - len(chosen))
        for i, hope in enumerate(hopes):
            work.spend(6 + 4 * len(chosen))
            if (own := values[i][hope]) < due(i):
                return True
            for j, rival in enumerate(chosen):
                if j != i and (
                    own < due_beside(i, rival) or (i < len(chosen) and own < due_of_pair(i, hope | rival))
                ):
                    return True
        if n <= m and ("mms" in wanted or "prop" in wanted) and not suffices(len(chosen), left):
            return True
        if "po" in wanted and len(chosen) == n:  # The goods that are left must be of no use to anyone.
            return any(row[mask | left] > row[mask] for row, mask in zip(values, chosen, strict=True))
        return "mnw" in wanted and any(
            certificate.near_optimal("mnw", tuple(map(goods, hopes)), wanted["mnw"])
        )

    stack: list[tuple[tuple[int, ...], int]] = [((), everything)]
    while stack:
        chosen, left = stack.pop()
        for mask in [left] if "complete" in wanted and len(chosen) == n - 1 else submasks(left):
            work.spend(5 + n)
            if hopeless(after := (*chosen, mask), left ^ mask):
                continue
            if len(after) == n:
                yield tuple(map(goods, after))
            else:
                stack.append((after, left ^ mask))


def listing(allocation: Allocation) -> str:
    return str([sorted(bundle) for bundle in allocation])


def no_allocation(certificate: Certificate, claim: Object) -> str:
    fields(claim, "the claim", "claim properties")
    wanted, has = read_properties(certificate, claim["properties"], "the properties"), judge_of(certificate)
    for allocation in candidates(certificate, wanted):
        if has(allocation, wanted):
            raise Wrong(f"the allocation {listing(allocation)} is {in_words(wanted)}, against the claim")
    return f"No allocation, complete or partial, is {in_words(wanted)}."


def implication(certificate: Certificate, claim: Object) -> str:
    fields(claim, "the claim", "claim assume conclude")
    assumed, concluded = (read_properties(certificate, claim[key], key) for key in ("assume", "conclude"))
    has, met = judge_of(certificate), False
    for allocation in candidates(certificate, assumed):
        if not has(allocation, concluded) and has(allocation, assumed):
            raise Wrong(f"the allocation {listing(allocation)} meets the assumptions but not the conclusions")
        met = met or has(allocation, assumed)
    remark = "" if met else ", which is vacuous, as there is no such allocation"
    return f"In this instance, every allocation that is {in_words(assumed)} is {in_words(concluded)}{remark}."
