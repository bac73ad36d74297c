"""The result of `search`."""

from dataclasses import dataclass

from fairproof.files.writing import Json, allocation_json, format_field, instance_json, number_json
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.model.judged import Judged
from fairproof.model.verdicts import Verdict
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.spaces import Space


@dataclass(frozen=True)
class Search(Judged):
    """The verdict is about `space`, or about `instance` alone where `space` is None."""

    verdict: Verdict
    conjecture: Conjecture
    space: Space | None
    method: str  # smt, sat, local or enumeration
    instance: Instance | None = None  # the counterexample with the fewest goods, or the instance given
    allocation: Allocation | None = None  # it has all of `exists`, or it breaks the implication
    certificate: Json = None  # about `instance`; `checkers` has confirmed it
    full_size: Json = None  # if `instance` has fewer goods than `space`, a certificate with as many
    none_with_goods: tuple[int, ...] = ()  # smaller numbers of goods, proved to have no counterexample
    closed: tuple[str, ...] = ()  # the cases that are proved to have none
    left: tuple[str, ...] = ()
    note: str = ""

    def _scope(self) -> Json:
        if (space := self.space) is None:
            v = self.instance
            return v and {"agents": v.n, "goods": v.m, "instances": "one"}
        return {
            "agents": space.agents,
            "goods": space.goods,
            "class": space.valuations,
            "identical": space.identical,
            "values": space.values and [*map(number_json, space.values)],
            "positive": space.positive,
            "template": space.template,
            "shift": list(space.shift),
        }

    def to_json(self) -> Json:
        v, A = self.instance, self.allocation
        lists = self.conjecture._asdict().items()
        document = {
            "format": format_field("search"),
            "verdict": self.verdict.value,
            "conjecture": {kind: [*map(str, listed)] for kind, listed in lists if listed},
            "scope": self._scope(),
            "method": self.method,
            "instance": v and instance_json(v),
            "allocation": allocation_json(v, A) if v and A else None,
            "certificate": self.certificate,
            "full_size": self.full_size,
            "none_with_goods": list(self.none_with_goods) or None,
            "cases": self.space and {"closed": list(self.closed), "left": list(self.left)},
            "note": self.note or None,
        }
        return {key: value for key, value in document.items() if value is not None}
