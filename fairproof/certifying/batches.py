"""`certify --batch`: `certify` on each entry of a file, as a stream and on several processes."""

import logging
import os
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fairproof.certifying.batch_results import Batch, EntryResult, kind_of
from fairproof.certifying.certification import judge, requirements_for
from fairproof.files.batch_entries import EntryReader
from fairproof.files.batches import Entry, entries_in
from fairproof.files.decoding import STANDARD_INPUT
from fairproof.files.keywords import for_the_caller
from fairproof.files.notices import collected_notices
from fairproof.files.options import LAYOUTS, choice
from fairproof.files.scopes import scope_json
from fairproof.files.shapes import unexpected
from fairproof.files.weights import parse_weights
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.numbers import abridged
from fairproof.model.user_code import UserCode
from fairproof.model.verdicts import Fault, InputError
from fairproof.properties.base import Requirement
from fairproof.properties.requirements import entries_of, parse_requirements
from fairproof.tasks.pool import run_locally
from fairproof.tasks.progress import progress_reporter

_WINDOW_ENTRIES = 1024  # held at a time
_WINDOW_CHARACTERS = 2**22
_TASK_ENTRIES = 32  # if all properties are cheap
_SAMPLE_ENTRIES = 20  # that tell matrices from bundles
_MOST_NOTICES = 20

_log = logging.getLogger("fairproof")


@dataclass(frozen=True)
class _Certifier:
    code: UserCode  # first, so that a spawned worker loads it before the rest
    reader: EntryReader
    require: Sequence[str] | None
    timeout: float | None
    certificates: bool

    def __call__(self, entries: Sequence[tuple[int, Entry]]) -> list[EntryResult]:
        self.code.require_same_here()
        return [self._judged(number, entry) for number, entry in entries]

    def _judged(self, number: int, entry: Entry) -> EntryResult:
        label = group = None
        try:
            with collected_notices() as notices:
                fields = self.reader.fields(entry)
                label, group = self.reader.id_in(fields), self.reader.group_in(fields)
                v, A = self.reader.read(fields)
            asked = requirements_for(v, self.require)
            result = judge(v, A, asked, self.require is not None, Deadline.after(self.timeout))
        except InputError as error:
            return EntryResult(number, entry.place, label, message=str(error), group=group)
        except Fault as fault:
            raise Fault(f"{entry.place}: {fault}") from fault
        return EntryResult(
            number,
            entry.place,
            label,
            result.verdict.value,
            properties={
                k: replace(m, verdict_claims=(), factor_claims=()) for k, m in result.properties.items()
            },
            required=result.required,
            chores=v.chores,
            partial=sum(map(len, A)) < v.m,
            notices=tuple(notices),
            certificate=result.certificate if self.certificates else None,
            group=group,
            scope=scope_json(v),
        )


def _requirements(require: Sequence[str], chores: bool, weights: object) -> tuple[Requirement, ...]:
    """Refuse at once what would make every entry invalid. Entries may have chores without the flag."""
    listed = weights.split(",") if isinstance(weights, str) else weights
    weighted = isinstance(listed, list | tuple) and bool(parse_weights(weights, len(listed)))
    try:
        return parse_requirements(require, "require", chores=chores, weighted=weighted)
    except InputError:
        with suppress(InputError):
            return parse_requirements(require, "require", chores=True, weighted=weighted)
        raise


def _windows(entries: Iterator[Entry], tell: Callable[[str], None]) -> Iterator[list[tuple[int, Entry]]]:
    """Numbered entries, a bounded amount at a time. If the file breaks off, the rest is one invalid entry."""
    count = 0
    while True:
        window, size = list[tuple[int, Entry]](), 0
        with collected_notices() as notices:
            try:
                for entry in entries:
                    window.append((count := count + 1, entry))
                    if len(window) == _WINDOW_ENTRIES or (size := size + entry.size) > _WINDOW_CHARACTERS:
                        break
            except InputError as error:
                if not count:
                    raise
                window.append((count := count + 1, Entry("the rest of the file", error)))
        for message in notices:
            tell(message)
        if not count:
            raise InputError("it has no entries")
        if not window:
            return
        yield window


