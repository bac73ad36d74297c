"""Whether a well-formed certificate tells the truth: by brute force, without `checkers` or the readers."""

import re
from decimal import Decimal
from fractions import Fraction
from math import prod

from fairproof.model.instance import Instance
from fairproof.model.numbers import PHI_MINUS_1, Golden
from fairproof.model.valuations import Additive, BudgetAdditive, BySize, Table, Xos
from tests.checkers.definitions import Definitions

MOST_ALLOCATIONS, MOST_FOR_CLAIMS_ABOUT_ALL = 1_100, 81


def _fraction(raw):
    """Of any length, which `Fraction` would refuse."""
    top, _, bottom = str(raw).partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def _number(raw):
    if surd := re.fullmatch(r"(.*[\d.])([+-].*)\*sqrt\(5\)", str(raw)):
        return Golden(Fraction(surd[1]), Fraction(surd[2])) if Fraction(surd[2]) else Fraction(surd[1])
    return PHI_MINUS_1 if raw == "phi-1" else _fraction(raw)


def _row(raw):
    return tuple(x if isinstance(x, int) else Fraction(x) for x in raw)


def _valuation(raw):
    match raw:
        case {"table": values}:
            return Table(_row(values))
        case {"by_size": values}:
            return BySize(_row(values))
        case {"xos": clauses}:
            return Xos(tuple(map(_valuation, clauses)))
        case {"budget": budget, "values": values}:
            return BudgetAdditive(Fraction(budget), _valuation(values))
    return Additive(_row(raw))


def _rank(values):
    return sum(x > 0 for x in values), prod(x for x in values if x)


class Truth:
    def __init__(self, document):
        self.document, rows = document, document["instance"]
        parts = rows if document["format"]["version"] == 2 else {"valuations": rows}
        rows = parts.get("valuations", parts.get("costs"))
        rows = rows["valuations"] if isinstance(rows, dict) and list(rows) == ["valuations"] else rows
        self.agents, self.goods = [], []
        if isinstance(rows, dict):
            self.agents, rows = list(rows), list(rows.values())
            if isinstance(rows[0], dict):
                self.goods = list(dict.fromkeys(good for row in rows for good in row))
                rows = [[row.get(good, 0) for good in self.goods] for row in rows]
        self.v = Instance(tuple(map(_valuation, rows)))
        self.size = (self.v.n + 1) ** self.v.m
        self.plain = Definitions(self.v.valuations, self.v.m, "costs" in parts, parts.get("weights"))

    def allocation(self, raw):
        raw = raw["allocation"] if isinstance(raw, dict) and list(raw) == ["allocation"] else raw
        bundles = [raw.get(name, []) for name in self.agents] if isinstance(raw, dict) else list(raw)
        bundles += [[]] * (self.v.n - len(bundles))
        return tuple(frozenset(self.goods.index(g) if isinstance(g, str) else g for g in B) for B in bundles)

    def _best_rank(self):
        return max(_rank(self.plain.values(A)) for A in self.plain.allocations())

    def _has(self, A, claim):
        name, factor = claim["claim"], _number(claim.get("factor", 1))
        if name not in ("mnw", "mnw+"):
            return self.plain.holds(name, A, factor)
        (served, product), (most, best) = _rank(self.plain.values(A)), self._best_rank()
        if name == "mnw" and (most < self.v.n or factor == 0):
            return True
        return served == most and product >= factor**most * best

    def _about_all(self, assumed, concluded):
        """With no conclusions, whether no allocation meets the assumptions."""
        if self.size > MOST_FOR_CLAIMS_ABOUT_ALL:
            return None
        meeting = (A for A in self.plain.allocations() if all(self._has(A, each) for each in assumed))
        return all(concluded and all(self._has(A, each) for each in concluded) for A in meeting)

    def _sum(self, terms):
        return sum(
            _number(term["times"]) * prod(self.v[i](frozenset(goods)) for i, goods in term["values"])
            for term in terms
        )

    def of(self, claim):
        """True, False, or None for a claim that is not judged here."""
        if self.size > MOST_ALLOCATIONS:
            return None
        v, (A, X) = self.v, (self.allocation(self.document.get(key, [])) for key in ("allocation", "start"))
        match claim["claim"]:
            case "best-factor":
                claimed = None if claim["factor"] == "inf" else _fraction(claim["factor"])
                return self.plain.best_factor(claim["property"], A) == claimed
            case "start-ratio":
                least = _number(claim.get("factor", 1)) ** v.n * prod(v.own_values(X))
                return (prod(v.own_values(A)) >= least) == claim["holds"]
            case "optimal-start":
                return self._has(X, {"claim": claim["order"]})
            case "nash-optimum":
                (served, lower), best = _rank(v.own_values(self.allocation(claim["best"]))), self._best_rank()
                return served == best[0] and best[1] <= _fraction(claim.get("upper", lower))
            case "inequality":
                left, right = self._sum(claim["left"]), self._sum(claim["right"])
                return left < right if claim["relation"] == "<" else left <= right
            case "no-allocation":
                return self._about_all(claim["properties"], [])
            case "implication":
                return self._about_all(claim["assume"], claim["conclude"])
            case "class" | "conjecture" | "proof" | "run" | "statement":
                return None
        return self._has(A, claim) == claim["holds"]
