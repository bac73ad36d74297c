"""Symbolic execution as a source of test instances. It claims nothing, so an obstacle goes unreported."""

import tempfile
from contextlib import suppress
from dataclasses import replace

from fairproof.auditing.cases import LARGEST_VALUE
from fairproof.auditing.domains import Domain
from fairproof.auditing.plans import Plan
from fairproof.auditing.programs import Rows
from fairproof.auditing.proving.proofs import advance, explorer_for, request_for
from fairproof.auditing.trials import Trials
from fairproof.model.deadline import Deadline, OutOfTime

_MOST_UNKNOWNS = 32
_MOST_EXITS = 2  # from the fragment; each costs a restart
_PATH_SECONDS = 0.5
_SHARE_OF_A_SIZE = 0.5  # of the time that is left


def _attempt(trials: Trials, domain: Domain, rows: Rows) -> None:
    """Testing keeps to the numbers that the other stages use."""
    is_usual = domain.values or all(type(x) is int and x <= LARGEST_VALUE for row in rows for x in row)
    if is_usual and domain.admits(rows):
        trials.attempt(domain.received(rows), "paths")


def try_paths(trials: Trials, plan: Plan, job: int, deadline: Deadline) -> None:
    """Try values from the function's paths, above all those on which it seems to fail. Small sizes first."""
    domain, exits = plan.domain, 0
    sizes = [(n, m) for n, m in domain.smallest_first() if 0 < n * len(domain.columns(m)) <= _MOST_UNKNOWNS]
    with (
        tempfile.TemporaryDirectory() as folder,
        explorer_for(plan, fork=True) as explorer,
        suppress(OutOfTime),
    ):
        for k, size in enumerate(sizes):
            part = replace(plan, domain=domain.of_size(*size), call_timeout=_PATH_SECONDS)
            request = request_for(part, job, deadline, f"{folder}/{k}.json")._replace(testing=True)
            end = deadline.within(deadline.remaining * (_SHARE_OF_A_SIZE if size != sizes[-1] else 1))
            is_last = False
            while not (is_last or end.passed):
                report, is_last = advance(explorer, request)
                suspects = [] if report.suspect is None else [report.suspect]
                for rows in (*suspects, *(rows for rows, _ in report.samples)):
                    _attempt(trials, domain, rows)
                    deadline.check()
                exits += is_last and not report.finished
            if exits == _MOST_EXITS or deadline.passed:
                return
