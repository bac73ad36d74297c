"""Claims about the shape of Algorithm 2's state. None but `subadditive-basics` speaks of values."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import TypeAlias

from fairproof.algorithms.matching import State
from fairproof.algorithms.subadditive import SUBADDITIVE
from fairproof.model.allocations import Allocation, Bundle
from fairproof.model.numbers import HALF
from fairproof.statements.statement import Claims, Given, Moment, Statement, count_steps, no_hints

SPLIT_CASES = ("2.1", "2.2", "2.3", "2.4", "2.5", "2.6")

about_algorithm_2 = partial(
    Statement, algorithms=(SUBADDITIVE,), valuations="subadditive", alpha_limit=HALF, quick=(3, 4)
)


def available(state: State) -> Iterator[Bundle]:
    """The set 𝓑, word for word."""
    for j, white in enumerate(state.Z):
        yield from (white - {g} for g in sorted(white))
        yield state.red(j)
        yield from (state.held(j) - {g} for g in sorted(state.held(j)))


def taken(moment: Moment) -> Bundle:
    """J, in Cases 2 to 4."""
    return moment.after.held(moment.step.agent)  # type: ignore[no-any-return]


def rest(moment: Moment) -> Bundle:
    """R, in Case 2."""
    return moment.before.X[moment.step.bundle] - taken(moment)  # type: ignore[no-any-return]


def basics(given: Given, moment: Moment) -> Claims:
    v, alpha, _, _ = given
    X, Z, _ = state = moment.after
    for i in v.agents:
        yield "i", (1 + alpha) * v[i](state.red(i)) <= alpha * v[i](X[i])
        yield "ii", (1 + alpha) * v[i](Z[i]) >= v[i](X[i])
    step = moment.step
    if step.case != "1":
        named = [agent for agent in (step.agent, step.bundle, step.other) if agent is not None]
        yield "iii", len(set(named)) == len(named)
        yield "iv", bool(taken(moment)) and step.subset != frozenset()


BASICS = about_algorithm_2(
    "subadditive-basics",
    "cla:basic",
    "four invariants of Algorithm 2",
    {
        "i": "a red bundle has at most α/(1+α) of X_i",
        "ii": "a white bundle has at least 1/(1+α) of X_i",
        "iii": "i, j and k are distinct",
        "iv": "J and S are not empty",
    },
    at_step=basics,
    reading="J counts only in Cases 2 to 4, where it is used",
)


def _disjoint(bundles: list[Bundle]) -> bool:
    return all(first.isdisjoint(second) for first, second in combinations(bundles, 2))


def disjoint(given: Given, moment: Moment) -> Claims:
    before, after, step = moment.before, moment.after, moment.step
    white = [entry for entry in after.M if isinstance(entry, int)]
    yield "i", len(set(white)) == len(white) and _disjoint([after.Z[j] for j in white])
    yield "ii", _disjoint([*after.blue.values(), *after.X])
    matched_anew = {step.agent, step.other if step.case in ("2.4", "2.6") else None}
    for i in set(before.matched) & set(after.matched) - matched_anew:
        yield "iii", after.held(i) == before.held(i)
        if isinstance(a := before.M[i], int):
            yield "iv", after.Z[a] == before.Z[a]


DISJOINT = about_algorithm_2(
    "subadditive-disjoint",
    "cla:z_const",
    "the bundles of Algorithm 2 stay disjoint",
    {
        "i": "the matched white bundles are disjoint",
        "ii": "the blue bundles and the X_i are disjoint",
        "iii": "a matched agent's bundle stays the same until she is matched anew",
        "iv": "and if it is Z_a, so does Z_a",
    },
    at_step=disjoint,
    hints=no_hints,
)


def chains(given: Given, moment: Moment) -> Claims:
    X, Z, M = moment.after
    no_forks = all(M.count(j) <= 1 for j in given.v.agents)
    yield "chains", no_forks and all(Z[j] == X[j] for j in given.v.agents if j not in M)


CHAINS = about_algorithm_2(
    "subadditive-chains",
    "cla:chains",
    "the matching falls into chains and cycles",
    {"chains": "no white bundle has two holders, and each chain starts at an agent with Z_i = X_i"},
    at_step=chains,
    hints=no_hints,
)


def _potential(goods: int, state: State) -> tuple[int, int, int, int]:
    """Deleted, blue and red goods, and self-matched agents."""
    blue, white, whole = (sum(map(len, bundles)) for bundles in (state.blue.values(), state.Z, state.X))
    return goods - blue - whole, blue, whole - white, len(state.self_matched)


def printed_steps(given: Given, moment: Moment) -> Claims:
    m = given.v.m
    yield "potential", _potential(m, moment.after)[:3] > _potential(m, moment.before)[:3]
    yield "bound", count_steps(moment) <= (m + 1) ** 3


def steps(given: Given, moment: Moment) -> Claims:
    n, m = given.v.n, given.v.m
    yield "potential", _potential(m, moment.after) > _potential(m, moment.before)
    yield "bound", count_steps(moment) <= (m + 1) ** 3 * (n + 1)


STEPS = about_algorithm_2(
    "subadditive-steps",
    "lemsubaddruntime",
    "Algorithm 2 stops",
    {"potential": "(deleted, blue, red goods) rises", "bound": "at most (m+1)³ iterations"},
    at_step=printed_steps,
    hints=no_hints,
    remember=count_steps,
).corrected(
    "the potential also counts self-matched agents",
    parts={
        "potential": "(deleted, blue, red goods, self-matched agents) rises",
        "bound": "at most (m+1)³(n+1) iterations",
    },
    at_step=steps,
)


def new_bundles(_given: Given, moment: Moment) -> Claims:
    old, case, S = list(available(moment.before)), moment.step.case, moment.step.subset

    def foreseen(H: Bundle) -> bool:
        if case in ("2.2", "2.3"):
            return rest(moment) >= H
        return S is not None and (H < S <= rest(moment) or rest(moment) - S >= H)

    yield "new", all(foreseen(H) for H in available(moment.after) if not any(bundle >= H for bundle in old))


NEW_BUNDLES = about_algorithm_2(
    "new-bundles",
    "cla:new_bund",
    "which bundles become available",
    {"new": "a new one lies in R (Cases 2.2, 2.3), or strictly in S or in R∖S (Cases 2.4 to 2.6)"},
    at_step=new_bundles,
    hints=no_hints,
    about=SPLIT_CASES[1:],
)

History: TypeAlias = tuple[tuple[Allocation, Allocation], ...]  # each distinct (X, Z) so far


def remember_bundles(moment: Moment) -> History:
    return tuple(dict.fromkeys([*moment.memory, moment.before[:2]]))


def remove_one(_given: Given, moment: Moment) -> Claims:
    if moment.step.case in SPLIT_CASES:
        j, R = moment.step.bundle, rest(moment)
        for part, history in (("earlier", moment.memory), ("current", [moment.before[:2]])):
            for X, Z in history:
                yield part, any(X[j] - {g} >= R for g in Z[j])


REMOVE_ONE = about_algorithm_2(
    "remove-one",
    "lem:remove_one",
    "R misses a good of each earlier Z_j",
    {
        "earlier": "for r < t, R lies in X_j^(r−1) less some good of Z_j^(r−1)",
        "current": "and for r = t, which the proof of subadditive-efx needs too",
    },
    at_step=remove_one,
    hints=no_hints,
    remember=remember_bundles,
    about=SPLIT_CASES,
    rests_on=("subadditive-basics",),
)
