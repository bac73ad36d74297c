"""`fairproof certify`."""

import shlex
from typing import Annotated

import typer

from fairproof.cli import inputs
from fairproof.cli.common import (
    CertificateOption,
    DefineOption,
    JobsOption,
    JsonOption,
    SeedOption,
    TimeoutOption,
    print_json,
    refuse_to_overwrite,
    save_certificate,
)
from fairproof.model.verdicts import InputError
from fairproof.properties.base import REGISTRY


def _fit(instance: str, allocation: str, context: typer.Context) -> bool:
    try:
        inputs.allocation_at(allocation, inputs.instance_at(instance, context), context)
    except InputError:
        return False
    return True


def certify(
    context: typer.Context,
    instance: Annotated[
        str | None, typer.Argument(metavar="INSTANCE", help="JSON, CSV, TSV, xlsx, or - for standard input.")
    ] = None,
    allocation: Annotated[str | None, typer.Argument(metavar="ALLOCATION", help="Likewise.")] = None,
    batch: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="In place of the two files: JSON Lines or a table, with many of each."
        ),
    ] = None,
    group_by: Annotated[
        str | None,
        typer.Option(
            metavar="KEY", help="Sum up a batch for each value of this key or column, such as algorithm."
        ),
    ] = None,
    all_certificates: Annotated[
        bool,
        typer.Option("--all-certificates", help="Save a certificate for each entry of a batch in --out."),
    ] = False,
    require: Annotated[
        str | None, typer.Option(metavar="LIST", help=f"Such as ef1,efx:1/2. Names: {', '.join(REGISTRY)}.")
    ] = None,
    chores: inputs.ChoresOption = False,
    weights: inputs.WeightsOption = None,
    out: CertificateOption = None,
    timeout: TimeoutOption = 10,
    define: DefineOption = None,
    as_json: JsonOption = False,
    transpose: inputs.TransposeOption = None,
    one_based: inputs.OneBasedOption = None,
    decimal: inputs.DecimalOption = None,
    names: inputs.NamesOption = None,
    columns: inputs.ColumnsOption = None,
    layout: inputs.LayoutOption = None,
    encoding: inputs.EncodingOption = None,
    sheet: inputs.SheetOption = None,
    allocation_sheet: inputs.AllocationSheetOption = None,
    ignore_constraints: inputs.IgnoreConstraintsOption = False,
    jobs: JobsOption = None,
    seed: SeedOption = 0,
) -> int:
    """Judge how fair and efficient an allocation is.

    It gives the best factor of each property, with a witness and a certificate.
    Without --require it measures every property and exits 0. The time limit is for the hard properties (mnw,
    po and the shares). One process does the work, and nothing is random, whatever --jobs and --seed say.

    With --batch, --jobs processes share the entries, each entry has the time limit, --out names a folder, and
    --columns names the values, the allocation and perhaps the id. Each failure gets a line; for the worst
    factors alone, leave out --require, or ask for factor 0 (of goods), as in --require efx:0,mms:0.
    """
    if batch is not None:
        from fairproof.cli.certify_batch import run_batch

        return run_batch(batch, context)
    if group_by is not None or all_certificates:
        raise InputError(f"--{'all-certificates' if all_certificates else 'group-by'} needs --batch FILE")
    if instance is None or allocation is None:
        missing = "INSTANCE" if instance is None else "ALLOCATION"
        raise InputError(f"Missing argument '{missing}': give INSTANCE and ALLOCATION, or --batch FILE")
    from fairproof.certifying import certification
    from fairproof.reports.certifications import conclusion, measurement_line

    refuse_to_overwrite(out, instance, allocation)
    if instance == allocation == "-":
        raise InputError("only one of INSTANCE and ALLOCATION can come from standard input")
    try:
        v = inputs.instance_at(instance, context)
    except InputError:
        if "-" not in (instance, allocation) and _fit(allocation, instance, context):
            raise InputError(
                f"INSTANCE comes first: try `certify {shlex.join([allocation, instance])}`"
            ) from None
        raise
    A = inputs.allocation_at(allocation, v, context)
    show = None if as_json else lambda measured: print(measurement_line(measured), flush=True)
    result = certification.certify(v, A, require, timeout=timeout, on_result=show)
    save_certificate(out, result.certificate, "nothing was decided")
    if as_json:
        print_json(result.to_json())
    else:
        print(conclusion(result))
    return result.verdict.exit_code
