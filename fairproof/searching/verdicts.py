"""From what the methods find to a result of `search`: shrunk, confirmed, and with its caveats."""

import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fairproof.files.certificates import TooLargeToCheck, require_checkable
from fairproof.files.writing import Json
from fairproof.model.classes import class_named
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.membership import Violation, broken_inequality
from fairproof.model.numbers import as_integers
from fairproof.model.user_code import define_flags
from fairproof.model.verdicts import Fault, InputError, Verdict
from fairproof.optima.nash_bounds import nash_bounds
from fairproof.searching import caveats
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.deciding import Decision, decide
from fairproof.searching.minimising import minimised
from fairproof.searching.portfolio import Portfolio, SearchState
from fairproof.searching.restrictions import in_words
from fairproof.searching.results import Search
from fairproof.searching.spaces import Space
from fairproof.searching.witnesses import certificate_for

_SECONDS_PER_SMALLER_SIZE = 10
_SECONDS_TO_MINIMISE = 10
_SECONDS_FOR_VACUITY = 1  # even past the time limit, so that a proof is not lost to so short a check
_OUT_OF_TIME = "the time limit has passed"


def _require_class(name: str, v: Instance, deadline: Deadline) -> None:
    for i in v.agents:
        if broken := broken_inequality(name, v[i], v.m, deadline):
            raise InputError(f"instance: {Violation.of(i, broken).describe(v)}")


def on_one(conjecture: Conjecture, v: Instance, valuations: str | None, deadline: Deadline) -> Search:
    result = Search(Verdict.UNDECIDED, conjecture, None, "enumeration", v)
    try:
        if valuations is not None:
            _require_class(class_named(valuations), v, deadline)
        decision = decide(conjecture, v, deadline)
        require_checkable(v)
        unwitnessed = decision == (Verdict.HOLDS, None)
        if unwitnessed and decide(Conjecture(conjecture.assume), v, deadline).allocation is None:
            return replace(result, note="no allocation has what is assumed")
        certificate = certificate_for(conjecture, v, decision, deadline=deadline)
    except OutOfTime:
        return replace(result, note=_OUT_OF_TIME)
    except TooLargeToCheck:
        return replace(result, note="checkers reached its work limit before it could confirm the answer")
    return _witnessed(result, v, decision, certificate, deadline)


def _witnessed(
    result: Search, v: Instance, decision: Decision, certificate: Json, deadline: Deadline
) -> Search:
    note = ""
    if result.conjecture.mentions("mnw"):
        with suppress(OutOfTime):
            optimum = nash_bounds(v, deadline)
            if optimum.optimal and not all(v.own_values(optimum.allocation)):
                note = "the largest Nash welfare is 0 here, so mnw is vacuous; mnw+ is not"
    verdict, A = decision
    note = caveats.joined(
        caveats.on_witness(result.conjecture, v, A),
        note,
        caveats.on_missing_pairs(result.conjecture, [v]),
        caveats.on_confirmation(result.conjecture, certificate),
    )
    return replace(result, verdict=verdict, instance=v, allocation=A, certificate=certificate, note=note)


def over(
    conjecture: Conjecture,
    spaces: Sequence[Space],
    states: Sequence[SearchState],
    portfolio: Portfolio,
    deadline: Deadline,
    *,
    fewer_goods: bool,
) -> Search:
    """`states` are those of the spaces, up to the first with a counterexample."""
    result = _judged(conjecture, spaces, states, portfolio, deadline, fewer_goods)
    proved = [space.flat(0) for space, state in zip(spaces, states, strict=False) if state.proved]
    vacuous = caveats.on_missing_pairs(conjecture, proved) if proved else ""
    if result.verdict is Verdict.HOLDS:
        solvers = tuple(sorted({method for state in states for method in state.closed_by}))
        return replace(
            result, note=caveats.joined(vacuous, caveats.on_proof(conjecture, spaces)), proved_by=solvers
        )
    if result.none_with_goods or proved:  # a proof at some size is reported
        return replace(result, note=caveats.joined(result.note, vacuous, caveats.on_traits(conjecture)))
    return result


