"""Lemmas about the values that Algorithm 2 gives the agents."""

from fairproof.model.logic import every
from fairproof.model.numbers import inverse
from fairproof.model.properties import efx, keeps_nash_welfare
from fairproof.model.terms import product_at_least
from fairproof.statements.statement import Claims, End, Given, Moment, has_positive_welfare
from fairproof.statements.subadditive_structure import SPLIT_CASES, about_algorithm_2, available


def no_envy_of_available(given: Given, moment: Moment) -> Claims:
    v, alpha, _, _ = given
    state = moment.after
    for i in state.matched:
        yield "invariant", every(v[i](state.held(i)) >= alpha * v[i](J) for J in available(state))


def result_is_efx(given: Given, end: End) -> Claims:
    yield "efx", efx(given.v, end.output, given.alpha)


EFX = about_algorithm_2(
    "subadditive-efx",
    "lem:feas",
    "Algorithm 2 is α-EFX, at every step",
    {"invariant": "a matched agent has at least α times any available bundle", "efx": "the result is α-EFX"},
    at_step=no_envy_of_available,
    at_end=result_is_efx,
    rests_on=("subadditive-disjoint", "new-bundles", "remove-one"),
)


def welfare(given: Given, end: End) -> Claims:
    yield "nash", keeps_nash_welfare(given.v, end.output, inverse(1 + given.alpha), given.X)


WELFARE = about_algorithm_2(
    "subadditive-welfare",
    "lem:subadd_mnw",
    "Algorithm 2 keeps 1/(1+α) of the Nash welfare of any start",
    {"nash": "NW(M) ≥ NW(X)/(1+α)"},
    premise=has_positive_welfare,  # otherwise the claim is empty, and would count cases that it never tested
    at_end=welfare,
    quick=(3, 5),
    rests_on=("subadditive-basics", "subadditive-chains", "subadditive-gain", "subadditive-potential"),
)


def white_decreases(given: Given, moment: Moment) -> Claims:
    for a, valuation in enumerate(given.v):
        yield "decreases", valuation(moment.after.Z[a]) <= valuation(moment.before.Z[a])


WHITE_DECREASES = about_algorithm_2(
    "white-decreases",
    "lem:z_incr",
    "a white bundle never gains value to its owner",
    {"decreases": "v_a(Z_a) does not rise"},
    at_step=white_decreases,
    about=SPLIT_CASES,
    rests_on=("subadditive-basics",),
)


def gain(given: Given, moment: Moment) -> Claims:
    v, alpha, _, _ = given
    state = moment.after
    for i in state.matched:
        if state.M[i] != i:
            yield "gain", alpha * v[i](state.held(i)) > v[i](state.Z[i])


GAIN = about_algorithm_2(
    "subadditive-gain",
    "lem:sub_ineq",
    "an agent who is matched elsewhere gains a factor of 1/α",
    {"gain": "α·v_i(M_i) > v_i(Z_i)"},
    at_step=gain,
    rests_on=("white-decreases",),
)


def potential(given: Given, moment: Moment) -> Claims:
    v, alpha, _, _ = given
    before, after = moment.before, moment.after
    allowed_loss = (alpha * inverse(1 + alpha)) ** (len(after.blue) - len(before.blue))
    factors = [allowed_loss if i == (moment.step.bundle or 0) else 1 for i in v.agents]
    new, old = v.own_values(after.X), v.own_values(before.X)
    shrunk_new, shrunk_old = (
        [x if after.X[i] != before.X[i] else 1 for i, x in enumerate(xs)] for xs in (new, old)
    )
    yield "local", product_at_least(shrunk_new, factors, shrunk_old)
    yield "potential", product_at_least(new, factors, old)


POTENTIAL = about_algorithm_2(
    "subadditive-potential",
    "lem:xi_lem",
    "the potential of Algorithm 2 never falls",
    {
        "potential": "((1+α)/α)^(blue bundles) · ∏ v_i(X_i) does not fall",
        "local": "nor does it over the agents whose X_i changes, where no bystander's zero hides a loss",
    },
    at_step=potential,
    about=(*SPLIT_CASES, "3"),
    rests_on=("subadditive-basics",),
)
