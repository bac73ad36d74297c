"""The command line: each command parses, calls a public function, prints, and returns its exit code.

A command imports what it calls inside its body, so that the process starts quickly.
"""

import io
import os
import sys
from collections.abc import Callable, Sequence

import typer

from fairproof.cli.allocate import allocate
from fairproof.cli.audit import audit
from fairproof.cli.certify import certify
from fairproof.cli.check import check
from fairproof.cli.common import guarded
from fairproof.cli.frontier import frontier
from fairproof.cli.search import search
from fairproof.cli.verify import statements, verify

COMMANDS: tuple[Callable[..., int], ...] = (
    verify,
    statements,
    allocate,
    certify,
    audit,
    search,
    frontier,
    check,
)

app = typer.Typer(
    help="Verify results on the fair division of indivisible goods, and certify allocations.",
    epilog="Exit codes: 0 holds, 1 refuted, 2 bad usage or input, 3 undecided, 4 a fault of fairproof's.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in COMMANDS:
    app.command()(guarded(command))


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit with its code."""
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # our parallelism is by processes; threads only contend
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every terminal's encoding has α, or a user's names
        sys.stdout.reconfigure(errors="backslashreplace")
    app(arguments, prog_name="fairproof")
