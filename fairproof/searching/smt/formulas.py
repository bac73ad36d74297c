"""Requirements as formulas over unknown values. Products stay in factors, so that they can be cut."""

from collections.abc import Callable, Iterable
from itertools import product

from fairproof.model import properties
from fairproof.model.allocations import Allocation, Bundle, subsets
from fairproof.model.instance import Instance
from fairproof.model.logic import Connective, Every, Truth, every, negate, some
from fairproof.model.numbers import Number, inverse
from fairproof.model.requirements import Requirement
from fairproof.model.terms import Products, product_at_least

NASH = ("mnw", "mnw+")

_LINEAR: dict[str, Callable[[Instance, Allocation, Number], Truth]] = {
    "complete": lambda v, A, _: properties.complete(v, A),
    "po": lambda v, A, _: properties.po(v, A),
    "ef": properties.ef,
    "ef1": properties.ef1,
    "efx": properties.efx,
    "efx+": properties.efx_plus,
    "prop": properties.prop,
    "prop1": properties.prop1,
    "separated": properties.separated,
    "mms": properties.mms,
    "pmms": properties.pmms,
    "gmms": properties.gmms,
}


def holders(A: Allocation) -> Bundle:
    """The agents who get something."""
    return frozenset(i for i, bundle in enumerate(A) if bundle)


def denied(truth: Truth) -> Truth:
    """The negation. Unlike `negate`, it does not multiply products out."""
    if isinstance(truth, Products):
        factors = [inverse(factor) for factor in truth.factors]
        return product_at_least(truth.old, factors, truth.new, strictly=not truth.strict)
    if isinstance(truth, Connective):
        return (some if isinstance(truth, Every) else every)(map(denied, truth.parts))
    return negate(truth)


def meets(v: Instance, A: Allocation, requirements: Iterable[Requirement]) -> Truth:
    """A has all of the requirements, none of which is about Nash welfare."""
    return every(_LINEAR[name](v, A, factor) for name, factor in requirements)


def outdoes(v: Instance, Y: Allocation, A: Allocation, requirement: Requirement) -> Truth:
    """Y shows that A is not mnw, or not mnw+, with the factor. If A is not, any mnw+ optimum shows it."""
    new, old = v.own_values(Y), v.own_values(A)

    def larger(gainers: Bundle, keepers: Bundle) -> Truth:
        if not requirement.factor or not gainers <= holders(Y):
            return False
        # An agent on both sides faces herself, as the cuts compare factor with factor.
        both = sorted(gainers & keepers)
        left, right = ([*both, *sorted(side.difference(both))] for side in (gainers, keepers))
        factors = [inverse(requirement.factor)] * len(left)
        return product_at_least([new[i] for i in left], factors, [old[i] for i in right], strictly=True)

    if requirement.name == "mnw":
        return larger(frozenset(v.agents), frozenset(v.agents))
    ways = []
    for gainers, keepers in product(subsets(holders(Y)), subsets(holders(A))):
        if gainers and len(gainers) - len(keepers) in (0, 1):
            only_keepers = [old[i] <= 0 for i in v.agents if i not in keepers]
            more = len(gainers) > len(keepers)
            better = every(new[i] > 0 for i in sorted(gainers)) if more else larger(gainers, keepers)
            ways.append(every([*only_keepers, better]))
    return some(ways)


def fails(v: Instance, A: Allocation, requirements: Iterable[Requirement], X: Allocation | None) -> Truth:
    """A lacks one of the requirements. X is an mnw+ optimum, needed only if Nash welfare is among them."""

    def lacks(requirement: Requirement) -> Truth:
        if X is not None and requirement.name in NASH:
            return outdoes(v, X, A, requirement)
        return negate(meets(v, A, [requirement]))

    return some(map(lacks, requirements))
