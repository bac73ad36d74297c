"""Verification suite for the fair division of indivisible goods."""

from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING

from fairproof.model.installation import require_our_checkers as _require_our_checkers
from fairproof.model.judged import Judged as _Judged

if TYPE_CHECKING:
    from collections.abc import Callable

    from fairproof.auditing.audits import Audit as Audit
    from fairproof.auditing.audits import audit as audit
    from fairproof.certifying.allocating import Allocated as Allocated
    from fairproof.certifying.allocating import allocate as allocate
    from fairproof.certifying.batch_results import Batch as Batch
    from fairproof.certifying.batches import certify_batch as certify_batch
    from fairproof.certifying.certification import Certification as Certification
    from fairproof.certifying.certification import certify as certify
    from fairproof.certifying.classifying import Membership as Membership
    from fairproof.certifying.classifying import check_class as check_class
    from fairproof.certifying.sharing import maximin_share as maximin_share
    from fairproof.files.reading import read_allocation as read_allocation
    from fairproof.files.reading import read_instance as read_instance
    from fairproof.model.instance import Instance as Instance
    from fairproof.model.numbers import PHI_MINUS_1 as PHI_MINUS_1
    from fairproof.model.user_values import every as every
    from fairproof.model.user_values import some as some
    from fairproof.model.valuations import Oracle as Oracle
    from fairproof.model.verdicts import Fault as Fault
    from fairproof.model.verdicts import InputError as InputError
    from fairproof.model.verdicts import Verdict as Verdict
    from fairproof.optima.shares import Share as Share
    from fairproof.properties.users import fairness as fairness
    from fairproof.properties.values import greatest as greatest
    from fairproof.properties.values import least as least
    from fairproof.reports.pages import report as report
    from fairproof.searching.frontier.points import Frontier as Frontier
    from fairproof.searching.frontier.points import frontier as frontier
    from fairproof.searching.results import Search as Search
    from fairproof.searching.searches import search as search
    from fairproof.statements.users import lemma as lemma
    from fairproof.statements.users import satisfies as satisfies
    from fairproof.tasks.running import long_run as long_run
    from fairproof.verifying.results import Verification as Verification
    from fairproof.verifying.verification import list_statements as list_statements
    from fairproof.verifying.verification import verify as verify

# Each name is imported on first use, so that no command waits for another's libraries.
_MODULES = {
    "Allocated": "certifying.allocating",
    "Audit": "auditing.audits",
    "Batch": "certifying.batch_results",
    "Certification": "certifying.certification",
    "Fault": "model.verdicts",
    "Frontier": "searching.frontier.points",
    "InputError": "model.verdicts",
    "Instance": "model.instance",
    "Membership": "certifying.classifying",
    "Oracle": "model.valuations",
    "PHI_MINUS_1": "model.numbers",
    "Search": "searching.results",
    "Share": "optima.shares",
    "Verdict": "model.verdicts",
    "Verification": "verifying.results",
    "allocate": "certifying.allocating",
    "audit": "auditing.audits",
    "certify": "certifying.certification",
    "certify_batch": "certifying.batches",
    "check_class": "certifying.classifying",
    "every": "model.user_values",
    "fairness": "properties.users",
    "frontier": "searching.frontier.points",
    "greatest": "properties.values",
    "least": "properties.values",
    "lemma": "statements.users",
    "list_statements": "verifying.verification",
    "long_run": "tasks.running",
    "maximin_share": "certifying.sharing",
    "read_allocation": "files.reading",
    "read_instance": "files.reading",
    "report": "reports.pages",
    "satisfies": "statements.users",
    "search": "searching.searches",
    "some": "model.user_values",
    "verify": "verifying.verification",
}
__all__ = list(_MODULES)


def _html(result: _Judged) -> str:
    from fairproof.reports.pages import fragment

    return fragment(result)


def _text(result: _Judged) -> str:
    """What the command would print."""
    from fairproof.reports import (
        allocations,
        audits,
        batches,
        certifications,
        frontiers,
        searches,
        statements,
        text,
    )

    reports: dict[str, Callable[..., str]] = {
        "Allocated": allocations.allocation_report,
        "Audit": audits.audit_report,
        "Batch": batches.batch_report,
        "Certification": certifications.certification_report,
        "Frontier": frontiers.frontier_text,
        "Search": searches.search_report,
        "Verification": lambda result: statements.verification_text(result, text.terminal_width()),
    }
    return reports.get(type(result).__name__, repr)(result)


# Here, as no result's own layer may import `reports`.
_Judged._repr_html_ = _html
_Judged.__str__ = _text  # type: ignore[method-assign, assignment]


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    _require_our_checkers()
    found = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    if isinstance(found, FunctionType):  # its messages then name keywords, and not flags
        found = import_module(f"{__name__}.files.keywords").naming_keywords(found)
    globals()[name] = found
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *_MODULES})
