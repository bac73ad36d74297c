"""`fairproof certify --batch`."""

from pathlib import Path

import typer

from fairproof.certifying.batch_results import INVALID, Batch, EntryResult
from fairproof.certifying.batches import certify_batch
from fairproof.cli.common import print_json, warn
from fairproof.cli.inputs import stating_what_is_read
from fairproof.cli.long_runs import file_stem
from fairproof.files.shapes import counted
from fairproof.files.writing import write_json
from fairproof.model.verdicts import InputError
from fairproof.reports.batches import failure_line, summary_text
from fairproof.tasks.pool import all_cores

_MOST_REPEATS = 3
_PASSED_ON = (
    *("require", "chores", "weights", "timeout", "columns", "transpose", "one_based", "layout"),
    *("encoding", "sheet", "ignore_constraints"),
)
_REFUSED = {
    "names": "each instance is JSON, which shows its own names",
    "decimal": "each instance is JSON, whose decimal mark is a point",
    "allocation_sheet": "each allocation stands in its instance's row; name their sheet with --sheet",
}


class _Failures:
    """Prints a line for each entry that does not hold. One mistake in the whole file gets a few lines."""

    def __init__(self) -> None:
        self._message, self._count, self._last = "", 0, ""

    def show(self, result: EntryResult) -> None:
        if not result.message or result.message != self._message:
            self.flush()
        self._message, self._count, self._last = result.message or "", self._count + 1, result.place
        if not result and self._count <= _MOST_REPEATS:
            print(failure_line(result.to_json()), flush=True)

    def flush(self) -> None:
        if (more := self._count - _MOST_REPEATS) > 0:
            print(f"{INVALID:<9} and {more:,} more for the same reason, up to {self._last}", flush=True)
        self._count = 0


def _prepare(folder: Path) -> None:
    """Before any work is done."""
    is_file_name = folder.suffix.lower() in (".json", ".jsonl", ".csv", ".tsv", ".xlsx", ".html")
    if str(folder) == "-" or (not folder.is_dir() and (folder.exists() or is_file_name)):
        raise InputError(f"--out: with --batch it names a folder, not {folder}; for one file, use --json")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--out: {folder}: cannot write: {error.strerror}") from None


def _save(batch: Batch, folder: Path, stem: str) -> None:
    """The result for `report`, and the certificates of the first failures and of each worst factor."""
    worst = [x.worst_entry for x in batch.summaries.values() if x.worst is not None and x.worst.witness]
    chosen = {x.number: x for x in (*batch.failures, *worst) if x is not None and x.certificate}
    paths = {folder / f"{stem}-entry-{number}.json": result for number, result in chosen.items()}
    for path, result in paths.items():
        write_json(path, result.certificate | {"notes": {"source": batch.source} | result.whereabouts()})
    write_json(folder / f"{stem}.result", batch.to_json())
    for stale in set(folder.glob(f"{stem}-entry-*.json")) - set(paths):  # the same command wrote it earlier
        stale.unlink()
    saved = counted(len(paths), "certificate")
    warn(f"wrote the result to {folder}, with {saved}: of the first failures and of the worst factors")


def run_batch(source: str, context: typer.Context) -> int:
    given = context.params
    if given["instance"] is not None:
        raise InputError("--batch stands in place of INSTANCE and ALLOCATION; give one or the other")
    for name, reason in _REFUSED.items():
        if given[name] is not None:
            raise InputError(f"--{name.replace('_', '-')} does not go with --batch: {reason}")
    if folder := given["out"] and Path(given["out"]):
        _prepare(folder)
    failures = _Failures()
    with stating_what_is_read():
        batch = certify_batch(
            source,
            jobs=given["jobs"] or all_cores(),
            on_result=None if given["as_json"] else failures.show,
            keep_results=given["as_json"],
            certificates=bool(folder),
            **{name: given[name] for name in _PASSED_ON},
        )
    if given["as_json"]:
        print_json(batch.to_json())
    else:
        failures.flush()
        print(summary_text(batch.to_json()))
    if folder:
        _save(batch, folder, file_stem(context))
    return batch.exit_code
