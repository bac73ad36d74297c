"""`lemma`: a user's own statement, about her own algorithm."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from fractions import Fraction
from functools import partial
from itertools import count, islice
from operator import itemgetter
from types import GeneratorType
from typing import Any, NoReturn, TypeAlias, TypeVar

from fairproof.algorithms.steps import Algorithm, Step
from fairproof.model.allocations import Allocation, allocation_of, as_lists
from fairproof.model.choices import Chooser
from fairproof.model.classes import CLASSES
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every, some
from fairproof.model.numbers import NUMBER_TYPES, Number, abridged, parse_factor
from fairproof.model.user_code import (
    VALUATIONS,
    Misuse,
    blamed_on,
    noticing_caught_errors,
    refuse_methods,
    register,
    unswallowed,
    without_state,
    yielded,
)
from fairproof.model.user_values import Amount, Undecided, inner, lemma_code, shown, truth_of
from fairproof.model.verdicts import InputError
from fairproof.model.watching.bytecode import place
from fairproof.model.watching.reach import reach_of
from fairproof.properties.requirements import parse_requirements
from fairproof.statements.catalog import BY_ID
from fairproof.statements.statement import LARGE, WITHIN_ENUMERATION, Claims, End, Given, Start, Statement
from fairproof.symbolic.paths import outcomes

_STARTS = {"empty": Start.NONE, "any": Start.ANY, "complete": Start.COMPLETE, "mnw+": Start.MNW_PLUS}
_MOST_CHOICES, _MOST_QUERIES, _MOST_PREMISE_PATHS = 3000, 1_000_000, 2000
_NO_RESULT: Allocation = ()
_PREMISE_HINT = "if the lemma is not meant for that, give it a premise, as on v.n, v.m or alpha"

T = TypeVar("T")
Progress: TypeAlias = tuple[Allocation, bool]  # and whether the algorithm has run


class Values:
    """`v[i](goods)` is agent i's value."""

    def __init__(self, v: Instance) -> None:
        self._instance, self.n, self.m, self.agents, self.goods = v, v.n, v.m, v.agents, v.goods
        self._queries = count()

    def __getitem__(self, agent: int) -> "_Valuation":
        if next(self._queries) > _MOST_QUERIES:
            raise _Bug(f"it has not ended after asking for {_MOST_QUERIES:,} values")
        return _Valuation(self._instance, agent)


class _Valuation:
    def __init__(self, v: Instance, agent: int) -> None:
        self._v, self._agent = v, agent

    def __call__(self, goods: Iterable[int] | int) -> Any:
        if isinstance(goods, int):
            raise Misuse(f"a valuation takes a set of goods: write v[i]({{{goods}}})")
        if not (bundle := frozenset(goods)).issubset(self._v.goods):
            raise _Bug(f"there is no good {abridged(next(iter(bundle.difference(self._v.goods))))}")
        return shown(self._v[self._agent](bundle))

    def _no_helper(self, *_: object) -> NoReturn:
        raise Misuse('in a lemma, write this out with min and max, or use satisfies(v, A, "mms", factor)')

    share = without_one = with_one = _no_helper


refuse_methods(_Valuation, VALUATIONS)


class _Bug(Misuse):
    """Unlike other misuse, it would happen on numbers too."""


def _depends_on_instance(error: InputError) -> bool:
    """As a bug of the user's does, and neither misuse nor an unknown name."""
    cause: BaseException | None = error
    while isinstance(cause, InputError):
        cause = cause.__context__
    return cause is not None and (isinstance(cause, _Bug) or not isinstance(cause, Misuse))


def _shows_on_numbers(error: InputError, v: Instance) -> bool:
    """Then the path is made to fail, so that the solver finds values and the error can name them."""
    return not v.known and _depends_on_instance(error)


def _allocation(v: Values, raw: Any) -> Allocation:
    A: Allocation = ()
    with suppress(TypeError):
        A = allocation_of(raw) if isinstance(raw, list | tuple) else ()
    given = [g for bundle in A for g in bundle]
    if len(A) != v.n or len(set(given)) != len(given) or not set(given).issubset(v.goods):
        raise _Bug(
            f"expected a list of disjoint bundles, one for each of {v.n} agents; found {abridged(raw)}"
        )
    return A


