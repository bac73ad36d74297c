"""Making a failing instance small: fewer agents and goods, then shorter and lower values."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from fairproof.auditing.cases import Sizes
from fairproof.auditing.programs import Rows
from fairproof.model.deadline import OutOfTime


def _size(x: int | float | str) -> float:
    return 0 if isinstance(x, str) else x  # a Fraction, which is never shrunk


def complexity(rows: Rows) -> tuple[int, int, float]:
    values = [x for row in rows for x in row]
    return len(rows) + len(values), sum(len(repr(x)) for x in values), sum(map(_size, values))


def _smaller(rows: Rows) -> Iterator[Rows]:
    m = len(rows[0])
    for count in dict.fromkeys((m // 2 or 1, 1)):
        for g in range(0, m, count):
            yield [row[:g] + row[g + count :] for row in rows]
    for i in range(len(rows)):
        yield rows[:i] + rows[i + 1 :]
        for g in range(m):  # many faults need a certain number of goods for each agent
            yield [row[:g] + row[g + 1 :] for row in rows[:i] + rows[i + 1 :]]


def _rescaled(rows: Rows) -> Iterator[Rows]:
    values = sorted({0, *(x for row in rows for x in row)})
    yield [[values.index(x) for x in row] for row in rows]
    for top in (top for top in (3, 10, 100) if values[-1]):
        yield [[round(x / values[-1] * top) for x in row] for row in rows]
    for digits in (1, 2, 4):
        yield [[round(x, digits) for x in row] for row in rows]


def _lower(x: int | float) -> list[int | float]:
    if isinstance(x, float):
        return [0.0, 0.1, 0.2, 0.3, 1.0, round(x, 1), round(x, 2), round(x / 2, 1), round(abs(x - 0.1), 1)]
    return [0, 1, 2, *(x - (x >> k) for k in range(1, x.bit_length()))]


def _lowered(rows: Rows) -> Iterator[Rows]:
    for old in sorted({x for row in rows for x in row}, reverse=True):  # equal values together, to keep ties
        for new in _lower(old):
            yield [[new if x == old else x for x in row] for row in rows]
    for i, row in enumerate(rows):
        for g, old in enumerate(row):
            for new in _lower(old):
                yield [*rows[:i], [*row[:g], new, *row[g + 1 :]], *rows[i + 1 :]]


def shrunk(rows: Rows, sizes: Sizes, still_fails: Callable[[Rows], bool]) -> Rows:
    """Take simpler instances that still fail, until there is none or `still_fails` runs out of time."""
    tried: set[str] = set()

    def is_better(candidate: Rows) -> bool:
        if (
            not sizes.admit(candidate)
            or complexity(candidate) >= complexity(rows)
            or repr(candidate) in tried
        ):
            return False
        tried.add(repr(candidate))
        return still_fails(candidate)

    with suppress(OutOfTime):
        before = None
        while rows is not before:
            before = rows
            for simpler in (_smaller, _rescaled, _lowered):
                while better := next(filter(is_better, simpler(rows)), None):
                    rows = better
    return rows
