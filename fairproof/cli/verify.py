"""`fairproof verify` and `fairproof statements`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from fairproof.cli.common import (
    DefineOption,
    JobsOption,
    JsonOption,
    JunitOption,
    SeedOption,
    SmtOutOption,
    SolverOption,
    TimeoutOption,
    VerboseOption,
    print_json,
    require_file_name,
    warn,
)
from fairproof.cli.long_runs import SchedulerOption, resumable, save_result
from fairproof.model.atomic import write_atomically
from fairproof.model.verdicts import InputError


def verify(
    context: typer.Context,
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="Default: every statement.")
    ] = None,
    agents: Annotated[
        str | None,
        typer.Option(
            metavar="N|all", help="The number of agents. Here and below, all asks for an inductive sketch."
        ),
    ] = None,
    goods: Annotated[str | None, typer.Option(metavar="M|all", help="The number of goods.")] = None,
    alpha: Annotated[str | None, typer.Option(metavar="A|all", help="Exact: 3/5, 0.6 or phi-1.")] = None,
    engine: Annotated[
        str | None, typer.Option(metavar="NAME", help="grid, sample, symbolic, inductive or coq.")
    ] = None,
    thorough: Annotated[
        bool,
        typer.Option(
            "--thorough",
            help="Prove each at three values of α, and the paper's for three agents. Takes minutes.",
        ),
    ] = False,
    as_printed: Annotated[bool, typer.Option("--as-printed", help="Run the paper's own forms.")] = False,
    beta: Annotated[
        str | None, typer.Option(metavar="B", help="For tightness: the ratio to get below.")
    ] = None,
    values: Annotated[str, typer.Option(metavar="LIST", help="The values that grid draws from.")] = "0,1,2",
    examples: Annotated[
        int,
        typer.Option(
            metavar="N", min=1, help="How many instances sample draws, and the least number of seeded runs."
        ),
    ] = 100,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Where results, proofs and the journal go. Without it, counterexamples go to fairproof-out.",
        ),
    ] = None,
    junit: JunitOption = None,
    solver: SolverOption = "z3",
    smt_out: SmtOutOption = None,
    timeout: TimeoutOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    seed: SeedOption = 0,
    define: DefineOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> int:
    """Judge the paper's statements: by default a proof at a small size, and seeded runs far beyond it."""
    from fairproof.reports.statements import result_text, verification_text, witness_latex
    from fairproof.reports.text import terminal_width
    from fairproof.tasks.pool import all_cores
    from fairproof.verifying import verification
    from fairproof.verifying.results import Result

    def show(result: Result) -> None:
        print(result_text(result, terminal_width()), end="\n\n", flush=True)

    require_file_name("--junit", junit)
    if engine == "coq" and sys.stderr.isatty():
        print("Asking Coq. The first run compiles the proofs, which can take minutes.", file=sys.stderr)
    with resumable(context, out, scheduler) as verdicts:
        outcome = verification.verify(
            ids or (),
            agents=agents,
            goods=goods,
            alpha=alpha,
            engine=engine,
            thorough=thorough,
            as_printed=as_printed,
            beta=beta,
            values=values.split(","),
            examples=examples,
            seed=seed,
            timeout=timeout,
            jobs=jobs or all_cores(),
            out=out or "fairproof-out",
            proofs=out is not None,
            solver=solver,
            smt_out=smt_out,
            on_result=show if verbose and not as_json else None,
        )
        verdicts += [result.verdict for result in outcome.results]
    save_result(context, out, outcome.to_json())
    for result in outcome.results:
        if result.statement.is_users and result.saved and result.witness:
            try:
                table = witness_latex(result, result.witness)
            except InputError as error:  # too many bundles
                warn(f"no table of the counterexample was written ({error})")
            else:
                write_atomically(path := result.saved.with_suffix(".tex"), table)
                warn(f"wrote the counterexample as a LaTeX table to {path}")
        if result.statement.is_users and result and out:
            for earlier in sorted(out.glob(f"{result.id}-yours-*.json")):
                warn(f"{earlier} is from a run that refuted {result.id}; if that is mended, delete it")
    if junit:
        from fairproof.reports.junit import verification_xml

        write_atomically(junit, verification_xml(outcome))
    if as_json:
        print_json(outcome.to_json())
    else:
        print(verification_text(outcome, terminal_width(), verbose=verbose))
    return outcome.verdict.exit_code


def statements(define: DefineOption = None, as_json: JsonOption = False) -> int:
    """List the paper's statements by id."""
    from fairproof.reports.statements import statements_text
    from fairproof.reports.text import terminal_width
    from fairproof.verifying.verification import list_statements

    if as_json:
        print_json(list_statements())
    else:
        print(statements_text(list_statements(), terminal_width()))
    return 0
