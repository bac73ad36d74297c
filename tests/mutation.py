"""Wrong algorithms and wrong statements, made by changing one piece of the real source."""

import inspect
import sys
import types
from dataclasses import replace


def mutated(module, old, new):
    """A copy of the module in which `old`, which must occur exactly once, reads `new`."""
    source = inspect.getsource(module)
    assert source.count(old) == 1, f"{old!r} occurs {source.count(old)} times in {module.__name__}"
    copy = types.ModuleType(f"{module.__name__}_mutated")
    sys.modules[copy.__name__] = copy
    exec(compile(source.replace(old, new), module.__file__, "exec"), copy.__dict__)
    return copy


def running(statement, wrong_algorithm):
    """The statement, with the wrong algorithm in place of the one that has its number."""
    algorithms = tuple(
        wrong_algorithm if a.number == wrong_algorithm.number else a for a in statement.algorithms
    )
    assert algorithms != statement.algorithms
    return replace(statement, algorithms=algorithms)
