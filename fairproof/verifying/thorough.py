"""The scopes of `verify --thorough`: three agents, enough goods for every case, and several α."""

from fractions import Fraction

from fairproof.statements.statement import Statement
from fairproof.verifying.questions import Asked

_AGENTS, _GOODS, _FEWER_GOODS = 3, 5, 4
_ALPHAS = 3
_OTHER_GOODS = {
    "subadditive-welfare": 6,  # with a start of positive Nash welfare, Case 2.6 needs six
    "mnw-facts": 4,  # it has no cases, and five goods are too much for the nonlinear solver
    "poly-additive": 4,  # these reach all its cases
    "singleton-swaps": 4,  # likewise
    "poly-rounds": 4,  # it counts the rounds, so no path can stop at a better start, and five take too long
}


def thorough_scopes(statement: Statement) -> list[Asked]:
    """First the statement's usual α, for which the rare cases are stored. The other α get fewer goods."""
    usual, limit = statement.quick_alpha, statement.alpha_limit
    in_range = [alpha for alpha in (usual, limit, Fraction(1, 4), Fraction(2, 5)) if alpha <= limit]
    first, *others = [*dict.fromkeys([*in_range, limit * Fraction(1, 2), 0])][:_ALPHAS]
    n, m = statement.quick
    agents = n if statement.is_users else max(n, _AGENTS)  # her premise may admit no other number
    fewer = max(m, _FEWER_GOODS)
    goods = max(m, _OTHER_GOODS.get(statement.id, _GOODS))
    return [Asked(agents, goods, first), *(Asked(agents, fewer, alpha) for alpha in sorted(others))]