def _judged(
    conjecture: Conjecture,
    spaces: Sequence[Space],
    states: Sequence[SearchState],
    portfolio: Portfolio,
    deadline: Deadline,
    fewer_goods: bool,
) -> Search:
    tried = list(zip(spaces, states, strict=False))
    space, state = tried[-1]
    if state.counterexample is None:
        space, state = next((entry for entry in tried if not entry[1].proved), tried[-1])
    closed, left = (tuple(map(str, listed)) for listed in (state.closed, state.left))
    sizes = tuple((each, found.verdict) for each, found in tried) if len(spaces) > 1 else ()
    result = Search(Verdict.UNDECIDED, conjecture, space, state.method, closed=closed, left=left, sizes=sizes)
    if state.proved:
        doubts = (_vacuity(conjecture, each, portfolio, deadline) for each in reversed(spaces))
        if (doubt := next(doubts)) and all(doubts):
            return replace(result, note=doubt)
        return replace(result, verdict=Verdict.HOLDS)
    if state.counterexample is None:
        if state.method == "local":
            return replace(result, note="only the local search ran, and finding nothing proves nothing")
        return replace(result, note=_OUT_OF_TIME if deadline.passed else "the solver gave no answer")
    command = _command(conjecture, space, portfolio)
    try:
        result = _refuted(result, space, state.counterexample, command, deadline)
    except TooLargeToCheck:
        return replace(
            result, note="checkers reached its work limit before it could confirm a counterexample"
        )
    for goods in range(1, space.goods) if fewer_goods and not space.template else ():
        smaller = replace(space, goods=goods)
        try:
            state = dict(tried).get(smaller) or portfolio.run(
                conjecture, smaller, deadline.within(_SECONDS_PER_SMALLER_SIZE)
            )
        except InputError:  # a user's definition need not make sense at a size that she did not ask for
            continue
        if state.counterexample is not None:
            with suppress(TooLargeToCheck):
                larger = replace(result, full_size=result.certificate)
                return _refuted(larger, smaller, state.counterexample, command, deadline)
        if state.proved:
            result = replace(result, none_with_goods=(*result.none_with_goods, goods))
    return result


def _refuted(result: Search, space: Space, v: Instance, command: str, deadline: Deadline) -> Search:
    """The result with this counterexample, made small while there is time, and confirmed in any case."""
    conjecture = result.conjecture
    v = minimised(conjecture, space, v, deadline.within(_SECONDS_TO_MINIMISE))
    decision = decide(conjecture, v)
    if decision.verdict is not Verdict.REFUTED or not space.contains(v):
        raise Fault(f"the search proposed an instance that is no counterexample among {in_words(space)}")
    notes: Json = {"title": f"it is false that {conjecture} ({in_words(space)})", "found_by": command}
    also = [{"claim": "class", "class": space.valuations}]
    certificate = certificate_for(conjecture, v, decision, notes, also=also)
    return _witnessed(result, v, decision, certificate, NEVER)


def _vacuity(conjecture: Conjecture, space: Space, portfolio: Portfolio, deadline: Deadline) -> str:
    """Why a proof may show nothing, or "" if some allocation of some instance has what is assumed."""
    if conjecture.exists:
        return ""
    least = min(x for x in space.values or (0, 1) if x or not space.positive)
    flat = space.flat(least)
    with suppress(OutOfTime):
        soon = Deadline.after(max(deadline.remaining, _SECONDS_FOR_VACUITY))
        if space.contains(flat) and decide(Conjecture(conjecture.assume), flat, soon).allocation is not None:
            return ""
    state = replace(portfolio, method="smt").run(conjecture._replace(conclude=()), space, deadline)
    if state.counterexample is not None:
        return ""
    if state.proved:
        return "no allocation of any such instance has what is assumed"
    return "there is no counterexample, but no allocation was found that has what is assumed"


def _command(conjecture: Conjecture, space: Space, portfolio: Portfolio) -> str:
    options = {kind: ",".join(map(str, listed)) for kind, listed in conjecture._asdict().items()} | {
        "agents": space.agents,
        "goods": space.goods,
        "class": space.valuations != "additive" and space.valuations,
        "identical": space.identical,
        "values": ",".join(map(str, space.values or ())),
        "positive": space.positive,
        "template": space.template,
        "shift": ",".join(space.shift),
        "chores": space.chores,
        "weights": ",".join(map(str, as_integers(space.weights or ())[0])),
        "method": portfolio.method != "auto" and portfolio.method,
        "seed": portfolio.seed,
    }
    flags = (
        f"--{name}" if x is True else f"--{name} {shlex.quote(str(x))}" for name, x in options.items() if x
    )
    return " ".join(["fairproof search", *map(shlex.quote, define_flags()), *flags])
