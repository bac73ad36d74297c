"""`fairproof search`."""

from pathlib import Path
from typing import Annotated

import typer

from fairproof.cli import inputs
from fairproof.cli.common import (
    DefineOption,
    JobsOption,
    JsonOption,
    SeedOption,
    SmtOutOption,
    SolverOption,
    TimeoutOption,
    print_json,
    refuse_to_overwrite,
    save_certificate,
    warn,
)
from fairproof.cli.long_runs import SchedulerOption, file_stem, resumable, save_result
from fairproof.model.classes import CLASSES
from fairproof.model.verdicts import InputError
from fairproof.properties.base import REGISTRY


def _restriction(name: str, words: str, metavar: str | None = None) -> object:
    return typer.Option(name, metavar=metavar, help=words, rich_help_panel="Restrictions")


def _means_folder(out: Path) -> bool:
    """An existing folder, or a new name without a suffix."""
    return out.is_dir() or not (out.suffix or out.exists() or str(out) == "-")


def search(
    context: typer.Context,
    exists: Annotated[
        str | None,
        typer.Option(metavar="LIST", help=f"Some allocation has all of these. Names: {', '.join(REGISTRY)}."),
    ] = None,
    assume: Annotated[str | None, typer.Option(metavar="LIST", help="Every allocation with these...")] = None,
    conclude: Annotated[
        str | None,
        typer.Option(
            metavar="LIST", help="...has these too. NAME:best finds the best factor, here or in --exists."
        ),
    ] = None,
    agents: Annotated[
        str | None, typer.Option(metavar="N", help="The number of agents, or a range: 2-3.")
    ] = None,
    goods: Annotated[
        str | None, typer.Option(metavar="M", help="The number of goods, or a range: 3-6.")
    ] = None,
    instance: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Decide it for this instance alone; - is standard input."),
    ] = None,
    valuations: Annotated[
        str | None, typer.Option("--class", metavar="C", help=f"{', '.join(CLASSES)}. Default: additive.")
    ] = None,
    identical: Annotated[bool, _restriction("--identical", "All agents have the same valuation.")] = False,
    values: Annotated[str | None, _restriction("--values", "Only these values, as in 0,1,2.", "LIST")] = None,
    positive: Annotated[bool, _restriction("--positive", "No good is worthless.")] = False,
    template: Annotated[
        str | None, _restriction("--template", "A letter for each good; like letters are like goods.", "AABC")
    ] = None,
    shift: Annotated[
        str | None,
        _restriction("--shift", "Each agent values B as the one before values A, and so on.", "ABC"),
    ] = None,
    chores: inputs.ChoresOption = False,
    weights: inputs.WeightsOption = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="auto, or only smt, sat or local.")] = "auto",
    keep_goods: Annotated[
        bool, typer.Option("--keep-goods", help="Do not look for a counterexample with fewer goods.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE|DIR",
            help="For the certificate of a witness or a proof, or a LaTeX table if it ends in .tex. A folder"
            " also gets the result, a journal, and a proof as DIMACS and DRAT.",
        ),
    ] = None,
    solver: SolverOption = "z3",
    smt_out: SmtOutOption = None,
    timeout: TimeoutOption = 60,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    seed: SeedOption = 0,
    define: DefineOption = None,
    as_json: JsonOption = False,
    transpose: inputs.TransposeOption = None,
    decimal: inputs.DecimalOption = None,
    names: inputs.NamesOption = None,
    columns: inputs.ColumnsOption = None,
    encoding: inputs.EncodingOption = None,
    sheet: inputs.SheetOption = None,
    ignore_constraints: inputs.IgnoreConstraintsOption = False,
) -> int:
    """Find a counterexample, or prove that there is none.

    The conjecture is judged for all real valuations of one size, or for one instance.
    """
    from fairproof.files.writing import instance_json
    from fairproof.model.atomic import write_atomically
    from fairproof.reports.searches import search_latex, search_report
    from fairproof.searching import searches
    from fairproof.symbolic.options import solver_options, solving_with
    from fairproof.tasks.pool import all_cores

    folder = out if out and _means_folder(out) else None
    as_table = bool(out and not folder and out.suffix.lower() == ".tex")
    refuse_to_overwrite(None if folder else out, instance)
    if out and not folder and out.suffix.lower() == ".html":
        warn(f"{out} will hold JSON; for a page, give --out a folder and run fairproof report on it")
    v = None
    if instance is not None:
        v = inputs.instance_at(instance, context)
    elif ignore_constraints or any(
        x is not None for x in (transpose, decimal, names, columns, encoding, sheet)
    ):
        raise InputError("the options for reading files need --instance FILE")
    with solving_with(solver_options(solver, smt_out)), resumable(context, folder, scheduler) as verdicts:
        result = searches.search(
            exists,
            assume=assume,
            conclude=conclude,
            agents=agents,
            goods=goods,
            instance=v,
            valuations=valuations,
            identical=identical,
            values=values,
            positive=positive,
            template=template,
            shift=shift,
            chores=chores,
            weights=weights,
            method=method,
            fewer_goods=not keep_goods,
            proof=out is not None and not as_table,
            timeout=timeout,
            jobs=jobs or all_cores(),
            seed=seed,
        )
        verdicts.append(result.verdict)
    about = v and instance_json(v)
    save_result(context, folder, result.to_json(), about)
    if folder:
        stem = file_stem(context, about)
        out = folder / f"{stem}.json" if result.certificate or result.proof else None
        for ending, text in result.dimacs.items():
            write_atomically(folder / f"{stem}-{ending}", text)
    if as_json:
        print_json(result.to_json())
    else:
        print(search_report(result))
    if out and result.certificate and result.instance and as_table:
        write_atomically(out, search_latex(result, result.instance).rstrip("\n") + "\n")
        warn(f"wrote the table to {out}")
    else:
        witness = result.instance and result.certificate
        save_certificate(out, witness or result.proof, "there is no witness" + " or proof" * (not as_table))
        if out and witness and result.proof:  # the two ends of NAME:best
            save_certificate(out.with_name(f"{out.stem}-proof{out.suffix}"), result.proof, "")
    return result.verdict.exit_code
