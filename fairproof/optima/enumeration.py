"""Every maximum of Nash welfare, by going through all complete allocations."""

from fairproof.model.allocations import Allocation, bundle_of
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.numbers import as_integers


def all_nash_optima(v: Instance, *, plus: bool, deadline: Deadline = NEVER) -> list[Allocation]:
    """The complete maxima in the mnw+ order if `plus`, else in the paper's, where all zero products tie."""
    size = 1 << v.m
    values, _ = as_integers(value for valuation in v for value in valuation.table())
    best = (-1, 0)
    optima: list[tuple[int, ...]] = []
    pending: list[tuple[tuple[int, ...], int, int, int]] = [((), size - 1, 0, 1)]
    while pending:
        masks, left, served, product = pending.pop()
        if len(masks) == v.n:
            rank = (served, product) if plus else (0, product if served == v.n else 0)
            if rank > best:
                best, optima = rank, []
            if rank == best:
                optima.append(masks)
            continue
        deadline.check()
        mask, offset = left, len(masks) * size
        while True:
            value = values[offset + mask]
            pending.append(((*masks, mask), left ^ mask, served + (value > 0), product * (value or 1)))
            if not mask or len(masks) == v.n - 1:
                break
            mask = (mask - 1) & left
    return [tuple(map(bundle_of, masks)) for masks in optima]
