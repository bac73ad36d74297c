"""For every statement, at least one wrong variant: a changed algorithm or a stronger claim."""

from dataclasses import replace
from typing import NamedTuple

from fairproof.algorithms import additive, envy_cycles
from fairproof.statements import additive_invariants, additive_theorems, tightness
from fairproof.statements.catalog import BY_ID
from fairproof.statements.statement import Start, Statement
from tests.mutation import mutated, running


class Variant(NamedTuple):
    name: str
    statement: Statement
    agents: int
    goods: int
    part: str  # the part that fails
    alpha: str = "1/2"


def algorithm_1(old, new):
    return mutated(additive, old, new).ADDITIVE


WRONG_GOOD = algorithm_1("    j, g = wanted\n", "    j, g = wanted\n    g = choose.any(sorted(Z[j] - {g}))\n")
ALPHA_FOR_1 = algorithm_1("factor = alpha if Z[i] == X[i] else 1", "factor = alpha")
ONE_FOR_ALPHA = algorithm_1("factor = alpha if Z[i] == X[i] else 1", "factor = 1")
NO_UNMATCH = algorithm_1("match(M, i, j))", "changed(M, i, j))")
NO_REMOVAL = algorithm_1("changed(Z, j, Z[j] - {g})", "Z")
GIVE_TO_ANYONE = mutated(envy_cycles, "every(negate(envies(j, i)) for j in v.agents)", "True").ENVY_CYCLES

ADDITIVE_VARIANTS = [
    Variant("remove the wrong good", running(BY_ID["additive-partial"], WRONG_GOOD), 2, 4, "mnw"),
    Variant("remove the wrong good", running(BY_ID["additive-bound"], WRONG_GOOD), 2, 3, "bound"),
    Variant("forget to unmatch", running(BY_ID["additive-matching"], NO_UNMATCH), 2, 3, "iii"),
    Variant("remove nothing", running(BY_ID["additive-steps"], NO_REMOVAL), 2, 3, "potential"),
    Variant("α for 1", running(BY_ID["additive-envy"], ALPHA_FOR_1), 3, 5, "ii"),
    Variant("1 for α", running(BY_ID["additive-bound"], ONE_FOR_ALPHA), 2, 3, "bound"),
    Variant("1 for α", running(BY_ID["last-touch"], ONE_FOR_ALPHA), 2, 3, "ii"),
    Variant("any start", replace(BY_ID["additive-bound"], start=Start.COMPLETE), 2, 3, "bound"),
    Variant("any start", replace(BY_ID["additive-separation"], start=Start.COMPLETE), 2, 3, "separated"),
    Variant(
        "a bound a little too strong",
        mutated(
            additive_invariants, "every((1 + alpha) * v[i](Z[i])", "every((1 + alpha * 99 / 100) * v[i](Z[i])"
        ).BOUND,
        2,
        3,
        "bound",
    ),
    Variant(
        "a separation a little too strong",
        mutated(
            additive_invariants, "end.state.Z, given.alpha)", "end.state.Z, given.alpha * 99 / 100)"
        ).SEPARATION,
        2,
        3,
        "separated",
    ),
    Variant(
        "α² for α",
        mutated(additive_invariants, "({x})) <= alpha *", "({x})) <= alpha**2 *").LEFTOVER_RATIO,
        2,
        3,
        "ratio",
    ),
    Variant("give to anyone", running(BY_ID["make-complete"], GIVE_TO_ANYONE), 2, 3, "efx"),
    Variant("give to anyone", running(BY_ID["additive-complete"], GIVE_TO_ANYONE), 2, 3, "efx"),
    Variant(
        "EFX for EF1",
        mutated(additive_theorems, "ef1(given.v, given.X)", "efx(given.v, given.X)").MNW_EF1,
        2,
        3,
        "ef1",
    ),
    Variant(
        "the bound for α on α/2",
        mutated(tightness, "efx(v, Z, alpha)", "efx(v, Z, alpha / 2)").TIGHTNESS,
        2,
        3,
        "fair",
    ),
]

VARIANTS = ADDITIVE_VARIANTS
