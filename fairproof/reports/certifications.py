"""The result of `certify` as text."""

from fairproof.certifying.certification import Certification
from fairproof.files.shapes import counted
from fairproof.model.allocations import unallocated
from fairproof.model.numbers import as_integers
from fairproof.properties.measurement import Measurement
from fairproof.reports.text import printable, value_table

_LONGEST_FACTOR = 44  # characters
_LARGEST_TABLE = (12, 16)


def factor_text(measured: Measurement) -> str:
    if (factor := measured.factor) is None:
        bounds = measured.bounds()
        return f"factor between {bounds[0]} and {bounds[1]}" if bounds else ""
    text = str(factor)
    if len(text) > _LONGEST_FACTOR:
        return f"factor ≈ {factor.approximately(6)}"
    return f"factor {text}" + (f" ≈ {factor.approximately(4)}" if "/" in text else "")


def measurement_line(measured: Measurement) -> str:
    head = f"{measured.verdict.value:<9} {measured.requirement!s:<10} {factor_text(measured):<22}"
    return printable(f"{head} {'; '.join(filter(None, [measured.witness, measured.note]))}".rstrip())


def conclusion(result: Certification) -> str:
    v = result.instance
    scope = f"this allocation of {counted(v.m, v.item)} to {counted(v.n, 'agent')}"
    if weights := result.instance.weights:
        scope += (
            f" with weights {':'.join(map(str, as_integers(weights)[0]))}"
            if len(weights) <= _LARGEST_TABLE[0]
            else " with unequal weights"
        )
    if ignored := v.ignored:
        scope += f" (with {' and '.join(ignored)} ignored)"
    if left := unallocated(result.allocation, result.instance.m):
        scope += f", which leaves {counted(len(left), 'good')} unallocated"
        if left[0] == 0 and not (result.instance.good_names or result.instance.first_number):
            scope += " (good 0 too; if you count from 1, pass --one-based)"
    if not result.required:
        return f"Measured {scope}. Each verdict is for factor 1. Nothing was required; see --require."
    required = ",".join(str(measured.requirement) for measured in result.properties.values())
    return f"{result.verdict.value}: {required}, for {scope}."


def certification_report(result: Certification) -> str:
    v = result.instance
    small = v.n <= _LARGEST_TABLE[0] and v.m <= _LARGEST_TABLE[1]
    table = [value_table(v, result.allocation)] if small else []
    return "\n".join([*table, *map(measurement_line, result.properties.values()), conclusion(result)])
