"""Reading bytecode for the deeds that put a function outside what a proof can follow."""

import dis
import sys
from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from types import CodeType, FrameType, ModuleType

from fairproof.model.watching import global_state
from fairproof.model.watching.global_state import Foreign

ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")
NAME_LOADS = ("LOAD_GLOBAL", "LOAD_NAME", *ATTRIBUTE_LOADS)
# Our values, or our deeper stack, could raise these where numbers would not.
DOUBTFUL_ERRORS = (TypeError, AttributeError, RecursionError, MemoryError)
FINALIZER = "runs a finalizer, at a time that Python chooses"
REWRITTEN = (
    "has an assert that pytest rewrote; "
    "move the function out of the test file, or run pytest with --assert=plain"
)
_PYTEST_GLOBALS = ("@py_builtins", "@pytest_ar")
_HARMLESS_SPECIALS = ("__getitem__", "__setitem__", "__contains__", "__len__", "__init__", "__name__")
_INTROSPECTION = ("__", "gi_frame", "gi_code", "cr_frame", "ag_frame", "tb_frame")
# From Python 3.14, `all(x for ...)` itself tests that `all` is the built-in.
_INLINED = ("tuple", "list", "set", "frozenset", repr(all), repr(any))

Scope = Mapping[str, object]
Use = Callable[[str, Scope, str], None]
"""Is told of a global: its name in the code, and where it is bound. May raise Foreign."""


def place(code: CodeType, line: int | None) -> str:
    return f"{Path(code.co_filename).name}, line {line}"


def line_of(step: dis.Instruction) -> int | None:
    return step.positions.lineno if step.positions else None


def is_about_to_raise(frame: FrameType) -> bool:
    """Whether it is building an error, which it will raise before it branches or stores anything."""
    ahead = (step for step in dis.get_instructions(frame.f_code) if step.offset > frame.f_lasti)
    ends = ("RAISE", "POP", "STORE", "RETURN", "YIELD", "JUMP", "FOR")
    return next((step.opname for step in ahead if step.opname.startswith(ends)), "") == "RAISE_VARARGS"


def _use_of_global(steps: Sequence[dis.Instruction], scope: Scope, use: Use) -> str | None:
    name = key = steps[0].argval
    rest = (step for step in steps[1:] if step.opname != "EXTENDED_ARG")
    for step in takewhile(lambda step: step.opname in ATTRIBUTE_LOADS, rest):
        if type(module := scope.get(key)) is not ModuleType:
            break
        name, scope, key = f"{name}.{step.argval}", vars(module), step.argval
        if key not in scope or global_state.is_impure(module):
            return f"uses {name}"
    try:
        use(name, scope, key)
    except Foreign as foreign:
        return f"uses {name}" if f".{name}".endswith(f".{foreign}") else f"uses {name} ({foreign})"
    return None


def deed_at(
    steps: Sequence[dis.Instruction], k: int, scope: Scope, use: Use, *, has_bools: bool
) -> str | None:
    """What is wrong with step k, if anything. `has_bools` if a comparison of unknown values gives a bool."""
    step, before = steps[k], steps[k - 1]
    if step.opname in NAME_LOADS and step.argval in _PYTEST_GLOBALS:
        return REWRITTEN
    if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
        return _use_of_global(steps[k:], scope, use)
    if step.opname in ("STORE_GLOBAL", "DELETE_GLOBAL"):
        return f"keeps state between calls in {step.argval}"
    if step.opname == "IMPORT_NAME":
        is_known = step.argval in global_state.PURE_MODULES - {"builtins", "types"}
        is_shadowed = step.argval in sys.modules and not global_state.is_pure(step.argval)
        return None if is_known and not is_shadowed else f"imports {step.argval} during the call"
    if step.opname == "IS_OP":
        plain = ("None", "True", "False") if has_bools else ("None",)
        never_a_value = {"LOAD_CONST": plain, "LOAD_COMMON_CONSTANT": (*plain, *_INLINED)}
        if before.argrepr in never_a_value.get(before.opname, ()) and not step.is_jump_target:
            return None
        return f"uses `is`, other than with None{' or a bool' if has_bools else ', or `case` with a bool'}"
    if step.opname in (*ATTRIBUTE_LOADS, "IMPORT_FROM") and step.argval in global_state.IDENTITY_TESTS:
        return f"uses {step.argval}"
    if step.opname in ATTRIBUTE_LOADS and step.argval.startswith(_INTROSPECTION):
        return None if step.argval in _HARMLESS_SPECIALS else f"reads the attribute {step.argval}"
    return None
