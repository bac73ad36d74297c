"""Verification suite for the fair division of indivisible goods."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fairproof.auditing.audits import Audit as Audit
    from fairproof.auditing.audits import audit as audit
    from fairproof.certifying.allocating import Allocated as Allocated
    from fairproof.certifying.allocating import allocate as allocate
    from fairproof.certifying.certification import Certification as Certification
    from fairproof.certifying.certification import certify as certify
    from fairproof.certifying.classifying import Membership as Membership
    from fairproof.certifying.classifying import check_class as check_class
    from fairproof.certifying.sharing import maximin_share as maximin_share
    from fairproof.engines.results import Verification as Verification
    from fairproof.engines.verification import list_statements as list_statements
    from fairproof.engines.verification import verify as verify
    from fairproof.files.reading import read_allocation as read_allocation
    from fairproof.files.reading import read_instance as read_instance
    from fairproof.model.instance import Instance as Instance
    from fairproof.model.numbers import PHI_MINUS_1 as PHI_MINUS_1
    from fairproof.model.valuations import Oracle as Oracle
    from fairproof.model.verdicts import Fault as Fault
    from fairproof.model.verdicts import InputError as InputError
    from fairproof.model.verdicts import Verdict as Verdict
    from fairproof.optima.shares import Share as Share
    from fairproof.searching.frontier.points import Frontier as Frontier
    from fairproof.searching.frontier.points import frontier as frontier
    from fairproof.searching.results import Search as Search
    from fairproof.searching.searches import search as search
    from fairproof.tasks.running import long_run as long_run

# Each name is imported on first use, so that no command waits for another's libraries.
_MODULES = {
    "Allocated": "certifying.allocating",
    "Audit": "auditing.audits",
    "audit": "auditing.audits",
    "Frontier": "searching.frontier.points",
    "frontier": "searching.frontier.points",
    "Search": "searching.results",
    "search": "searching.searches",
    "long_run": "tasks.running",
    "Certification": "certifying.certification",
    "certify": "certifying.certification",
    "Fault": "model.verdicts",
    "InputError": "model.verdicts",
    "Instance": "model.instance",
    "Membership": "certifying.classifying",
    "Oracle": "model.valuations",
    "PHI_MINUS_1": "model.numbers",
    "Share": "optima.shares",
    "Verdict": "model.verdicts",
    "Verification": "engines.results",
    "list_statements": "engines.verification",
    "verify": "engines.verification",
    "allocate": "certifying.allocating",
    "check_class": "certifying.classifying",
    "maximin_share": "certifying.sharing",
    "read_allocation": "files.reading",
    "read_instance": "files.reading",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_MODULES})
