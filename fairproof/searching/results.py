"""The result of `search`."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fairproof.files.writing import Json, allocation_json, format_field, instance_json, number_json
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.model.judged import Judged
from fairproof.model.numbers import Rational, as_integers
from fairproof.model.verdicts import Verdict
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.spaces import Space


def _setting(of: Space | Instance) -> Json:
    weights = {"weights": as_integers(of.weights)[0]} if of.weights else {}
    return ({"chores": True} if of.chores else {}) | weights


class Best(NamedTuple):
    """The conjecture is proved with the factor `holds`, and has a confirmed witness with `fails`."""

    name: str
    holds: Rational | None
    fails: Rational | None


@dataclass(frozen=True)
class Search(Judged):
    """The verdict is about `space`, or about `instance` alone where `space` is None."""

    verdict: Verdict
    conjecture: Conjecture
    space: Space | None
    method: str  # the last that ran, or found the counterexample: smt, sat, local or enumeration
    instance: Instance | None = None  # the counterexample with the fewest goods, or the instance given
    allocation: Allocation | None = None  # it has all of `exists`, or it breaks the implication
    certificate: Json = None  # about `instance`; `checkers` has confirmed it
    full_size: Json = None  # if `instance` has fewer goods than `space`, a certificate with as many
    none_with_goods: tuple[int, ...] = ()  # smaller numbers of goods, proved to have no counterexample
    closed: tuple[str, ...] = ()  # the cases that are proved to have none
    left: tuple[str, ...] = ()
    note: str = ""
    best: Best | None = None  # `conjecture` then has the factor `fails`, or else `holds`
    sizes: tuple[
        tuple[Space, Verdict], ...
    ] = ()  # if a range was asked for; `space` is then the last one tried
    proof: Json = field(default=None, repr=False)  # a confirmed certificate of "holds", or of `best.holds`
    dimacs: dict[str, str] = field(default_factory=dict, repr=False, compare=False)  # as in 3x6.cnf, 3x6.drat
    why_no_proof: str = ""  # if one was asked for
    proved_by: tuple[str, ...] = ()  # for "holds", each of sat and smt that closed a case at some size

    @property
    def checked(self) -> bool | None:
        """Whether `checkers` has confirmed what holds of all the instances. None if nothing is said to."""
        holds = self.best.holds is not None if self.best else self.verdict is Verdict.HOLDS
        return self.proof is not None if holds and self.space else None

    def asked(self) -> dict[str, list[str]]:
        """The lists of the conjecture as they were given."""
        best = self.best and self.best.name
        return {
            kind: [f"{best}:best" if r.name == best and kind != "assume" else str(r) for r in listed]
            for kind, listed in self.conjecture._asdict().items()
        }

    def _scope(self) -> Json:
        if (space := self.space) is None:
            v = self.instance
            return v and {"agents": v.n, "goods": v.m, "instances": "one", **_setting(v)}
        return {
            "agents": space.agents,
            "goods": space.goods,
            "class": space.valuations,
            "identical": space.identical,
            "values": space.values and [*map(number_json, space.values)],
            "positive": space.positive,
            "template": space.template,
            "shift": list(space.shift),
            **_setting(space),
        }

    def to_json(self) -> Json:
        v, A = self.instance, self.allocation
        sizes = [
            {"agents": s.agents, "goods": s.goods, "verdict": verdict.value} for s, verdict in self.sizes
        ]
        best = self.best and {
            key: None if f is None else str(f)
            for key, f in zip(("holds", "fails"), self.best[1:], strict=True)
        }
        document = {
            "format": format_field("search"),
            "verdict": self.verdict.value,
            "conjecture": {kind: listed for kind, listed in self.asked().items() if listed},
            "scope": self._scope(),
            "sizes": sizes or None,
            "best": best,
            "method": self.method,
            "proved_by": list(self.proved_by) or None,
            "checked": self.checked,
            "why_no_proof": self.why_no_proof or None,
            "instance": v and instance_json(v),
            "allocation": allocation_json(v, A) if v and A else None,
            "certificate": self.certificate,
            "full_size": self.full_size,
            "none_with_goods": list(self.none_with_goods) or None,
            "cases": self.space and {"closed": list(self.closed), "left": list(self.left)},
            "note": self.note or None,
        }
        return {key: value for key, value in document.items() if value is not None}
