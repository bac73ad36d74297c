"""From what the user asked to the questions that the engines get."""

import shlex
from collections.abc import Iterable
from typing import Any, NamedTuple

from fairproof.engines.findings import Question
from fairproof.engines.inductive.engine import has_proof
from fairproof.engines.results import Scope
from fairproof.model.numbers import abridged, parse_factor, parse_rational
from fairproof.model.verdicts import InputError
from fairproof.statements.catalog import BY_ID, PAPER, as_printed, form_of, statement_named
from fairproof.statements.statement import Family, Statement

# Every engine goes through all allocations, and tables have a value for each bundle.
MOST_AGENTS, MOST_GOODS, MOST_ALLOCATIONS = 12, 14, 2 * 10**7

_CROSS_CHECK_SIZE = (2, 4)
_TESTING_SIZES = {("sample", "additive"): (3, 4), ("grid", "additive"): (2, 4)}  # else 2×3


def chosen_statements(ids: Iterable[str | Statement], printed: bool) -> list[Statement]:
    asked = [ids] if isinstance(ids, str) else ids
    statements = [entry if isinstance(entry, Statement) else statement_named(entry) for entry in asked]
    return [as_printed(s) if printed else s for s in dict.fromkeys(statements or BY_ID.values())]


def _count(raw: object, place: str, least: int, most: int) -> int:
    if not str(raw).isdecimal() or len(str(raw)) > 9 or not least <= int(str(raw)) <= most:
        raise InputError(
            f"{place}: expected a whole number from {least} to {most}, or all; found {abridged(raw)}"
        )
    return int(str(raw))


class Asked(NamedTuple):
    """The scope as the user gave it. None leaves the choice to us."""

    agents: object
    goods: object
    alpha: object

    def engine_for(self, statement: Statement, named: str | None) -> str:
        """The engine with the widest scope that fits what was asked."""
        if "all" in self and named not in (None, "inductive"):
            raise InputError(f"engine {named}: it works at one size and one α; only inductive can do all")
        if named or "all" in self:
            return named or "inductive"
        in_range = self.alpha is None or parse_factor(self.alpha, "alpha") <= statement.alpha_limit
        return "inductive" if self[:2] == (None, None) and in_range and has_proof(statement) else "symbolic"

    def question(self, statement: Statement, engine: str, **settings: Any) -> tuple[Question, Scope]:
        """What the engine is asked, and the scope of its "holds"."""
        alpha = statement.quick_alpha if self.alpha in (None, "all") else parse_factor(self.alpha, "alpha")
        n, m = self._size(statement, engine)
        question = Question(statement, n, m, alpha, **settings)
        if engine != "inductive":
            return question, Scope(n, m, alpha)
        agents, goods = ("all" if raw in (None, "all") else int(str(raw)) for raw in self[:2])
        return question, Scope(agents, goods, "all" if self.alpha in (None, "all") else alpha)  # type: ignore[arg-type]

    def _size(self, statement: Statement, engine: str) -> tuple[int, int]:
        n, m = statement.quick
        if engine == "inductive":  # it proves every size, and uses this one only to cross-check
            for raw, place, least in ((self.agents, "agents", 1), (self.goods, "goods", 0)):
                _count(1 if raw in (None, "all") else raw, place, least, 10**9 - 1)
            n, m = _CROSS_CHECK_SIZE
        else:
            if engine != "symbolic" and not isinstance(statement.valuations, Family):
                n, m = map(min, (n, m), _TESTING_SIZES.get((engine, statement.valuations), (2, 3)))
            n = n if self.agents is None else _count(self.agents, "agents", 1, MOST_AGENTS)
            m = m if self.goods is None else _count(self.goods, "goods", 0, MOST_GOODS)
        if isinstance(statement.valuations, Family):
            n, m = statement.valuations.size(n)
        if n**m > MOST_ALLOCATIONS:
            raise InputError(
                f"{statement.id}: {n} agents and {m} goods have over {MOST_ALLOCATIONS:,} allocations"
            )
        return n, m


def grid_values(raw: Iterable[object]) -> tuple[Any, ...]:
    values = tuple(sorted({parse_rational(value, "values") for value in raw}))
    if not values or values[0] < 0:
        raise InputError("values: expected one or more numbers that are not negative")
    return values


def command_for(question: Question, engine: str) -> str:
    """The command that asks this question again."""
    statement, n, m, alpha = question[:4]
    words = (
        f"fairproof verify {statement.id} --agents {n} --goods {m} --alpha {alpha} --engine {engine}".split()
    )
    words += ["--as-printed"] if form_of(statement) == "printed" and statement not in PAPER else []
    words += ["--values", ",".join(map(str, question.values))] if engine == "grid" else []
    words += f"--seed {question.seed} --examples {question.examples}".split() if engine == "sample" else []
    return shlex.join(words)
