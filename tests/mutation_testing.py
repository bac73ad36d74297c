"""Mutation testing: print each small change to the source that the tests do not notice.

    python -m tests.mutation_testing checkers/deals.py --since e59ef61 --tests tests/checkers

The tests run once, to see which functions each one calls. Then a fork swaps in a mutant's code and runs
only the tests that reach it, earlier killers first. Other mutants, such as those of a constant or of code
that only a subprocess runs, go to a fresh pytest in a copy of the project. No source file is touched.
Costs are left alone: the arguments of `spend` and `allow_for` can only make a verdict undecided.
"""

import argparse
import ast
import copy
import gc
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol

PAIRS = [
    *[(ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Eq, ast.NotEq), (ast.In, ast.NotIn), (ast.Is, ast.IsNot)],
    *[(ast.Add, ast.Sub), (ast.Mult, ast.FloorDiv), (ast.BitOr, ast.BitXor), (ast.And, ast.Or)],
    *[("min", "max"), ("any", "all"), ("i", "j"), ("MAXIMIN", "MINIMAX"), ("Wrong", "Malformed")],
    *[("WHOLE", "SOME"), ("ANY", "ANY_VALUED")],
]
OTHER = dict(PAIRS) | {second: first for first, second in PAIRS}
COSTS = ("spend", "allow_for")
MOST_BYTES = 2**31


class Mutant(NamedTuple):
    path: str
    function: str  # the outermost one around the change, or "" if it runs on import
    old: ast.AST
    new: ast.AST

    def __str__(self):
        old, new = (ast.unparse(node).split("\n")[0][:100] for node in (self.old, self.new))
        return f"{self.path}:{self.old.lineno}:{self.old.col_offset}: {old} -> {new}"

    def tree(self):
        def place(node):
            return [getattr(node, name) for name in node._attributes]

        class Change(ast.NodeTransformer):
            def visit(_, node):
                found = type(node) is type(self.old) and place(node) == place(self.old)
                return self.new if found else _.generic_visit(node)

        return ast.fix_missing_locations(Change().visit(ast.parse(Path(self.path).read_text())))


def variants(node, is_condition):
    def but(**fields):
        vars(changed := copy.copy(node)).update(fields)
        return changed

    if is_condition:
        yield from (ast.Constant(True), ast.Constant(False))
    match node:
        case ast.Compare(ops=[op]):
            yield but(ops=[OTHER[type(op)]()])
        case ast.BoolOp(values=values):
            yield but(op=OTHER[type(node.op)]())
            yield from values
        case ast.BinOp(op=op) if type(op) in OTHER:
            yield but(op=OTHER[type(op)]())
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield but(value=not value)
        case ast.Constant(value=int(value)):
            yield but(value=value + 1)
        case ast.Name(id=name, ctx=ast.Load()) if name in OTHER:
            yield but(id=OTHER[name])
        case ast.Expr(value=ast.Call() | ast.Yield() | ast.YieldFrom()):
            yield ast.Pass()


def mutants_of(path, lines=None):
    def below(parent, function, classes):
        for field, children in ast.iter_fields(parent):
            for node in children if isinstance(children, list) else [children]:
                if not isinstance(node, ast.AST) or field in ("annotation", "returns"):
                    continue
                if isinstance(node, ast.Expr) and ast.unparse(node).split("(")[0].endswith(COSTS):
                    continue
                inside = function
                if not function and isinstance(parent, ast.FunctionDef) and field == "body":
                    inside = classes + parent.name
                if hasattr(node, "lineno") and (lines is None or node.lineno in lines):
                    for new in variants(node, field in ("test", "ifs")):
                        yield Mutant(path, inside, node, new)
                yield from below(node, inside, f"{node.name}." if isinstance(node, ast.ClassDef) else classes)

    return below(ast.parse(Path(path).read_text()), "", "")


def lines_changed(path, revision):
    diff = subprocess.check_output(["git", "diff", "-U0", revision, "--", path], text=True)
    hunks = re.findall(r"^@@ \S+ \+(\d+)(?:,(\d+))?", diff, re.MULTILINE)
    return {int(start) + k for start, count in hunks for k in range(int(count or 1))}


def compiled_functions(code):
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner.co_qualname, inner
            yield from compiled_functions(inner)


