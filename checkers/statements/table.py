"""Every statement of the paper: its algorithms, its premises, its range of alpha and its parts."""

from functools import partial
from typing import NamedTuple

from ..exact import HALF, PHI_MINUS_ONE, Number
from . import additive, completion, limits, premises, shares, subadditive
from .scene import Rule, complete, ef1, efx, nash


class Statement(NamedTuple):
    algorithms: tuple[int, ...]
    premise: Rule
    parts: dict[str, Rule]
    valuations: str = "additive"
    largest_alpha: Number | None = 1  # None if the statement has no alpha.
    setting: Rule = premises.anything  # Without this the parts mean nothing, so it is always checked.
    fields: str = ""  # Further fields of the claim.
    remark: str = ""


def numbered(*rules: Rule) -> dict[str, Rule]:
    return dict(zip(["i", "ii", "iii", "iv", "v"], rules, strict=False))


def algorithm_2(parts: dict[str, Rule], premise: Rule = premises.complete) -> Statement:
    return Statement((2,), premise, parts, "subadditive", HALF)


THEOREM_2: dict[str, Rule] = {"complete": complete, "efx": efx, "ef1": ef1, "mnw": nash}

STATEMENTS = {
    "additive-partial": Statement((1,), premises.optimal, {"efx": efx, "ef1": ef1, "mnw": nash}),
    "additive-matching": Statement(
        (1,),
        premises.maximum,
        numbered(additive.bundles_only_shrink, additive.matched_to_bundles, additive.matched_apart),
    ),
    "additive-steps": Statement(
        (1,), premises.maximum, {"potential": additive.potential, "bound": additive.step_bound}
    ),
    "additive-envy": Statement(
        (1,),
        premises.maximum,
        numbered(
            additive.untouched_are_content,
            additive.touched_are_content,
            additive.movers_gain,
            additive.untouched_movers_gain_more,
            additive.touched_are_held,
        ),
    ),
    "additive-bound": Statement((1,), premises.optimal, {"bound": additive.value_is_kept}),
    "additive-separation": Statement((1,), premises.optimal, {"separated": additive.separated}),
    "last-touch": Statement(
        (1,),
        premises.maximum,
        numbered(additive.last_toucher_gains, additive.untouched_last_toucher_gains_more),
    ),
    "leftover-ratio": Statement(
        (), premises.anything, {"ratio": additive.leftover_ratio}, setting=additive.leftover_setting
    ),
    "make-complete": Statement(
        (6,),
        premises.efx_and_separated,
        {
            "complete": complete,
            "efx": completion.efx_throughout,
            "nash": completion.welfare_is_kept,
            "ef1": completion.ef1_is_kept,
        },
        "subadditive",
        fields="gamma",
        remark="Part ef1 says something only if the stage's input is EF1.",
    ),
    "additive-complete": Statement((1, 6), premises.optimal, THEOREM_2, largest_alpha=PHI_MINUS_ONE),
    "mnw-ef1": Statement((), premises.optimal, {"ef1": shares.start_is_ef1}, largest_alpha=None),
    "tightness": Statement(
        (),
        premises.anything,
        {
            "optimum": limits.additive_optimum,
            "fair": limits.additive_fair,
            "attained": limits.additive_attained,
        },
        setting=limits.additive_family,
        remark="Parts optimum and fair were tested on the start alone.",
    ),
    "subadditive-partial": algorithm_2({"efx": efx, "mnw": nash}, premises.maximum),
    "subadditive-basics": algorithm_2(
        numbered(
            subadditive.red_is_small,
            subadditive.white_is_large,
            subadditive.agents_differ,
            subadditive.sets_are_not_empty,
        )
    ),
    "subadditive-disjoint": algorithm_2(
        numbered(
            subadditive.white_is_disjoint,
            subadditive.blue_is_disjoint,
            subadditive.held_goods_stay,
            subadditive.held_white_stays,
        )
    ),
    "subadditive-chains": algorithm_2({"chains": subadditive.chains}),
    "subadditive-steps": algorithm_2(
        {"potential": subadditive.step_potential, "bound": subadditive.step_bound}
    ),
    "subadditive-efx": algorithm_2({"invariant": subadditive.matched_are_content, "efx": efx}),
    "new-bundles": algorithm_2({"new": subadditive.new_bundles}),
    "remove-one": algorithm_2(
        {"earlier": subadditive.misses_an_earlier_good, "current": subadditive.misses_a_current_good}
    ),
    "subadditive-welfare": algorithm_2({"nash": nash}),
    "white-decreases": algorithm_2({"decreases": subadditive.white_decreases}),
    "subadditive-gain": algorithm_2({"gain": subadditive.movers_gain}),
    "subadditive-potential": algorithm_2(
        {
            "potential": subadditive.welfare_potential,
            "local": partial(subadditive.welfare_potential, local=True),
        }
    ),
    "singleton-swaps": Statement(
        (7,),
        premises.efx,
        {
            "efx": efx,
            "separated": completion.separated,
            "values": completion.nobody_loses,
            "bound": completion.swap_bound,
        },
        "subadditive",
    ),
    "subadditive-complete": Statement(
        (2, 7, 6), premises.maximum, {"complete": complete, "efx": efx, "mnw": nash}, "subadditive", HALF
    ),
    "monotone-impossibility": Statement(
        (),
        premises.anything,
        {
            "optimum": limits.monotone_optimum,
            "fair": limits.monotone_fair,
            "attained": limits.monotone_attained,
        },
        "monotone",
        setting=limits.monotone_family,
        remark="Parts optimum and fair were tested on the start alone.",
    ),
    "poly-additive": Statement((5,), premises.anything, {"efx": efx, "nash": nash}),
    "poly-subadditive": Statement(
        (2, 7, 6), premises.anything, {"complete": complete, "efx": efx, "nash": nash}, "subadditive", HALF
    ),
    "poly-welfare": Statement(
        (4,),
        premises.complete,
        {"efx": additive.matching_is_efx, "nash": additive.matching_keeps_welfare},
        remark="Both parts say something only if a matching is returned; nash is a ratio to the start.",
    ),
    "poly-improvement": Statement(
        (4,),
        premises.approximate,
        {"complete": additive.improvement_is_complete, "gain": additive.improvement_gains},
        remark="Both parts say something only if X-hat is returned.",
    ),
    "poly-steps": Statement(
        (4,), premises.complete, {"potential": additive.poly_potential, "bound": additive.poly_step_bound}
    ),
    "poly-rounds": Statement(
        (5,), premises.approximate, {"bound": additive.call_bound, "growth": additive.every_improvement_gains}
    ),
    "shares": Statement(
        (1, 6),
        premises.optimal,
        THEOREM_2 | {"pmms": shares.pmms, "gmms": shares.gmms},
        largest_alpha=PHI_MINUS_ONE,
    ),
    "share-facts": Statement(
        (),
        premises.anything,
        numbered(shares.share_survives_removal, shares.share_below_average),
        largest_alpha=None,
        fields="agent goods parts",
        remark="Only the claim's agent, goods and parts were tested; part i needs two or more parts.",
    ),
    "mnw-facts": Statement(
        (), premises.optimal, numbered(shares.divisible_share, shares.rest_is_small), largest_alpha=None
    ),
    "bundle-bounds": Statement(
        (1, 6),
        premises.optimal,
        numbered(shares.bound_for_touched, shares.bound_for_untouched, shares.bound_for_enlarged),
        largest_alpha=PHI_MINUS_ONE,
    ),
}
