"""An assertion for your own test suite."""

from collections.abc import Iterable

from fairproof import Certification, Verdict, certify
from fairproof.reports.certifications import certification_report

__all__ = ["assert_allocation"]


def assert_allocation(
    instance: object,
    allocation: object,
    require: str | Iterable[str],
    *,
    chores: bool = False,
    weights: object = None,
    timeout: float | None = 10,
    ignore_constraints: bool = False,
) -> Certification:
    """Raise AssertionError, showing the witness, unless `checkers` confirms every required property.

    >>> assert_allocation([[1, 1, 1], [1, 1, 1]], [[0], [1, 2]], "complete,efx").verdict.value
    'holds'
    """
    __tracebackhide__ = True  # pytest then points at the caller
    result = certify(
        instance,
        allocation,
        require,
        chores=chores,
        weights=weights,
        timeout=timeout,
        ignore_constraints=ignore_constraints,
    )
    if result.verdict is not Verdict.HOLDS:
        raise AssertionError("\n" + certification_report(result))
    return result
