"""Unknown values at a point, such as a solver's model. An unknown that the point leaves out is 0."""

from collections.abc import Mapping

from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, plain
from fairproof.model.terms import Term, Unknown, Value
from fairproof.model.valuations import with_values


def value_at(value: Value, point: Mapping[Unknown, Rational]) -> Value:
    return value.substitute(lambda x: point.get(x, 0)) if isinstance(value, Term) else value


def instance_at(v: Instance, point: Mapping[Unknown, Rational]) -> Instance:
    return Instance(tuple(with_values(valuation, lambda x: plain(value_at(x, point))) for valuation in v))
