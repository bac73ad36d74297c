"""From what the user asked to the questions that the engines get."""

import shlex
from collections.abc import Iterable
from typing import Any, NamedTuple

from fairproof.model.numbers import abridged, parse_factor, parse_rational
from fairproof.model.user_code import define_flags
from fairproof.model.verdicts import InputError
from fairproof.statements.catalog import BY_ID, PAPER, as_printed, form_of, statement_named
from fairproof.statements.statement import Family, Statement
from fairproof.verifying.results import Scope
from fairproof.verifying.task_results import Question

# Every engine goes through all allocations, and tables have a value for each bundle.
MOST_AGENTS, MOST_GOODS, MOST_ALLOCATIONS = 12, 14, 2 * 10**7

ENGINES = ("grid", "sample", "symbolic", "inductive", "coq")

_CROSS_CHECK_SIZE = (2, 4)
_TESTING_SIZES = {("sample", "additive"): (3, 4), ("grid", "additive"): (2, 4)}  # else 2×3


def chosen_statements(ids: Iterable[str | Statement], printed: bool) -> list[Statement]:
    statements = [entry if isinstance(entry, Statement) else statement_named(entry) for entry in ids]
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

    def engine(self, named: str | None) -> str:
        if "all" in self and named not in (None, "inductive", "coq"):
            raise InputError(
                f"engine {named}: it works at one size and one α; only inductive and coq can do all"
            )
        return named or ("inductive" if "all" in self else "symbolic")

    @property
    def any_size(self) -> bool:
        return all(raw in (None, "all") for raw in self[:2])

    @property
    def any_alpha(self) -> bool:
        return self.alpha in (None, "all")

    def question(self, statement: Statement, engine: str, **settings: Any) -> tuple[Question, Scope]:
        """What the engine is asked, and the scope of its "holds"."""
        alpha = statement.quick_alpha if self.any_alpha else parse_factor(self.alpha, "alpha")
        n, m = self._size(statement, engine)
        question = Question(statement, n, m, alpha, **settings)
        return question, self.open_scope() if engine == "inductive" else Scope(n, m, alpha)

    def open_scope(self) -> Scope:
        """For the engines that speak of every size: what was not given is unbounded."""
        agents, goods, alpha = self
        return Scope(
            "all" if agents in (None, "all") else _count(agents, "agents", 1, 10**9 - 1),
            "all" if goods in (None, "all") else _count(goods, "goods", 0, 10**9 - 1),
            "all" if self.any_alpha else parse_factor(alpha, "alpha"),
        )

    def _size(self, statement: Statement, engine: str) -> tuple[int, int]:
        n, m = statement.quick
        if engine == "inductive":  # it speaks of every size, and uses this one only to cross-check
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


def _command(statement: Statement, options: str) -> str:
    printed = ["--as-printed"] if form_of(statement) == "printed" and statement not in PAPER else []
    return shlex.join(["fairproof", "verify", *define_flags(), statement.id, *options.split(), *printed])


def command_for(question: Question, engine: str) -> str:
    """The command that asks this question again."""
    statement, n, m, alpha, values, seed, examples = question
    own = {"grid": f"--values {','.join(map(str, values))}", "sample": f"--seed {seed} --examples {examples}"}
    return _command(
        statement, f"--agents {n} --goods {m} --alpha {alpha} --engine {engine} {own.get(engine, '')}"
    )


def command_for_runs(question: Question, asked: Asked) -> str:
    size = "" if asked.any_size else f"--agents {question.agents} --goods {question.goods}"
    alpha = "" if asked.any_alpha else f"--alpha {question.alpha}"
    return _command(
        question.statement, f"{size} {alpha} --seed {question.seed} --examples {question.examples}"
    )
