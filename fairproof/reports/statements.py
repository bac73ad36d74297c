"""The results of `verify` and the list of statements, as text."""

import shlex
from collections import Counter
from collections.abc import Iterator

from fairproof.engines.results import Result, Verification
from fairproof.engines.witness import Witness
from fairproof.files.writing import Json
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.reports.text import aligned, describe_run, printable, value_table

_MOST_INEQUALITIES = 6


def scope_text(result: Json) -> str:
    agents, goods, alpha = (result["scope"][key] for key in ("agents", "goods", "alpha"))
    size = "any size" if agents == goods == "all" else f"{agents}×{goods}".replace("all", "any")
    return f"{size}, α≤{result['alpha_limit']}" if alpha == "all" else f"{size}, α={alpha}"


def result_line(result: Result) -> str:
    details = [f"{result.engine}: {result.evidence}"]
    details += [f"cases {', '.join(result.cases)}"] if result.cases else []
    scope = scope_text(result.to_json())
    head = f"{result.verdict.value:<9} {result.id:<22} {scope:<17} {result.seconds:5.1f} s"
    return printable(f"{head}  {'; '.join([*details, *result.notes])}")


def _bundles(v: Instance, allocation: Allocation) -> str:
    return ", ".join(map(v.bundle_name, allocation))


def _witness_lines(result: Result, witness: Witness) -> Iterator[str]:
    v = witness.instance
    yield from value_table(v, witness.run[-1].output if witness.run else witness.start).splitlines()
    if witness.start is not None:
        yield f"start:  {_bundles(v, witness.start)}"
    yield from describe_run(v, [stage for stage in witness.run if stage.algorithm.cases])
    if witness.run:
        yield f"result: {_bundles(v, witness.run[-1].output)}"
    yield f"false is part {witness.part}: {result.statement.parts[witness.part]}"
    yield from (f"  {inequality}" for inequality in witness.inequalities[:_MOST_INEQUALITIES])
    if len(witness.inequalities) > _MOST_INEQUALITIES:
        yield f"  and {len(witness.inequalities) - _MOST_INEQUALITIES} more in the certificate"
    if result.saved:
        yield printable(f"replay: fairproof check {shlex.quote(str(result.saved))}")


def result_text(result: Result) -> str:
    """One line, and below it the counterexample if there is one."""
    below = _witness_lines(result, result.witness) if result.witness else ()
    return "\n".join([result_line(result), *(f"    {line}" for line in below)])


def summary(verification: Verification) -> str:
    counts = Counter(result.verdict.value for result in verification.results)
    return ", ".join(f"{counts[name]} {name}" for name in ("holds", "refuted", "undecided")) + (
        ". Each verdict is for the scope beside it (agents×goods, α).\n"
        "`fairproof statements` says what each id claims. Cases are the algorithm's branches reached."
    )


def statements_text(listing: Json) -> str:
    rows = [
        [
            s["id"],
            s["label"],
            f"α ≤ {s['alpha_limit']}",
            s["title"] + (" (corrected)" if s["correction"] else ""),
        ]
        for s in listing["statements"]
    ]
    return "\n".join(aligned([["id", "label in the paper", "range", "statement"], *rows], "<<<<"))
