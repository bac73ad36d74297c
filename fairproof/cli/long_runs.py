"""The journal, the saved result and the cluster, for the commands that can run long."""

import hashlib
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from fairproof.cli.common import warn
from fairproof.files.writing import Json, write_json
from fairproof.model.user_code import BadDefinition
from fairproof.model.verdicts import InputError, Verdict

SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run the tasks on this Dask cluster.")
]

_NOT_THE_QUESTION = {"timeout", "jobs", "scheduler", "as_json", "out", "plot", "junit", "verbose"}


def question_of(context: typer.Context) -> str:
    """The command as it was given, without the options that only say how to run it."""
    words = [context.command_path]
    for option in context.command.params:
        value = context.params.get(option.name or "")
        if option.name in _NOT_THE_QUESTION or value in (None, (), [], option.default):
            continue
        flag = option.opts[0] if value is not False else option.secondary_opts[0]
        values = [] if isinstance(value, bool) else value if isinstance(value, list | tuple) else [value]
        words.append(shlex.join([*([flag] if flag.startswith("-") else []), *map(str, values)]))
    return " ".join(words)


def file_stem(context: typer.Context, about: Json = None) -> str:
    """A name that only the same question `about` the same input shares."""
    digest = hashlib.sha256(repr((question_of(context), about)).encode()).hexdigest()
    return f"{context.command.name}-{digest[:10]}"


def save_result(context: typer.Context, folder: Path | None, document: Json, about: Json = None) -> None:
    """Leave the `--json` document for `report`. Under a name in .json, `check` would want a certificate."""
    if folder is not None:
        write_json(folder / f"{file_stem(context, about)}.result", document)


@contextmanager
def resumable(context: typer.Context, folder: Path | None, scheduler: str | None) -> Iterator[list[Verdict]]:
    """Journal the tasks in the folder. The command appends its verdict to the list that this yields."""
    from fairproof.tasks.running import long_run

    if folder and folder.exists() and not folder.is_dir():
        raise InputError(f"--out: {folder} is a file, and this needs a folder")
    if folder and not folder.exists() and folder.suffix.lower() in (".tex", ".html", ".json", ".xml"):
        warn(f"--out names a folder here, so {folder} will be one")
    verdicts: list[Verdict] = []
    with long_run(question_of(context), journal=folder, scheduler=scheduler) as run:
        try:
            yield verdicts
        except BadDefinition:
            run.close(decided=True)
            raise
        run.close(decided=Verdict.UNDECIDED not in verdicts)
