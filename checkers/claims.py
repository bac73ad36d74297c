"""The kinds of claim. Each function returns the sentence that it has established, or raises."""

from collections.abc import Callable

from . import properties
from .certificate import Certificate
from .exact import Number, bits, show
from .failures import Malformed, Violations, Wrong, require
from .reading import Object, boolean, coefficient, fields, non_negative, one_of, sequence
from .statements import statement
from .work import arithmetic_cost

PROPERTIES = {
    "ef": properties.ef,
    "ef1": properties.ef1,
    "efx": properties.efx,
    "separated": properties.separated,
    "mms": properties.mms,
    "pmms": properties.pmms,
    "gmms": properties.gmms,
}


def judge(holds: bool, violations: Violations, subject: str, remark: str = "") -> str:
    """Confirm that "the allocation is <subject>" is as true or as false as claimed."""
    if holds:
        require(violations, f"the allocation is not {subject}")
        return f"The allocation is {subject}{remark}."
    for violation in violations:
        return f"The allocation is not {subject}: {violation}."
    raise Wrong(f"the allocation is {subject}{remark}, against the claim")


def factor_and_holds(certificate: Certificate, claim: Object) -> tuple[Number, bool]:
    fields(claim, "the claim", "claim holds", "factor")
    return non_negative(claim.get("factor", 1), "the factor", certificate.work), boolean(
        claim["holds"], "holds"
    )


def complete(certificate: Certificate, claim: Object) -> str:
    holds = boolean(fields(claim, "the claim", "claim holds")["holds"], "holds")
    return judge(holds, properties.complete(certificate.instance, certificate.allocation), "complete")


def fairness(certificate: Certificate, claim: Object) -> str:
    factor, holds = factor_and_holds(certificate, claim)
    violations = PROPERTIES[claim["claim"]](certificate.instance, certificate.allocation, factor)
    return judge(holds, violations, f"{claim['claim']} with factor {show(factor)}")


def vacuity(certificate: Certificate, order: str) -> str:
    if order == "mnw" and certificate.best_product == 0:
        return ", which is vacuous, as the largest Nash welfare is 0"
    return ", which is vacuous, as no agent values anything" if certificate.best_score[0] == 0 else ""


def nash_welfare(certificate: Certificate, claim: Object) -> str:
    (factor, holds), order = factor_and_holds(certificate, claim), claim["claim"]
    violations = certificate.near_optimal(order, certificate.allocation, factor)
    return judge(holds, violations, f"{order} with factor {show(factor)}", vacuity(certificate, order))


def start_ratio(certificate: Certificate, claim: Object) -> str:
    factor, holds = factor_and_holds(certificate, claim)
    instance, allocation = certificate.instance, certificate.allocation
    before = instance.product(certificate.start)
    subject = (
        f"at least {show(factor)} times the start in Nash welfare (a ratio to the start, not to the optimum)"
    )
    remark = ", which is vacuous, as the start's Nash welfare is 0" if before == 0 else ""
    return judge(holds, properties.product_ratio(instance, allocation, factor, before), subject, remark)


def optimal_start(certificate: Certificate, claim: Object) -> str:
    order = one_of(fields(claim, "the claim", "claim order")["order"], "order", ["mnw", "mnw+"])
    require(certificate.near_optimal(order, certificate.start, 1), "the start is not optimal")
    return f"The start is a maximum in the sense of {order}{vacuity(certificate, order)}."


def run(certificate: Certificate, claim: Object) -> str:
    fields(claim, "the claim", "claim")
    certificate.work.spend(5 * len(certificate.stages))
    numbers = [stage.algorithm for stage in certificate.stages]
    alpha = "" if set(numbers) <= {6, 7} else f" at alpha {show(certificate.alpha)}"
    algorithms = ", then ".join(map(str, numbers))
    return f"The run of Algorithm {algorithms}{alpha} is legal and leads from the start to the allocation."


def valuation_class(certificate: Certificate, claim: Object) -> str:
    name = one_of(fields(claim, "the claim", "claim class")["class"], "class", properties.CLASSES)
    require(properties.in_class(certificate.instance, name), "the class is wrong")
    return f"Every valuation is {name}."


def evaluate(certificate: Certificate, raw: object) -> tuple[Number, str]:
    """A sum of products of bundle values: its value, and how it reads."""
    instance, work = certificate.instance, certificate.work
    total: Number = 0
    terms = []
    for entry in sequence(raw, "a sum"):
        term = fields(entry, "a term", "times values")
        factors = [coefficient(term["times"], "a coefficient", work)]
        words = [f"({show(factors[0])})"]
        for pair in sequence(term["values"], "the values of a term"):
            if len(sequence(pair, "a bundle value")) != 2:
                raise Malformed("a bundle value must be [agent, goods]")
            i, goods = instance.agent(pair[0]), instance.bundle(pair[1])
            factors.append(instance.v[i](goods))
            words.append(f"v{i}{sorted(goods)}")
        product = work.product(factors)
        work.spend(10 * arithmetic_cost(bits(total) + bits(product)))
        total = total + product
        terms.append(" * ".join(words))
    return total, " + ".join(terms) or "0"


def inequality(certificate: Certificate, claim: Object) -> str:
    fields(claim, "the claim", "claim left relation right")
    relation = one_of(claim["relation"], "relation", ["<", "<="])
    left, left_words = evaluate(certificate, claim["left"])
    right, right_words = evaluate(certificate, claim["right"])
    if not (left < right if relation == "<" else left <= right):
        raise Wrong(f"the inequality left {relation} right is false", left=left, right=right)
    return f"{left_words} {relation} {right_words}, in numbers {show(left)} {relation} {show(right)}."


CLAIMS: dict[str, Callable[[Certificate, Object], str]] = {
    "complete": complete,
    **dict.fromkeys(PROPERTIES, fairness),
    "mnw": nash_welfare,
    "mnw+": nash_welfare,
    "start-ratio": start_ratio,
    "optimal-start": optimal_start,
    "run": run,
    "class": valuation_class,
    "inequality": inequality,
    "statement": statement,
}
