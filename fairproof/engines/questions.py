"""From what the user asked to the questions that the engines get."""

import shlex
from collections.abc import Iterable
from typing import Any

from fairproof.engines.findings import Question
from fairproof.model.numbers import abridged, parse_factor, parse_rational
from fairproof.model.verdicts import InputError
from fairproof.statements.catalog import BY_ID, PAPER, as_printed, form_of, statement_named
from fairproof.statements.statement import Family, Statement

# Every engine goes through all allocations, and tables have a value for each bundle.
MOST_AGENTS, MOST_GOODS, MOST_ALLOCATIONS = 12, 14, 2 * 10**7

_TESTING_SIZES = {"additive": (3, 4), "subadditive": (2, 3)}


def chosen_statements(ids: Iterable[str | Statement], printed: bool) -> list[Statement]:
    asked = [ids] if isinstance(ids, str) else ids
    statements = [entry if isinstance(entry, Statement) else statement_named(entry) for entry in asked]
    return [as_printed(s) if printed else s for s in dict.fromkeys(statements or BY_ID.values())]


def _count(raw: object, place: str, least: int, most: int) -> int:
    if raw == "all":
        raise InputError(f"{place}: this engine works at one size; give a number instead of all")
    if not str(raw).isdecimal() or len(str(raw)) > 9 or not least <= int(str(raw)) <= most:
        raise InputError(f"{place}: expected a whole number from {least} to {most}, found {abridged(raw)}")
    return int(str(raw))


def question_for(
    statement: Statement, engine: str, agents: object, goods: object, alpha: object, **settings: Any
) -> Question:
    """Fill in what was left open with the statement's quick scope."""
    n, m = statement.quick
    if engine != "symbolic" and not isinstance(statement.valuations, Family):
        n, m = map(min, (n, m), _TESTING_SIZES.get(statement.valuations, (2, 3)))
    n = n if agents is None else _count(agents, "agents", 1, MOST_AGENTS)
    m = m if goods is None else _count(goods, "goods", 0, MOST_GOODS)
    if isinstance(statement.valuations, Family):
        n, m = statement.valuations.size(n)
    if n**m > MOST_ALLOCATIONS:
        raise InputError(
            f"{statement.id}: {n} agents and {m} goods have over {MOST_ALLOCATIONS:,} allocations"
        )
    if alpha == "all":
        raise InputError("alpha: this engine works at one α; give a number instead of all")
    return Question(
        statement, n, m, statement.quick_alpha if alpha is None else parse_factor(alpha, "alpha"), **settings
    )


def grid_values(raw: Iterable[object]) -> tuple[Any, ...]:
    values = tuple(sorted({parse_rational(value, "values") for value in raw}))
    if not values or values[0] < 0:
        raise InputError("values: expected one or more numbers that are not negative")
    return values


def command_for(question: Question, engine: str) -> str:
    """The command that asks this question again."""
    statement, n, m, alpha = question[:4]
    words = [
        "fairproof",
        "verify",
        statement.id,
        "--agents",
        n,
        "--goods",
        m,
        "--alpha",
        alpha,
        "--engine",
        engine,
    ]
    words += ["--as-printed"] if form_of(statement) == "printed" and statement not in PAPER else []
    words += ["--values", ",".join(map(str, question.values))] if engine == "grid" else []
    words += ["--seed", question.seed, "--examples", question.examples] if engine == "sample" else []
    return shlex.join(map(str, words))
