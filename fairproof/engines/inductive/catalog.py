"""Which statements have an inductive proof, and what each proof consists of."""

from collections.abc import Iterator

from fairproof.engines.inductive import additive, arithmetic, completion, subadditive
from fairproof.engines.inductive.proofs import Proof
from fairproof.statements.catalog import BY_ID

PROOFS = {
    "additive-matching": Proof((additive.MATCHING,)),
    "additive-steps": Proof((additive.STEPS,)),
    "additive-envy": Proof((additive.ENVY,)),
    "last-touch": Proof((additive.LAST_TOUCH,)),
    "additive-bound": Proof(lemmas=(arithmetic.passing_along,), along_sequences=True),
    "additive-separation": Proof(lemmas=(arithmetic.separation,), along_sequences=True),
    "leftover-ratio": Proof(lemmas=(arithmetic.leftover_ratio,)),
    "mnw-ef1": Proof(lemmas=(arithmetic.optimum_is_ef1,)),
    "additive-partial": Proof((additive.THEOREM_1,), (arithmetic.products_keep_factors,)),
    "make-complete": Proof((completion.MAKE_COMPLETE,), (arithmetic.products_keep_factors,)),
    "additive-complete": Proof(lemmas=(arithmetic.golden_threshold,)),
    "tightness": Proof(lemmas=(arithmetic.tightness, arithmetic.products_keep_factors)),
    "singleton-swaps": Proof((completion.SWAPS,)),
    "subadditive-basics": Proof((subadditive.BASICS,)),
    "white-decreases": Proof((subadditive.WHITE_DECREASES,)),
    "subadditive-gain": Proof((subadditive.GAIN,)),
    "subadditive-potential": Proof(
        (subadditive.POTENTIAL,), (subadditive.losses_are_paid_for, arithmetic.half_threshold)
    ),
}


def _with_premises(name: str) -> Iterator[str]:
    yield name
    for premise in BY_ID[name].rests_on:
        yield from _with_premises(premise)


def needed_for(name: str) -> list[str]:
    """The statement, and all that it rests on, directly or not."""
    return list(dict.fromkeys(_with_premises(name))) if name in BY_ID else [name]


def without_proof(name: str) -> list[str]:
    return [needed for needed in needed_for(name) if needed not in PROOFS]
