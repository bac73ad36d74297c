"""The command line: the only part of the checker that prints."""

import argparse
import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence

from .failures import Malformed
from .report import VERDICTS, Report, check_file, worst
from .work import DEFAULT_WORK_LIMIT


def reports(path: str, work_limit: int) -> Iterator[tuple[str, Report]]:
    """One report for a file, or one for each *.json below a directory."""
    if path == "-" or not os.path.isdir(path):
        yield path, check_file(path, work_limit=work_limit)
        return
    errors: list[OSError] = []
    walk = os.walk(path, onerror=errors.append)
    files = sorted(
        os.path.join(top, name) for top, _, names in walk for name in names if name.endswith(".json")
    )
    for error in errors:
        yield path, Report(failures=[Malformed(f"cannot be read: {error}")])
    if not files:
        yield (
            path,
            Report(failures=[Malformed("no certificate to check: the directory holds no *.json file")]),
        )
    for file in files:
        if os.path.isfile(file):
            yield file, check_file(file, work_limit=work_limit)
        else:
            yield file, Report(failures=[Malformed("not a regular file")])


def say(line: str) -> None:
    """Print one line, escaping whatever a terminal would obey or could not show."""
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:  # The reader has left; the exit code still gives the verdict.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run(
    paths: Iterable[str | os.PathLike[str]],
    as_json: bool = False,
    work_limit: int | None = DEFAULT_WORK_LIMIT,
) -> int:
    """Check files and directories, print the results, and return the exit code."""
    limit = DEFAULT_WORK_LIMIT if work_limit is None else work_limit
    files, exit_codes = [], []
    for path in paths:
        for name, report in reports(os.fspath(path), limit):
            exit_codes.append(report.exit_code)
            found = {"established": report.established, "problems": report.problems}
            files.append({"path": name, "verdict": report.verdict, **found})
            if not as_json:
                say(f"{name}: {report.verdict}" + (" (all its claims are confirmed)" if report else ""))
                for sentence in report.established:
                    say(f"  established: {sentence}")
                for problem in report.problems:
                    say(f"  problem: {problem}")
    exit_code = worst(exit_codes) if files else Malformed.exit_code
    if as_json:
        header = {"name": "fairproof-check", "version": 1}
        say(json.dumps({"format": header, "verdict": VERDICTS[exit_code], "files": files}))
    elif len(files) != 1:
        say(f"{VERDICTS[exit_code]}: {exit_codes.count(0)} of {len(files)} certificates confirmed")
    return exit_code


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m checkers",
        description="Check fairproof certificates in exact arithmetic.",
        epilog="Exit codes: 0 all claims established, 1 something is wrong, 2 malformed input, 3 work limit.",
    )
    parser.add_argument("paths", nargs="+", metavar="FILE_OR_DIR", help="- is standard input")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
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
    return run(arguments.paths, arguments.json, arguments.work_limit)