def _in_order(
    certifier: _Certifier, window: Sequence[tuple[int, Entry]], jobs: int | None, most: int
) -> Generator[EntryResult, None, None]:
    step = max(1, min(most, len(window) // (4 * (jobs or 1))))
    tasks = [partial(certifier, window[k : k + step]) for k in range(0, len(window), step)]
    if jobs in (None, 1) or len(window) == 1:
        yield from (result for task in tasks for result in task())
        return
    early, due = dict[int, list[EntryResult]](), 0
    with closing(run_locally(tasks, jobs or 1, NEVER, lambda _: True)) as finished:
        for index, results in finished:
            early[index] = results
            while due in early:
                yield from early.pop(due)
                due += 1
    if due < len(tasks):
        raise Fault(f"a worker process died twice at or soon after {window[due * step][1].place}")


def _columns(columns: str | Sequence[str] | None) -> list[str] | None:
    if columns is None:
        return None
    listed = [str(x).strip() for x in (columns.split(",") if isinstance(columns, str) else columns)]
    if len(listed) not in (2, 3) or len(set(listed)) < len(listed):
        raise InputError("--columns: a batch takes those of the values, the allocation and perhaps the id")
    return listed


def batch_title(path: str, columns: str | Sequence[str] | None = None) -> str:
    name = "standard input" if path == STANDARD_INPUT else path
    return f"{name}, allocations {listed[1]}" if (listed := _columns(columns)) else name


def _opened(source: Any, *options: Any) -> tuple[str, Generator[Entry, None, None], int]:
    """Its name, its entries, and their number for the progress bar: 0 if it can be read only once."""
    if isinstance(source, str | os.PathLike):
        path, total = os.fsdecode(source), 0
        if path != STANDARD_INPUT and os.path.isfile(path):
            with suppress(InputError):
                total = sum(map(len, _windows(entries_in(path, *options), lambda _: None)))
        return batch_title(path), entries_in(path, *options), total
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        source = source.to_dict("records")
    if isinstance(source, Mapping) or not isinstance(source, Iterable):
        raise unexpected(source, "a file's path, or a list with a dict for each entry")
    return "batch", (Entry(f"entry {k}", x) for k, x in enumerate(source, 1)), 0


def certify_batch(
    source: object,
    require: str | Iterable[str | Requirement] | None = None,
    *,
    chores: bool = False,
    weights: object = None,
    timeout: float | None = 10,
    jobs: int | None = None,
    on_result: Callable[[EntryResult], None] | None = None,
    keep_results: bool = True,
    certificates: bool = False,
    columns: str | Sequence[str] | None = None,
    transpose: bool | None = None,
    one_based: bool | None = None,
    layout: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    ignore_constraints: bool = False,
    group_by: str | None = None,
) -> Batch:
    """`certify` each entry of a file (docs/certify.md), or each of some dicts, with `timeout` for each.

    A bad entry is "invalid", and the others are still judged. `on_result` sees the results in order. Without
    `keep_results`, memory does not grow with the source. `checkers` confirms each result in any case, and
    with `certificates` each also keeps its certificate. `columns` names the keys or headers of the instance,
    the allocation and perhaps the id. `group_by` names one, such as "algorithm", for each of whose values the
    entries are also summed up apart. The other keywords are those of `read_instance` and `read_allocation`.

    >>> values = [[3, 1, 4], [1, 1, 1]]
    >>> entries = [{"valuations": values, "allocation": A} for A in ([[2], [0]], [[0], [1, 2]])]
    >>> batch = certify_batch(entries, "efx")
    >>> [result.verdict for result in batch.results], batch.to_json()["summary"][0]["worst"]["factor"]
    (['holds', 'refuted'], '3/4')
    """
    Deadline.after(timeout)
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs: {abridged(jobs)} is not a positive number of processes")
    columns, group_by = _columns(columns), None if group_by is None else str(group_by)
    listed = None if require is None else entries_of(require)
    asked = _requirements(["complete"] if listed is None else listed, chores, weights)
    most = 1 if listed is None or any(r.notion.cost for r in asked) else _TASK_ENTRIES
    options = {"chores": bool(chores), "weights": weights, "transpose": transpose, "one_based": one_based}
    options["ignore_constraints"] = ignore_constraints
    reader = EntryReader(columns, options, choice(layout, "--allocation-layout", LAYOUTS), group_by)
    name, entries, total = _opened(source, columns, group_by, encoding, sheet)
    required = () if listed is None else tuple(map(str, asked))
    batch = Batch(batch_title(name, columns), required, [] if keep_results else None, group_by=group_by)
    told: set[str] = set()

    def tell(message: str, place: str = "") -> None:
        if (kind := kind_of(message.partition("(")[0])) not in told and len(told) < _MOST_NOTICES:
            told.add(kind)
            where = f"{name}, first at {place}" if place else name
            _log.warning("fairproof: %s: %s", where if where.isprintable() else repr(where), message)

    with closing(entries), progress_reporter.get()(total) as advance:
        windows = _windows(entries, lambda message: tell(for_the_caller(message)))
        while window := _next(windows, name):
            if window[0][0] == 1:
                reader.require_groups(x for _, x in window)
                if not layout and reader.finds_matrices(x for _, x in window[:_SAMPLE_ENTRIES]):
                    reader = replace(reader, prefers_matrices=True)
                    tell("the allocations are read as 0/1 matrices")
            certifier = _Certifier(UserCode.now(), reader, listed, timeout, certificates)
            with closing(_in_order(certifier, window, jobs, most)) as results:
                for result in results:
                    if result.message:
                        result = replace(result, message=for_the_caller(result.message))
                    advance()
                    for message in result.notices:
                        tell(for_the_caller(message), result.place)
                    batch.add(result)
                    if on_result:
                        on_result(result)
    return batch


def _next(windows: Iterator[list[tuple[int, Entry]]], name: str) -> list[tuple[int, Entry]]:
    try:
        return next(windows, [])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
