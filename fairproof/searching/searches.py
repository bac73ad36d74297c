"""`search`: a small counterexample to a conjecture, or a proof that there is none of a given size."""

from collections.abc import Iterable

from fairproof.files.options import choice
from fairproof.files.reading import read_instance
from fairproof.model.deadline import Deadline
from fairproof.model.verdicts import InputError
from fairproof.searching.best_factors import best_on_one, best_over
from fairproof.searching.conjectures import (
    Listed,
    parse_conjecture,
    require_one_kind,
    without_best,
)
from fairproof.searching.portfolio import METHODS, Portfolio
from fairproof.searching.proofs import with_proof
from fairproof.searching.restrictions import parse_spaces
from fairproof.searching.results import Search
from fairproof.searching.verdicts import on_one, over

Count = int | str | tuple[int, int] | None


def search(
    exists: Listed = None,
    *,
    assume: Listed = None,
    conclude: Listed = None,
    agents: Count = None,
    goods: Count = None,
    instance: object = None,
    valuations: str | None = None,
    identical: bool = False,
    values: str | Iterable[object] | None = None,
    positive: bool = False,
    template: str | None = None,
    shift: str | None = None,
    chores: bool = False,
    weights: object = None,
    method: str = "auto",
    fewer_goods: bool = True,
    proof: bool = False,
    timeout: float | None = 60,
    jobs: int | None = None,
    seed: int = 0,
) -> Search:
    """Test "some allocation has all of `exists`", or "each with all of `assume` has all of `conclude`".

    Give either an `instance`, as for `read_instance`, or a size: the conjecture is then tested on all real
    valuations of the class `valuations` (additive by default) that meet the restrictions; see docs/search.md.
    "Holds" is a proof. A counterexample has been confirmed by `checkers`, and has fewer goods than asked for
    if one with fewer was found, unless `fewer_goods` is cleared. `jobs=None` does all work in this process.

    `agents` and `goods` may be ranges (low, high). `NAME:best` in `exists` or `conclude` asks for the best
    factor of that property, which the result has as `.best`.

    With `proof`, the time that is left goes into a certificate of "holds" that `checkers` confirms. The
    result has it as `.proof`, or else says `.why_no_proof`.

    >>> search("complete,ef1", agents=2, goods=3).verdict.value
    'holds'
    >>> found = search("complete,ef", agents=2, goods=3)
    >>> found.verdict.value, [v.values for v in found.instance]
    ('refuted', [(1,), (1,)])
    """
    deadline = Deadline.after(timeout)
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs: {jobs} is not a positive number")
    method = choice(method, "method", METHODS) or "auto"
    require_one_kind(exists, assume, conclude)
    if instance is not None:
        for_spaces = {
            "agents": agents,
            "goods": goods,
            "values": values,
            "template": template,
            "shift": shift,
        }
        given = [name for name, x in for_spaces.items() if x is not None]
        given += ["identical"] * identical + ["positive"] * positive + ["method"] * (method != "auto")
        if given:
            raise InputError(f"--{given[0]} is for a search over many instances; leave out it or --instance")
        spaces, v = [], read_instance(instance, chores=chores, weights=weights)
    else:
        spaces = parse_spaces(
            "additive" if valuations is None else valuations,
            agents,
            goods,
            identical=identical,
            values=values,
            positive=positive,
            template=template,
            shift=shift,
            chores=chores,
            weights=weights,
        )
        v = spaces[-1].flat(0)
    (exists, best), (conclude, best_concluded) = without_best(exists), without_best(conclude)
    conjecture = parse_conjecture(exists, assume, conclude, chores=v.chores, weighted=bool(v.weights))
    portfolio = Portfolio(method, seed, jobs)
    if spaces:
        portfolio.test_traits_early(conjecture, spaces[-1], deadline)
    if name := best or best_concluded:
        if not spaces:
            return best_on_one(conjecture, name, v, valuations, deadline)
        result = best_over(conjecture, name, spaces, portfolio, deadline)
        if result.best and result.best.holds is not None:
            conjecture = conjecture.with_factor(name, result.best.holds)
    elif not spaces:
        return on_one(conjecture, v, valuations, deadline)
    else:
        states = portfolio.run_each(conjecture, spaces, deadline)
        result = over(conjecture, spaces, states, portfolio, deadline, fewer_goods=fewer_goods)
    return with_proof(result, conjecture, spaces, deadline) if proof and result.checked is False else result