def satisfies(v: Values, allocation: Iterable[Iterable[int]], name: str, factor: Number = 1) -> Any:
    """Inside a lemma or its algorithm: the condition that the allocation has a property, with the factor.

    In a list of properties each carries its own factor, as in f"complete,efx:{alpha}".
    """
    with unswallowed():
        requirements = parse_requirements(f"{name}:{factor}" if factor != 1 else name, "satisfies")
        if len(requirements) > 1 and factor != 1:
            raise Misuse(
                'satisfies takes a factor for one property; for several, write f"complete,efx:{alpha}"'
            )
        for each in requirements:
            if not v._instance.known and (doubt := each.notion.doubt):
                raise Misuse(f"a proof cannot follow {each.name}, as it {doubt}; try --engine grid or sample")
        A = _allocation(v, allocation)
        with lemma_code(runs=False):
            return shown(every([each.notion(v._instance, A, each.factor) for each in requirements]))


@contextmanager
def _blamed(function: Any, what: str, v: Instance, alpha: Number) -> Iterator[None]:
    """The seeded runs go to sizes and values of α that the user may not have thought of."""
    code, reach = function.__code__, reach_of(function)
    watch = noticing_caught_errors() if reach.catches and not v.known else nullcontext()
    with without_state(reach, what):
        try:
            with (
                blamed_on(code.co_filename, f"{what}: ", lambda: code.co_firstlineno),
                watch,
                lemma_code(),
            ):
                yield
        except InputError as error:
            hint = f"; {_PREMISE_HINT}" * (v.known and _depends_on_instance(error))
            raise type(error)(f"{error} ({_where(v, alpha)}{hint})") from None


def _where(v: Instance, alpha: Number) -> str:
    if not v.known:  # unknown values come at the size that she gave
        return f"at {v.n}×{v.m}"
    rows = (" ".join(str(v[i](frozenset({g}))) for g in v.goods) for i in v.agents)
    values = f", with values {' / '.join(rows)}" if v.is_additive and 0 < v.n * v.m <= 40 else ""
    return f"at {v.n}×{v.m} and α = {alpha}{values}"


def _as_in_an_if(condition: Any) -> Truth:
    is_lazy = type(condition) in (Undecided, GeneratorType)  # the second is refused
    return truth_of(condition if is_lazy else bool(condition))


class _CountedChoices(Chooser):
    """Each choice on a path is remembered, so an endless run would fill the memory."""

    def __init__(self, choose: Chooser, start: Allocation) -> None:
        self._choose, self._start, self._count = choose, start, 0

    def _next(self, *, has_options: bool = True) -> Chooser:
        if not has_options:
            raise _Bug("there is nothing to choose from")
        self._count += 1
        if self._count > _MOST_CHOICES:
            raise _Bug(
                f"it has not ended after {_MOST_CHOICES:,} choices from the start {as_lists(self._start)}"
            )
        return self._choose

    def any(self, options: Iterable[T]) -> T:
        listed = list(options)
        with unswallowed():
            return self._next(has_options=bool(listed)).any(listed)

    def find(self, options: Iterable[T], condition: Callable[[T], Any]) -> T | None:
        # All are asked, on numbers too, so that a condition with side effects acts alike in each engine.
        asked = [(option, _as_in_an_if(condition(option))) for option in options]
        with unswallowed():
            found = self._next().find(asked, itemgetter(1))
        return found[0] if found else None

    def best(self, offers: Iterable[tuple[T, Any]]) -> T:
        listed = [(option, score) for option, score in offers]
        are_numbers = all(type(score) in (Amount, *NUMBER_TYPES) for _, score in listed)
        if not are_numbers:  # tuples, bools, infinities
            top = max(score for _, score in listed)
            return self.any(option for option, score in listed if not score < top)
        with unswallowed():
            return self._next(has_options=bool(listed)).best([(x, inner(score)) for x, score in listed])


def _conditions(function: Any, what: str, given: Given, *more: Allocation) -> list[Truth]:
    with _blamed(function, what, given.v, given.alpha):
        found = function(Values(given.v), _exact(given.alpha), given.X, *more)
        if isinstance(found, Mapping):
            raise Misuse("expected conditions, and found a dict; yield its values")
        return list(map(truth_of, yielded(found) if isinstance(found, Iterable) else [found]))


def failing_place(statement: Statement, given: Given, result: Allocation) -> str | None:
    """Of the first `yield` whose condition is false on these numbers."""
    with _blamed(function := statement.functions[0], f"the lemma {statement.id}", given.v, given.alpha):
        found = function(Values(given.v), _exact(given.alpha), given.X, result)
        if not isinstance(found, GeneratorType) or all(map(truth_of, found)):
            return None
        last = found  # `found` stays bound: dropping it would close those that it yields from
        while isinstance(last.gi_yieldfrom, GeneratorType):
            last = last.gi_yieldfrom
        return place(last.gi_code, last.gi_frame.f_lineno) if last.gi_frame else None


