"""`fairproof certify --batch`."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import typer

from fairproof.certifying.batch_results import Batch, EntryResult
from fairproof.certifying.batches import batch_title, certify_batch
from fairproof.cli.common import print_json, warn
from fairproof.cli.inputs import stating_what_is_read
from fairproof.cli.long_runs import file_stem
from fairproof.files.shapes import counted
from fairproof.files.writing import write_json
from fairproof.model.verdicts import InputError
from fairproof.reports.batches import FailureLines, entries_text, summary_text
from fairproof.reports.progress import show_progress
from fairproof.tasks.pool import all_cores
from fairproof.tasks.progress import reporting_progress

_PASSED_ON = (
    *("require", "chores", "weights", "timeout", "columns", "transpose", "one_based", "layout"),
    *("encoding", "sheet", "ignore_constraints", "group_by"),
)
_REFUSED = {
    "names": "each instance is JSON, which shows its own names",
    "decimal": "each instance is JSON, whose decimal mark is a point",
    "allocation_sheet": "each allocation stands in its instance's row; name their sheet with --sheet",
}


def _prepare(folder: Path) -> None:
    """Before any work is done."""
    is_file_name = folder.suffix.lower() in (".json", ".jsonl", ".csv", ".tsv", ".xlsx", ".html")
    if str(folder) == "-" or (not folder.is_dir() and (folder.exists() or is_file_name)):
        raise InputError(f"--out: with --batch it names a folder, not {folder}; for one file, use --json")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--out: {folder}: cannot write: {error.strerror}") from None


@dataclass
class _Saver:
    """The result for `report`, with certificates of each entry or of the first failures and worst factors."""

    folder: Path
    stem: str
    source: str
    of_each_entry: bool
    count: int = 0

    def _clear(self) -> None:
        """What the same command wrote earlier. It stays until there is something to replace it."""
        for stale in (self.folder / f"{self.stem}.result", *self.folder.glob(f"{self.stem}-entry-*.json")):
            stale.unlink(missing_ok=True)

    def save(self, result: EntryResult) -> None:
        if result.certificate:
            if not self.count:
                self._clear()
            notes = {"source": self.source} | result.whereabouts() | result.certificate.get("notes", {})
            write_json(
                self.folder / f"{self.stem}-entry-{result.number}.json", result.certificate | {"notes": notes}
            )
            self.count += 1

    def finish(self, batch: Batch) -> None:
        if self.of_each_entry:
            lacking = batch.counts.total() - self.count
            which = (
                f"none for {entries_text(lacking)}, where checkers confirmed nothing"
                if lacking
                else "one for each entry"
            )
        else:
            summaries = (x for part in (batch, *batch.groups.values()) for x in part.summaries.values())
            worst = [x.worst_entry for x in summaries if x.worst is not None and x.worst.witness]
            for result in {x.number: x for x in (*batch.failures, *worst) if x is not None}.values():
                self.save(result)
            which = (
                "of the first failures and of the worst factors; --all-certificates saves one for each entry"
            )
        if not self.count:
            self._clear()
        write_json(self.folder / f"{self.stem}.result", batch.to_json())
        warn(f"wrote the result to {self.folder}, with {counted(self.count, 'certificate')}: {which}")


def run_batch(source: str, context: typer.Context) -> int:
    given = context.params
    if given["instance"] is not None:
        raise InputError("--batch stands in place of INSTANCE and ALLOCATION; give one or the other")
    for name, reason in _REFUSED.items():
        if given[name] is not None:
            raise InputError(f"--{name.replace('_', '-')} does not go with --batch: {reason}")
    saver, failures = None, FailureLines(partial(print, flush=True))
    if given["out"]:
        _prepare(folder := Path(given["out"]))
        title = batch_title(source, given["columns"])
        saver = _Saver(folder, file_stem(context), title, given["all_certificates"])
    elif given["all_certificates"]:
        raise InputError("--all-certificates needs --out DIR")

    def on_result(result: EntryResult) -> None:
        if not given["as_json"]:
            failures.show(result)
        if saver and saver.of_each_entry:
            saver.save(result)

    with stating_what_is_read(), reporting_progress(partial(show_progress, unit="entries")):
        batch = certify_batch(
            source,
            jobs=given["jobs"] or all_cores(),
            on_result=on_result,
            keep_results=given["as_json"],
            certificates=bool(saver),
            **{name: given[name] for name in _PASSED_ON},
        )
    if given["as_json"]:
        print_json(batch.to_json())
    else:
        failures.flush()
        print(summary_text(batch.to_json()))
    if saver:
        saver.finish(batch)
    return batch.exit_code
