"""What `certify --batch` finds: a result for each entry, and a running summary for each property."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

from fairproof.files.scopes import IGNORABLE
from fairproof.files.writing import Json, format_field
from fairproof.model.factors import ZERO, Factor
from fairproof.model.judged import Judged
from fairproof.model.verdicts import InputError, Verdict
from fairproof.properties.base import Requirement
from fairproof.properties.measurement import Measurement

INVALID = "invalid"
MOST_FAILURES = 100  # that are kept with their certificates

_MOST_GROUPS = 100
_MOST_FAILURES_OF_A_GROUP = 10
_MOST_KINDS = 10  # of notes and notices
_PARTICULARS = re.compile(r"\d+|'[^']*'")


def kind_of(message: str) -> str:
    """What is left without numbers and names."""
    return _PARTICULARS.sub("", message)


def group_text(key: str | None, value: str | None) -> str:
    return f"without {key}" if value is None else f"with {key} {value}"


@dataclass(frozen=True)
class EntryResult:
    number: int  # from 1
    place: str
    id: int | str | None = None
    verdict: str = INVALID  # or a Verdict's value
    message: str | None = None  # why it is invalid
    properties: Mapping[str, Measurement] = field(default_factory=dict)
    required: bool = False
    chores: bool = False
    partial: bool = False
    notices: tuple[str, ...] = ()
    certificate: Json = field(default=None, repr=False)
    group: str | None = None
    scope: Json = None  # as in the JSON of `certify`

    def __bool__(self) -> bool:
        return self.verdict == Verdict.HOLDS

    def whereabouts(self) -> Json:
        labels = {key: x for key, x in (("id", self.id), ("group", self.group)) if x is not None}
        return labels | {"entry": self.number, "place": self.place}

    def to_json(self) -> Json:
        document = self.whereabouts() | {"verdict": self.verdict}
        if self.verdict == INVALID:
            return document | {"message": self.message}
        return document | {
            "format": format_field("certify"),
            "scope": self.scope,
            "required": [str(m.requirement) for m in self.properties.values() if self.required],
            "properties": {name: measured.to_json() for name, measured in self.properties.items()},
            **({"notices": list(self.notices)} if self.notices else {}),
        }


@dataclass
class Summary:
    """One property over all entries with goods, or over all with chores."""

    requirement: Requirement
    chores: bool
    counts: Counter[str] = field(default_factory=Counter)  # by verdict
    worst_entry: EntryResult | None = None  # the first whose factor is surely the worst so far
    notes: dict[str, tuple[str, int]] = field(default_factory=dict)  # by kind: the first, and how many
    _surely: Factor | None = None  # that entry is at least this bad
    _at_worst: Factor | None = None  # and no entry is worse than this

    def __post_init__(self) -> None:  # a user's property may be gone by the time that this is read
        notion = self.requirement.notion
        self.has_factor, self._greater_is_worse = notion.has_factor, self.chores or notion.reciprocal

    def _is_worse(self, factor: Factor, other: Factor | None) -> bool:
        return other is None or (other.is_below(factor) if self._greater_is_worse else factor.is_below(other))

    def add(self, result: EntryResult) -> None:
        measured = result.properties[self.requirement.name]
        self.counts[measured.verdict.value] += 1
        if note := measured.note:
            if (kind := kind_of(note)) not in self.notes and len(self.notes) >= _MOST_KINDS:
                kind = note = "other notes"
            first, count = self.notes.get(kind, (note, 0))
            self.notes[kind] = first, count + 1
        if not self.has_factor:
            return
        bounds = measured.lower or ZERO, measured.upper or Factor(None)
        surely, at_worst = bounds if self._greater_is_worse else bounds[::-1]
        if self._is_worse(surely, self._surely):
            self._surely, self.worst_entry = surely, result
        if self._is_worse(at_worst, self._at_worst):
            self._at_worst = at_worst

    @property
    def worst(self) -> Measurement | None:
        """The worst entry's measurement, with bounds that allow for entries whose factor is not known."""
        if self.worst_entry is None:
            return None
        bounds = self._surely, self._at_worst
        lower, upper = bounds if self._greater_is_worse else bounds[::-1]
        return replace(self.worst_entry.properties[self.requirement.name], lower=lower, upper=upper)

    def to_json(self) -> Json:
        worst = None
        if self.worst_entry is not None and (measured := self.worst) is not None:
            worst = self.worst_entry.whereabouts() | measured.to_json()
        return {
            "property": str(self.requirement),
            "chores": self.chores,
            **{verdict.value: self.counts[verdict.value] for verdict in Verdict},
            "worst": worst,
            "notes": [{"note": note, "entries": count} for note, count in self.notes.values()],
        }


