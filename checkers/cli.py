"""The command line: the only part of the checker that prints."""

import argparse
import json
import os
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from .failures import Malformed
from .report import VERDICTS, Report, check_file, worst
from .streams import guard_output
from .work import DEFAULT_WORK_LIMIT

LOG_COLUMNS = 100
MOST_SENTENCES = 5  # of each kind, for one file
MOST_LINES = 6  # of one sentence
NO_CERTIFICATE = (
    "no certificate to check: the directory holds no *.json file. A *.result file is a recorded result, not "
    "a certificate, and some verdicts have no certificate. For a batch, `fairproof certify --batch` saves "
    "one for each entry with --all-certificates"
)
NOT_COMPARED = (
    "A recorded result, such as a batch's summary, is not compared with the certificates: its verdicts and "
    "counts are not confirmed, and certificates may be missing."
)


def reports(path: str, work_limit: int, recorded: list[str]) -> Iterator[tuple[str, Report]]:
    """One report for a file, or one for each *.json below a directory, whose *.result go to `recorded`."""
    if path == "-" and sys.stdin is None:
        yield path, Report(failures=[Malformed("cannot be read: standard input is closed")])
        return
    if path == "-" or not os.path.isdir(path):
        yield path, check_file(path, work_limit=work_limit)
        return
    errors: list[OSError] = []
    walk = os.walk(path, onerror=errors.append)
    below = sorted(os.path.join(top, name) for top, _, names in walk for name in names)
    files = [file for file in below if file.endswith(".json")]
    recorded += [file for file in below if file.endswith(".result")] if files else []
    for error in errors:
        yield path, Report(failures=[Malformed(f"cannot be read: {error}")])
    if not files:
        yield path, Report(failures=[Malformed(NO_CERTIFICATE)])
    for file in files:
        if os.path.isfile(file):
            yield file, check_file(file, work_limit=work_limit)
        else:
            yield file, Report(failures=[Malformed("not a regular file")])


def escaped(line: str) -> str:
    """Without anything that a terminal would obey or could not show."""
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def say(line: str) -> None:
    print(escaped(line), flush=True)


def say_wrapped(line: str, indent: str = "    ", most_lines: int | None = None) -> None:
    """Fit the terminal. While wrapping, a NUL stands for the second column of a wide character."""
    columns = max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else LOG_COLUMNS
    text = "".join("\0" + c if unicodedata.east_asian_width(c) in "WF" else c for c in escaped(line))
    for part in textwrap.wrap(
        text,
        columns - ("\0" in text),
        subsequent_indent=indent,
        break_on_hyphens=False,
        max_lines=most_lines,
        placeholder=" ... (see --verbose)",
    ):
        say(part.replace("\0", ""))


def show(name: str, report: Report, verbose: bool, most: int = MOST_SENTENCES) -> None:
    """Sentences are wrapped rather than cut to a line, as their ends say what does not follow from them."""
    heading = f"{name}: {report.verdict}" + (" (all its claims are confirmed)" if report else "")
    (say if verbose else say_wrapped)(heading)
    for word, sentences in (("established", report.established), ("problem", report.problems)):
        if verbose:
            for sentence in sentences:
                say(f"  {word}: {sentence}")
        elif report or word == "problem":
            for sentence in sentences[:most]:
                say_wrapped(f"  {word}: {sentence}", most_lines=MOST_LINES)
    left = (
        len(report.established) + len(report.problems) - min(most, len(report.problems or report.established))
    )
    if left and not verbose:
        say_wrapped(f"  --verbose shows {left} more")


def summarise(checked: Sequence[tuple[str, Report]]) -> None:
    """The confirmed files by folder. The others come last, where they stay on the screen."""
    for folder, paths in groupby((name for name, report in checked if report), os.path.dirname):
        names = [os.path.basename(path) for path in paths]
        say_wrapped(f"{folder or '.'}: {len(names)} confirmed")
        say_wrapped("  " + ", ".join(names), indent="  ")
    for name, report in checked:
        if not report:
            show(name, report, verbose=False, most=1)


def run(
    paths: Iterable[str | os.PathLike[str]],
    as_json: bool = False,
    work_limit: int | None = DEFAULT_WORK_LIMIT,
    verbose: bool = False,
) -> int:
    """Check files and directories, print the results, and return the exit code."""
    limit = DEFAULT_WORK_LIMIT if work_limit is None else work_limit
    checked, recorded = [], list[str]()
    for path in paths:
        for name, report in reports(os.fspath(path), limit, recorded):
            checked.append((name, report))
            if verbose and not as_json:
                show(name, report, verbose)
    exit_codes = [report.exit_code for _, report in checked]
    exit_code = worst(exit_codes) if checked else Malformed.exit_code
    total = f"{VERDICTS[exit_code]}: {exit_codes.count(0)} of {len(checked)} certificates confirmed"
    if as_json:
        header = {"name": "fairproof-check", "version": 1}
        files = [
            {"path": name, "verdict": r.verdict, "established": r.established, "problems": r.problems}
            for name, r in checked
        ]
        verdict = VERDICTS[exit_code]
        say(json.dumps({"format": header, "verdict": verdict, "files": files, "not_checked": recorded}))
        return exit_code
    if not verbose and len(checked) == 1:
        show(*checked[0], verbose)
    elif not verbose:
        summarise(checked)
    if recorded:
        say_wrapped(f"not checked: {len(recorded)} *.result file{'s' * (len(recorded) > 1)}. {NOT_COMPARED}")
    if len(checked) != 1:
        say_wrapped(total if verbose else f"{total} (a true counterexample counts); see --verbose")
    return exit_code


def _main(argv: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m checkers",
        description="Check fairproof certificates in exact arithmetic.",
        epilog="Exit codes: 0 all claims established, 1 something is wrong, 2 malformed input, 3 work limit.",
    )
    parser.add_argument("paths", nargs="+", metavar="FILE_OR_DIR", help="- is standard input")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--verbose", action="store_true", help="print every claim and problem in full")
    parser.add_argument(
        "--work-limit",
        type=int,
        default=DEFAULT_WORK_LIMIT,
        metavar="N",
        help="units of work for each file, about ten million a second (default: %(default)s)",
    )
    try:
        arguments = parser.parse_args(argv)
        if arguments.work_limit < 0:
            parser.error("the work limit must not be negative")
    except SystemExit as stop:
        return Malformed.exit_code if stop.code else 0
    return run(arguments.paths, arguments.json, arguments.work_limit, arguments.verbose)


def main(argv: Sequence[str] | None = None) -> int:
    return guard_output("checkers", lambda: _main(argv))
