"""The statements by id, in the order in which `verify` reports them."""

import copyreg
import pickle
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from fairproof.algorithms.subadditive import SUBADDITIVE, SUBADDITIVE_AS_PRINTED
from fairproof.model.numbers import abridged
from fairproof.model.verdicts import InputError
from fairproof.statements import (
    additive_invariants,
    additive_theorems,
    any_start,
    completion,
    frontier,
    monotone,
    round_robin,
    shares,
    subadditive_structure,
    subadditive_theorems,
    subadditive_values,
    tightness,
)
from fairproof.statements.statement import Statement
from fairproof.tasks.keys import identified_by

PAPER: tuple[Statement, ...] = (
    additive_theorems.PARTIAL,
    additive_invariants.MATCHING,
    additive_invariants.STEPS,
    additive_invariants.ENVY,
    additive_invariants.BOUND,
    additive_invariants.SEPARATION,
    additive_invariants.LAST_TOUCH,
    additive_invariants.LEFTOVER_RATIO,
    completion.MAKE_COMPLETE,
    additive_theorems.COMPLETE,
    additive_theorems.MNW_EF1,
    tightness.TIGHTNESS,
    subadditive_theorems.PARTIAL,
    subadditive_structure.BASICS,
    subadditive_structure.DISJOINT,
    subadditive_structure.CHAINS,
    subadditive_structure.STEPS,
    subadditive_values.EFX,
    subadditive_structure.NEW_BUNDLES,
    subadditive_structure.REMOVE_ONE,
    subadditive_values.WELFARE,
    subadditive_values.WHITE_DECREASES,
    subadditive_values.GAIN,
    subadditive_values.POTENTIAL,
    completion.SWAPS,
    subadditive_theorems.COMPLETE,
    monotone.IMPOSSIBILITY,
    any_start.THEOREM,
    subadditive_theorems.FROM_ANY_START,
    any_start.WELFARE,
    any_start.IMPROVEMENT,
    any_start.STEPS,
    any_start.ROUNDS,
    shares.SHARES,
    shares.SHARE_FACTS,
    shares.MNW_FACTS,
    shares.BUNDLE_BOUNDS,
)
OURS: tuple[Statement, ...] = (frontier.FORMULA, round_robin.EF1)
BY_ID = {statement.id: statement for statement in (*PAPER, *OURS)}


def statement_named(name: str) -> Statement:
    if name not in BY_ID:
        theorem = f"Theorem {name[-1:]}:" if name.lower().startswith("th") else "none"
        by_number = [s.id for s in PAPER if s.title.startswith(theorem)]
        guesses = by_number or [s.id for s in PAPER if s.label == name] or get_close_matches(name, BY_ID, n=1)
        hint = f"did you mean {guesses[0]}?" if guesses else "`fairproof statements` lists them"
        raise InputError(f"statement {abridged(name)}: unknown id; {hint} (--define FILE.py adds your own)")
    return BY_ID[name]


@cache
def as_printed(statement: Statement) -> Statement:
    """The paper's own form: uncorrected, and with Algorithm 3 taking an S of minimal size."""
    printed = statement.printed or statement
    if SUBADDITIVE not in printed.algorithms:
        return printed
    return replace(
        printed,
        algorithms=tuple(SUBADDITIVE_AS_PRINTED if a is SUBADDITIVE else a for a in printed.algorithms),
    )


def form_of(statement: Statement) -> str | None:
    """Printed or corrected, for a statement of the paper, which `checkers` knows too; else None."""
    if statement in PAPER:
        return "corrected" if statement.correction else "printed"
    return "printed" if any(statement in (entry.printed, as_printed(entry)) for entry in PAPER) else None


def _name_in_keys(statement: Statement) -> str | None:
    if (listed := BY_ID.get(statement.id)) is None or statement not in (listed, as_printed(listed)):
        return None
    return f"{statement.id}/{statement.revision}{'' if statement is listed else ' as printed'}"


def _listed(name: str, printed: bool) -> Statement:
    return as_printed(statement_named(name)) if printed else statement_named(name)


def _pickled(statement: Statement) -> Any:
    """A listed statement travels by name, so that it is the same object on a worker."""
    if _name_in_keys(statement) is None:
        return object.__reduce_ex__(statement, pickle.DEFAULT_PROTOCOL)
    return _listed, (statement.id, statement is not BY_ID[statement.id])


identified_by(Statement, _name_in_keys)
copyreg.pickle(Statement, _pickled)