@dataclass
class Scope:
    """How many of the entries that were judged have chores, unequal weights, or something ignored."""

    chores: int = 0
    weighted: int = 0
    weights: Json = None  # if all that are weighted have the same
    ignored: dict[str, int] = field(default_factory=lambda: dict.fromkeys(IGNORABLE, 0))

    def add(self, scope: Json) -> None:
        self.chores += scope["chores"]
        if weights := scope["weights"]:
            self.weights = weights if not self.weighted or weights == self.weights else None
            self.weighted += 1
        for kind in scope["ignored"]:
            self.ignored[kind] += 1


@dataclass
class Batch(Judged):
    """The result of `certify_batch`. With `group_by`, `groups` has a Batch for each value, as text.

    Entries without a value are in the group None.
    """

    source: str
    required: tuple[str, ...]  # empty if the properties were only measured
    results: list[EntryResult] | None = field(repr=False)  # None if they were not kept
    counts: Counter[str] = field(default_factory=Counter)  # of entries, by verdict
    partial: int = 0  # how many allocations leave something out
    # By name, and whether of chores.
    summaries: dict[tuple[str, bool], Summary] = field(default_factory=dict, repr=False)
    failures: list[EntryResult] = field(default_factory=list, repr=False)  # the first that do not hold
    group_by: str | None = None
    groups: dict[str | None, "Batch"] = field(default_factory=dict, repr=False)
    _whole: "Batch | None" = field(default=None, repr=False, compare=False)  # if this is a group
    _scope: Scope = field(default_factory=Scope, repr=False)

    def _group_of(self, result: EntryResult) -> "Batch":
        if (value := result.group) not in self.groups:
            if value is not None and len(self.groups.keys() - {None}) == _MOST_GROUPS:
                raise InputError(
                    f"--group-by: {self.group_by!r} has more than {_MOST_GROUPS} values by {result.place}; "
                    "choose a key that many entries share"
                )
            source = f"{self.source}, {group_text(self.group_by, value)}"
            self.groups[value] = Batch(
                source, self.required, None if self.results is None else [], _whole=self
            )
        return self.groups[value]

    def add(self, result: EntryResult) -> None:
        if self.group_by is not None:
            self._group_of(result).add(result)
        self.counts[result.verdict] += 1
        self.partial += result.partial
        if result.scope:
            self._scope.add(result.scope)
        if self.results is not None:
            self.results.append(result)
        most = MOST_FAILURES if self._whole is None else _MOST_FAILURES_OF_A_GROUP
        if not result and len(self.failures) < most:
            self.failures.append(result)
        for name, measured in result.properties.items():
            if (key := (name, result.chores)) not in self.summaries:
                self.summaries[key] = Summary(measured.requirement, result.chores)
            self.summaries[key].add(result)

    @property
    def _is_in_doubt(self) -> bool:
        """Nothing is known of an invalid entry. One without a group may belong to any."""
        ungrouped = None if self._whole is None else self._whole.groups.get(None)
        return any(batch.counts[INVALID] for batch in (self, ungrouped) if batch is not None)

    @property
    def verdict(self) -> Verdict:
        """Never `holds` if an entry is invalid."""
        if self.counts["refuted"]:
            return Verdict.REFUTED
        return Verdict.UNDECIDED if self.counts["undecided"] or self._is_in_doubt else Verdict.HOLDS

    @property
    def exit_code(self) -> int:
        return 2 if self.counts[INVALID] else self.verdict.exit_code

    def _totals(self) -> Json:
        return {
            "verdict": self.verdict.value,
            "entries": self.counts.total(),
            "counts": {str(kind): self.counts[kind] for kind in (*Verdict, INVALID)},
            "partial": self.partial,
            "scope": asdict(self._scope),
            "summary": [summary.to_json() for summary in self.summaries.values()],
        }

    def to_json(self) -> Json:
        """Where the results were not kept, it has the first failures in their place."""
        results = self.failures if self.results is None else self.results
        groups = [{"group": value} | group._totals() for value, group in self.groups.items()]
        return {
            "format": format_field("batch"),
            "verdict": self.verdict.value,
            "source": self.source,
            "required": list(self.required),
            **self._totals(),
            **({} if self.group_by is None else {"group_by": self.group_by, "groups": groups}),
            "omitted": self.counts.total() - len(results),
            "results": [result.to_json() for result in results],
        }
