"""What the statements assume of their start. Only a counterexample has to meet these."""

from .. import properties
from ..failures import Violation, Violations
from .scene import Scene


def anything(s: Scene) -> Violations:
    yield from ()


def complete(s: Scene) -> Violations:
    return properties.complete(s.instance, s.start)


def maximum(s: Scene) -> Violations:
    """Complete, and a maximum in the paper's sense."""
    yield from complete(s)
    yield from s.certificate.near_optimal("mnw", s.start, 1)


def optimal(s: Scene) -> Violations:
    """Complete, and a maximum: in the paper's sense as printed, in the mnw+ sense as corrected."""
    yield from complete(s)
    yield from s.certificate.near_optimal("mnw" if s.printed else "mnw+", s.start, 1)


def approximate(s: Scene) -> Violations:
    """Complete, and as printed beta-MNW for some beta > 0; as corrected, of positive Nash welfare."""
    yield from complete(s)
    if s.instance.product(s.start) == 0 and not (s.printed and s.certificate.best_product == 0):
        yield Violation("the start's Nash welfare is 0")


def efx(s: Scene) -> Violations:
    return properties.efx(s.instance, s.start, s.alpha)


def efx_and_separated(s: Scene) -> Violations:
    if s.gamma > 1:
        yield Violation("gamma is above 1", gamma=s.gamma)
    yield from efx(s)
    yield from properties.separated(s.instance, s.start, s.gamma)
