"""Refuting clauses over linear comparisons, with Farkas lemmas and hinted steps (LRAT) to show for it."""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from tempfile import TemporaryFile
from typing import NamedTuple, TypeAlias

import numpy as np

from checkers.interface import MAX_BYTES, Circuit
from fairproof.files.certificates import TooLargeToCheck
from fairproof.model.deadline import Deadline
from fairproof.model.verdicts import Fault
from fairproof.symbolic.cnf import Cnf
from fairproof.symbolic.linear_theory import LinearTheory
from fairproof.symbolic.options import NoAnswer
from fairproof.symbolic.simplex import feasibility
from fairproof.symbolic.solver import off_the_main_thread

Justified: TypeAlias = list[list[int]]
"""A clause, and its multipliers or hints."""

_CONFLICTS_AT_ONCE = 2000  # CaDiCaL cannot be interrupted
_LONGEST_TRACE = 4 * MAX_BYTES  # what the empty clause needs of a longer one would not fit a certificate
_TRACES = "1.9.dev24"  # the newest python-sat whose private tracing function is known to work


class Refutation(NamedTuple):
    lemmas: list[Justified]
    steps: list[Justified]


def _lemmas_that_suffice(
    circuit: Circuit, rankings: Iterable[tuple[int, int]], deadline: Deadline
) -> list[Sequence[int]] | None:
    cnf = Cnf()
    cnf.variables = circuit.variables
    for clause in circuit.clauses:
        deadline.check()
        cnf.require(*clause)
    given, used = len(cnf.clauses), {abs(x) for clause in circuit.clauses for x in clause}
    forms = {x: form for x, form in circuit.forms.items() if x in used}
    values = LinearTheory(cnf, forms, deadline, ties=circuit.ties, rankings=rankings).solve(deadline)
    return cnf.clauses[given:] if values is None else None


def _trace(clauses: Iterable[Sequence[int]], deadline: Deadline) -> dict[int, bytes]:
    """The lines of CaDiCaL's proof, by their numbers."""
    import pysat
    from pysat.solvers import Cadical195

    # PySAT's public `with_proof` starts the trace before an option can be set, so that it has no hints, and
    # `get_proof` cannot read one that has. So this does what `with_proof` does, after the options.
    solver = Cadical195()
    solver.configure({"lrat": 1, "binary": 0})
    trace = TemporaryFile()  # noqa: SIM115 (the solver closes it, and may outlive a Ctrl-C)
    try:
        from pysolvers import cadical195_tracepr

        solver.prfp = cadical195_tracepr(solver.cadical, trace)
    except (ImportError, AttributeError, TypeError) as error:
        trace.close()
        raise NoAnswer(
            f"python-sat {pysat.__version__} cannot trace CaDiCaL's proof (version {_TRACES} can)"
        ) from error
    solver.prfile = trace  # only now, as a solver with a file and no trace crashes when it is deleted
    solver.append_formula(clauses)
    with open(os.dup(trace.fileno()), "rb") as file:
        satisfiable = None
        while satisfiable is None:
            deadline.check()
            if os.fstat(file.fileno()).st_size > _LONGEST_TRACE:
                raise TooLargeToCheck
            solver.conf_budget(_CONFLICTS_AT_ONCE)
            satisfiable = off_the_main_thread(solver.solve_limited).result()
        solver.delete()  # which flushes the trace
        if satisfiable:
            raise Fault("CaDiCaL found a solution of clauses that it had refuted")
        file.seek(0)
        lines = (line.partition(b" ") for line in file)
        return {int(number): rest for number, _, rest in lines if not rest.startswith(b"d")}


def _needed(lines: Mapping[int, bytes], deadline: Deadline) -> dict[int, Justified]:
    """The steps that lead to the empty clause, in order."""
    waiting, steps = [min(k for k, line in lines.items() if line.startswith(b"0"))], {}
    while waiting:
        if (k := waiting.pop()) in lines and k not in steps:
            deadline.check()
            numbers = [*map(int, lines[k].split())]
            steps[k] = [numbers[: (end := numbers.index(0))], numbers[end + 1 : -1]]
            waiting += steps[k][1]
    return dict(sorted(steps.items()))


def _with_multipliers(circuit: Circuit, lemma: Sequence[int], deadline: Deadline) -> Justified:
    """A literal that is not needed is dropped, which spoils no hint."""
    deadline.check()
    clause = [*dict.fromkeys(lemma)]
    denied = [{x: -c if literal > 0 else c for x, c in circuit.forms[abs(literal)]} for literal in clause]
    unknowns = sorted({x for row in denied for x in row})
    rows = np.array([[row.get(x, 0) for x in unknowns] for row in denied])
    multipliers = feasibility(rows, np.array([x > 0 or not circuit.ties for x in clause])).multipliers
    if multipliers is None:
        raise Fault("a clause of the linear theory is no Farkas lemma")
    return [[clause[r] for r in multipliers], [*map(int, multipliers.values())]]


def refutation(
    circuit: Circuit, rankings: Iterable[tuple[int, int]], deadline: Deadline
) -> Refutation | None:
    """None if some values meet the clauses. `rankings` are hints, as for `LinearTheory`."""
    if () in circuit.clauses:
        return Refutation([], [[[], [circuit.clauses.index(())]]])
    if (lemmas := _lemmas_that_suffice(circuit, rankings, deadline)) is None:
        return None
    lines = _trace([*circuit.clauses, *lemmas], deadline)
    steps = _needed(lines, deadline)
    cited = {k for _, hints in steps.values() for k in hints}
    # CaDiCaL derives clauses while it still reads, so those that it was given have the numbers left over.
    left_over = (k for k in count(1) if k not in lines)
    given = [next(left_over) for _ in circuit.clauses]
    used = {k: lemma for lemma, k in zip(lemmas, left_over, strict=False) if k in cited}
    number = {k: position for position, k in enumerate([*given, *used, *steps])}
    return Refutation(
        [_with_multipliers(circuit, lemma, deadline) for lemma in used.values()],
        [[clause, [number[k] for k in hints]] for clause, hints in steps.values()],
    )