class Runner:
    """A pytest plugin that takes over the loop over the tests."""

    def __init__(self, mutants, tests, seconds):
        self.mutants, self.tests, self.seconds = mutants, tests, seconds
        self.reaching, self.cost, self.kills = defaultdict(list), {}, defaultdict(Counter)
        self.outcomes, self.is_fork = None, False

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        """Leave at once: describing the failure would take longer than most tests."""
        if self.is_fork and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(1)

    def measure(self, item):
        called, start = set(), time.process_time()
        sys.settrace(lambda frame, *_: called.add(frame.f_code))
        reports = runtestprotocol(item, log=False)
        sys.settrace(None)
        if any(report.failed for report in reports):
            raise SystemExit(f"{item.nodeid} fails without a mutant")
        self.cost[item] = time.process_time() - start
        for code in called:
            self.reaching[code.co_filename, code.co_qualname].append(item)

    def in_a_fork(self, mutant, key):
        """Whether it is killed. A test that takes far longer than before counts as a hang."""
        turns, kills = Counter(), self.kills[key]
        rank = {}  # The tests take turns, and each gets as much time for its cases.
        for item in self.reaching[key]:
            turns[item.function] += self.cost[item]
            rank[item] = -kills[item], turns[item.function]
        items = sorted(rank, key=rank.get)
        code = dict(compiled_functions(compile(mutant.tree(), key[0], "exec")))[mutant.function]
        with tempfile.TemporaryFile(buffering=0) as started:
            if not (child := os.fork()):
                try:
                    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
                    self.functions[key].__code__, self.is_fork = code, True
                    for item in items:
                        started.write(b".")
                        signal.setitimer(signal.ITIMER_PROF, 0.5 + 5 * self.cost[item])
                        runtestprotocol(item, log=False)
                        if time.process_time() > self.seconds:
                            break
                    os._exit(0)
                finally:
                    os._exit(1)
            if killed := os.waitpid(child, 0)[1] != 0:
                kills[items[started.tell() - 1]] += 1
        return killed

    def in_a_copy(self, mutant):
        def limit_time():
            signal.setitimer(signal.ITIMER_PROF, 2 + self.seconds)
            most = int(4 + self.seconds)  # A test's subprocess inherits this one, and fails if it hangs.
            resource.setrlimit(resource.RLIMIT_CPU, (most, most))

        with tempfile.TemporaryDirectory() as folder:
            copied = Path(mutant.path).parts[0]
            for path in Path.cwd().iterdir():
                (shutil.copytree if path.name == copied else os.symlink)(path, Path(folder, path.name))
            Path(folder, mutant.path).write_text(ast.unparse(mutant.tree()))
            command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", "-pno:cacheprovider", *self.tests]
            done = subprocess.run(
                command,
                cwd=folder,
                env=os.environ | {"PYTHONPATH": folder},
                capture_output=True,
                preexec_fn=limit_time,
            )
        return done.returncode not in (0, -signal.SIGPROF)

    def pytest_runtestloop(self, session):
        if session.testsfailed or not session.items:
            raise SystemExit("the tests cannot be collected")
        for item in session.items:
            self.measure(item)
        functions = (x for x in gc.get_objects() if type(x) is FunctionType)
        self.functions = {(f.__code__.co_filename, f.__code__.co_qualname): f for f in functions}
        gc.freeze()
        self.outcomes = Counter()
        for mutant in self.mutants:
            key = os.path.abspath(mutant.path), mutant.function
            killed = self.in_a_fork(mutant, key) if key in self.reaching else self.in_a_copy(mutant)
            self.outcomes["killed" if killed else "survived"] += 1
            if not killed:
                print(mutant, flush=True)
        return True


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", help="relative to the project's folder")
    parser.add_argument("--tests", nargs="+", required=True)
    parser.add_argument("--since", metavar="REVISION", help="only the lines changed since then")
    parser.add_argument("--only", type=Path, help="only the survivors in this output of an earlier run")
    parser.add_argument("--sample", type=int, help="only so many mutants, drawn with a fixed seed")
    parser.add_argument("--seconds", type=float, default=3, help="of CPU, after which a mutant has survived")
    options = parser.parse_args()
    found = [
        x for f in options.files for x in mutants_of(f, options.since and lines_changed(f, options.since))
    ]
    chosen = [x for x in found if str(x) in options.only.read_text().splitlines()] if options.only else found
    if options.sample and options.sample < len(chosen):
        chosen = [chosen[k] for k in sorted(random.Random(0).sample(range(len(chosen)), options.sample))]
    runner = Runner(chosen, options.tests, options.seconds)
    pytest.main(["-qq", "--tb=no", "--assert=plain", "-pno:cacheprovider", *options.tests], [runner])
    if runner.outcomes is None:
        return 2
    print(f"{len(found)} mutants, {len(chosen)} run, {runner.outcomes['killed']} killed")
    return int(runner.outcomes["survived"] > 0)


if __name__ == "__main__":
    sys.exit(main())
