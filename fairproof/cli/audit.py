"""`fairproof audit`."""

from pathlib import Path
from typing import Annotated

import typer

from fairproof.cli.common import (
    DefineOption,
    JsonOption,
    JunitOption,
    SeedOption,
    SmtOutOption,
    SolverOption,
    print_json,
    require_file_name,
)
from fairproof.cli.inputs import ChoresOption, WeightsOption
from fairproof.cli.long_runs import save_result
from fairproof.model.atomic import write_atomically
from fairproof.model.classes import CLASSES


def _domain(name: str, words: str, metavar: str | None = None) -> object:
    return typer.Option(name, metavar=metavar, help=words, rich_help_panel="The program's domain")


def audit(
    context: typer.Context,
    require: Annotated[
        str, typer.Option(metavar="LIST", help="What the program promises, such as complete,ef1,efx:1/2.")
    ],
    python: Annotated[
        str | None,
        typer.Option(
            metavar="MODULE:FUNCTION", help="A function of a list of rows of values. MODULE may be FILE.py."
        ),
    ] = None,
    command: Annotated[
        str | None,
        typer.Option(
            metavar="CMD", help='A shell command that reads {"valuations": [...]} and prints an allocation.'
        ),
    ] = None,
    agents: Annotated[
        str | None, typer.Option(metavar="N", help="Exactly N agents, or a range. Default: 2-4.")
    ] = None,
    goods: Annotated[
        str | None,
        typer.Option(metavar="M", help="Exactly M goods, or a range. Default: 1-7; with --class, 1-5."),
    ] = None,
    valuations: Annotated[
        str | None, _domain("--class", f"Pass value oracles or tables: {', '.join(CLASSES)}.", "C")
    ] = None,
    identical: Annotated[bool, _domain("--identical", "All agents have the same valuation.")] = False,
    positive: Annotated[bool, _domain("--positive", "No value is 0.")] = False,
    values: Annotated[str | None, _domain("--values", "Only these values, as in 0,1,2.", "LIST")] = None,
    where: Annotated[
        str | None, _domain("--where", "Only instances for which this returns true.", "FILE.py:FUNCTION")
    ] = None,
    chores: ChoresOption = False,
    weights: WeightsOption = None,
    prove: Annotated[
        bool, typer.Option("--prove", help="Prove it for all real values. Needs --python and a single size.")
    ] = False,
    floats: Annotated[bool, typer.Option("--floats", help="Try floats as well as integers.")] = False,
    instance: Annotated[
        str | None, typer.Option(metavar="FILE", help="Run the program on this instance only.")
    ] = None,
    examples: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Stop after N instances of each random stage."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Where the result and failures go. Without it, failures go to fairproof-out."
        ),
    ] = None,
    junit: JunitOption = None,
    define: DefineOption = None,
    as_json: JsonOption = False,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Default: 10, or 60 with --prove."),
    ] = None,
    call_timeout: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", help="The limit of one call. Default: 1 to 4, by the program's speed."
        ),
    ] = None,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, help="Run N copies of the program at once.")] = 1,
    seed: SeedOption = 0,
    solver: SolverOption = "z3",
    smt_out: SmtOutOption = None,
) -> int:
    """Test whether a program keeps its promise.

    It runs on tiny instances, stored hard ones, random ones, values from a function's symbolic paths, then
    ones that climb to the worst factor. Each kind of violation, crash, timeout or invalid output is shrunk,
    replayed and saved. This is testing, not proof.

    With --prove, a function is run on unknown values along every path, and exit 0 means a proof.
    """
    from fairproof.auditing import audits
    from fairproof.reports.audits import audit_report

    require_file_name("--junit", junit)
    result = audits.audit(
        python,
        require,
        command=command,
        agents=agents,
        goods=goods,
        valuations=valuations,
        identical=identical,
        positive=positive,
        values=values,
        where=where,
        chores=chores,
        weights=weights,
        floats=floats,
        instance=instance,
        examples=examples,
        out=out or Path("fairproof-out"),
        timeout=timeout,
        call_timeout=call_timeout,
        seed=seed,
        jobs=jobs,
        prove=prove,
        solver=solver,
        smt_out=smt_out,
    )
    save_result(context, out, result.to_json())
    if junit:
        from fairproof.reports.junit import audit_xml

        write_atomically(junit, audit_xml(result))
    if as_json:
        print_json(result.to_json())
    else:
        print(audit_report(result))
    return result.verdict.exit_code
