"""`fairness`: a user's own property."""

import re
from collections.abc import Callable

from fairproof.model.numbers import abridged
from fairproof.model.user_code import Misuse, register
from fairproof.properties.base import REGISTRY
from fairproof.properties.comparisons import Comparisons, Definition
from fairproof.properties.requirements import ALIASES


def fairness(
    name: str,
    *,
    anonymous: bool = False,
    scale_free: bool = False,
    ordinal: bool = False,
    closed: bool = False,
    chores: bool = False,
    weights: bool = False,
) -> Callable[[Definition], Comparisons]:
    """Make a function `(v, A)` a property that `certify`, `audit` and `search` know by this name.

    The function yields pairs (has, wants), each of which means has ≥ f × wants, and for chores ≤. A third
    entry, such as `v[i](S) > 0`, is a condition under which the pair counts. `A` is a tuple of frozensets.
    `chores` and `weights` say that it is defined for those. The other keywords are traits that let `search`
    take shortcuts; see docs/your-own.md.

    >>> from fairproof import certify
    >>> from fairproof.model.user_code import defining
    >>> def half(v, A):
    ...     for i in v.agents:
    ...         yield v[i](A[i]), v[i](v.goods) / 2
    >>> with defining():  # so that the name is forgotten after this example
    ...     _ = fairness("half")(half)
    ...     certify([[1, 3], [1, 1]], [[0], [1]], "half").properties["half"].witness
    'agent 0 has 1; 1/2 of everything is worth 2 to her'
    """
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][\w+.-]*", name, re.ASCII):
        raise Misuse(
            f'fairness needs a name of letters and digits, as in fairness("tefx"); found {abridged(name)}'
        )
    traits = {"anonymous": anonymous, "scale_free": scale_free, "ordinal": ordinal, "closed": closed}

    def define(definition: Definition) -> Comparisons:
        def make(digest: str) -> Comparisons:
            meaning = (definition.__doc__ or "").strip().partition("\n")[0]
            return Comparisons(
                name.lower(),
                meaning,
                **traits,
                chores=chores,
                weights=weights,
                cost=4,
                source=digest,
                definition=definition,
            )

        listed_as = ALIASES.get(name.lower(), name.lower())
        notion: Comparisons = register("notion", REGISTRY, listed_as, [definition], traits, make)
        return notion

    return define
