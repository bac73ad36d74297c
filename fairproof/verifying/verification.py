"""`verify`: judge statements with an engine."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from fairproof.files.writing import Json, format_field
from fairproof.model.deadline import Deadline
from fairproof.model.numbers import abridged, parse_factor
from fairproof.model.verdicts import InputError, Verdict
from fairproof.statements.catalog import BY_ID
from fairproof.statements.statement import Family, Statement
from fairproof.statements.tightness import TIGHTNESS
from fairproof.symbolic.options import solver_options, solving_with
from fairproof.verifying.coq_coverage import has_coq_proof
from fairproof.verifying.coq_engine import coq_answers
from fairproof.verifying.jobs import Job, answers
from fairproof.verifying.questions import ENGINES, Asked, chosen_statements, grid_values
from fairproof.verifying.results import Result, Verification
from fairproof.verifying.saving import saved, with_solver_free_proof
from fairproof.verifying.tight_instances import verify_tight_instance


def verify(
    ids: str | Statement | Iterable[str | Statement] = (),
    *,
    agents: int | str | None = None,
    goods: int | str | None = None,
    alpha: object = None,
    engine: str | None = None,
    thorough: bool = False,
    as_printed: bool = False,
    beta: object = None,
    values: Iterable[object] = (0, 1, 2),
    examples: int = 100,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    proofs: bool = False,
    solver: str = "z3",
    smt_out: str | os.PathLike[str] | None = None,
    on_result: Callable[[Result], None] | None = None,
) -> Verification:
    """Judge the statements with these ids, or all of them. What is left open gets a quick default.

    Where no size is given, each statement is also tested far beyond its scope, in seeded runs.
    With `thorough`, each is proved for three agents at several α; `Result.proved` lists those scopes.
    With `beta`, `tightness` builds the paper's instance for α and β. `values` is the set that `grid` draws
    from; `examples` and `seed` are for `sample` and those runs. With `jobs`, so many processes do the work.
    With `solver="cvc5"` every query is decided twice, and `smt_out` is a folder for the queries.
    Counterexamples are saved in the folder `out`, and with `proofs` so are any solver-free proofs.
    With `engine="coq"`, Coq checks the theorems for any size; given no ids, all that have one.
    `on_result` sees each result as soon as those before it are known.

    >>> verify(["additive-bound"], agents=2, goods=3).verdict
    <Verdict.HOLDS: 'holds'>
    """
    if engine is not None and engine not in ENGINES:
        raise InputError(f"engine {abridged(engine)}: unknown; choose from {', '.join(ENGINES)}")
    if thorough and ((agents, goods, alpha, beta) != (None,) * 4 or engine not in (None, "symbolic")):
        raise InputError("thorough: it sets the sizes, α and the engine itself, so give none of them, nor β")
    deadline = Deadline.after(timeout)
    settings: dict[str, Any] = {"values": grid_values(values), "seed": seed, "examples": examples}
    options = solver_options(solver, smt_out)
    ids = [ids] if isinstance(ids, str | Statement) else list(ids)
    statements = chosen_statements(ids, as_printed)
    if beta is not None:
        if statements != [TIGHTNESS] or (agents, goods, engine) != (None, None, None):
            raise InputError("beta: it goes with the id tightness alone, and settles the size and the engine")
        factor = TIGHTNESS.quick_alpha if alpha is None else parse_factor(alpha, "alpha")
        result = verify_tight_instance(
            factor, parse_factor(beta, "beta"), deadline, Path(out) if out else None
        )
        if on_result:
            on_result(result)
        return Verification((result,))
    asked = Asked(agents, goods, alpha)
    skipped: tuple[str, ...] = ()
    if engine == "coq":
        skipped = () if ids else tuple(id for id, listed in BY_ID.items() if not has_coq_proof(listed))
        statements = [statement for statement in statements if statement.id not in skipped]
        found = coq_answers(statements, asked, seed, examples, 1 if jobs is None else jobs, deadline)
    else:
        queue = [Job(s, asked, asked.engine(engine), thorough=thorough, **settings) for s in statements]
        found = answers(queue, jobs, deadline)
    results = []
    with solving_with(options):
        for result in found:
            results.append(saved(result, out))
            if out is not None and proofs and result.engine == "symbolic":
                results[-1] = with_solver_free_proof(results[-1], Path(out), deadline)
            if on_result:
                on_result(results[-1])
    return Verification(tuple(results), skipped, thorough)


def list_statements() -> Json:
    """Every statement with its parts, premises and correction, as `fairproof statements --json` prints it."""
    statements = [
        {
            "id": s.id,
            "label": s.label,
            "title": s.title,
            "parts": dict(s.parts),
            "algorithms": [algorithm.number for algorithm in s.algorithms if algorithm.number],
            "valuations": s.valuations.description if isinstance(s.valuations, Family) else s.valuations,
            "start": s.start.value,
            "alpha_limit": str(s.alpha_limit),
            "rests_on": list(s.rests_on),
            "reading": s.reading,
            "correction": s.correction,
            "has_coq_proof": has_coq_proof(s),
        }
        for s in BY_ID.values()
    ]
    return {"format": format_field("statements"), "verdict": Verdict.HOLDS.value, "statements": statements}