def _premise(function: Any, what: str, given: Given) -> Truth:
    """One condition, as no engine is there yet to split paths."""

    def refine(known: Truth, truth: Truth) -> list[Truth]:
        return [] if (both := every([known, truth])) is False else [both]

    def admits(_: Chooser) -> Truth:
        try:
            return every(_conditions(function, what, given))
        except InputError as error:
            if not _shows_on_numbers(error, given.v):
                raise
            return True  # no values may take this path, and to admit more proves more

    paths = outcomes(admits, every([]), refine)
    ways = [every([known, truth]) for truth, known in islice(paths, _MOST_PREMISE_PATHS + 1)]
    if len(ways) > _MOST_PREMISE_PATHS:
        raise InputError(f"{what}: it branches too often; join conditions with fairproof.every and some")
    return some(ways)


def _exact(alpha: Number) -> Number:
    return Fraction(alpha) if isinstance(alpha, int) else alpha


def _step(
    function: Any, v: Instance, alpha: Number, state: Progress, choose: Chooser
) -> Step[Progress] | None:
    if state[1]:
        return None
    try:
        with _blamed(function, f"the algorithm {function.__name__}", v, alpha):
            result = function(Values(v), _exact(alpha), state[0], _CountedChoices(choose, state[0]))
            return Step((_allocation(Values(v), result), True), "run")
    except InputError as error:
        if not _shows_on_numbers(error, v):
            raise
        return Step((_NO_RESULT, True), "run")


def _claims(function: Any, what: str, given: Given, result: Allocation) -> list[Truth]:
    try:
        return [False] if result == _NO_RESULT else _conditions(function, what, given, result)
    except InputError as error:
        if not _shows_on_numbers(error, given.v):
            raise
        return [False]


def lemma(
    name: str,
    *,
    algorithm: Callable[..., Any] | None = None,
    valuations: str = "additive",
    start: str = "empty",
    premise: Callable[..., Any] | None = None,
    alpha_limit: object = 1,
    size: tuple[int, int] = (3, 4),
    anonymous: bool = False,
) -> Callable[[Callable[..., Any]], Statement]:
    """Make a function `(v, alpha, start, result)` that yields conditions a statement that `verify` judges.

    `algorithm(v, alpha, start, choose)` returns the result, a list of disjoint bundles. The conditions are
    claimed for all valuations of the class, every `start` ("empty", "any", "complete", or "mnw+" for the
    complete maxima) that meets `premise(v, alpha, start)`, and every choice. The default proof is at `size`,
    for α = 1/2 and `alpha_limit`; other sizes and values of α are only tested. With `anonymous`, which says
    that the names of agents and goods do not matter, renamed cases are skipped, and left to seeded runs.
    See docs/your-own.md.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]*", name, re.ASCII):
        raise Misuse(
            f'lemma needs a name of letters and digits, as in lemma("my-lemma"); found {abridged(name)}'
        )
    for keyword, value, known in (("start", start, _STARTS), ("valuations", valuations, CLASSES)):
        if value not in known:
            raise Misuse(f"{keyword} {abridged(value)}: unknown; choose from {', '.join(known)}")
    limit = parse_factor(alpha_limit, "alpha_limit")

    def define(function: Callable[..., Any]) -> Statement:
        def claims(given: Given, end: End) -> Claims:
            return (("claim", truth) for truth in _claims(function, f"the lemma {name}", given, end.output))

        def applies(given: Given) -> Truth:
            return premise is None or _premise(premise, f"the premise of {name}", given)

        functions = tuple(each for each in (function, algorithm, premise) if each is not None)
        words = (function.__doc__ or name).strip().partition("\n")[0]
        steps = partial(_step, algorithm)
        run: Algorithm[Any] = Algorithm(
            getattr(algorithm, "__name__", ""), None, {}, lambda X: (X, False), steps, itemgetter(0)
        )
        statement = Statement(
            name,
            "",
            words,
            {"claim": words},
            () if algorithm is None else (run,),
            valuations,
            _STARTS[start],
            limit,
            premise=applies,
            at_end=claims,
            symmetric=anonymous,
            functions=functions,
            quick=size,
            quick_alpha=min(Fraction(1, 2), limit),
            tested_up_to=LARGE if valuations == "additive" or start != "mnw+" else WITHIN_ENUMERATION,
        )
        keywords = valuations, start, limit, anonymous, algorithm is None
        registered: Statement = register("lemma", BY_ID, name, functions, keywords, lambda _: statement)
        return registered

    return define
