"""The claim "statement": a conclusion that is true on one run, or a counterexample."""

from ..certificate import Certificate
from ..exact import show
from ..failures import Wrong, require
from ..properties import in_class
from ..reading import Object, boolean, fields, one_of
from .scene import Scene, nash
from .table import STATEMENTS, Statement


def statement(certificate: Certificate, claim: Object) -> str:
    entry = STATEMENTS[one_of(claim.get("id"), "statement", STATEMENTS)]
    holds = boolean(claim.get("holds"), "holds")
    fields(claim, "the claim", f"claim id form holds {entry.fields} {'' if holds else 'part'}")
    name = f"{claim['id']} ({one_of(claim['form'], 'form', ['printed', 'corrected'])} form)"
    if entry.largest_alpha is not None:
        name += f" at alpha {show(certificate.alpha)}"
    if "gamma" in claim:
        name += f" and gamma {show(Scene(certificate, claim, []).gamma)}"
    return (conclusion if holds else counterexample)(certificate, claim, entry, name)


def scenes(certificate: Certificate, claim: Object, entry: Statement) -> list[Scene]:
    """One scene for each place in the run where the statement's algorithms follow one another."""
    if not entry.algorithms:
        return [Scene(certificate, claim, [])]
    stages, length = certificate.stages, len(entry.algorithms)
    certificate.work.spend(100 * len(stages))
    windows = (stages[first : first + length] for first in range(len(stages)))
    found = [window for window in windows if tuple(stage.algorithm for stage in window) == entry.algorithms]
    if not found:
        raise Wrong(f"the run does not contain the algorithms {list(entry.algorithms)}")
    return [Scene(certificate, claim, window) for window in found]


def conclusion(certificate: Certificate, claim: Object, entry: Statement, name: str) -> str:
    for scene in scenes(certificate, claim, entry):
        require(entry.setting(scene), f"{name} does not apply")
        for part, rule in entry.parts.items():
            certificate.work.spend(200)
            require(rule(scene), f"part {part} of {name} fails")
    sentences = [
        f"The conclusion of {name} is true on this one {'run' if entry.algorithms else 'input'} only, "
        f"in every part ({', '.join(entry.parts)}); its premises were not checked.",
        "Nash welfare is compared with the start, not with the optimum."
        if nash in entry.parts.values()
        else "",
        entry.remark,
        "This alpha is outside the statement's range." if outside_range(certificate, entry) else "",
    ]
    return " ".join(filter(None, sentences))


def counterexample(certificate: Certificate, claim: Object, entry: Statement, name: str) -> str:
    part = one_of(claim["part"], "part", entry.parts)
    stages = certificate.stages if entry.algorithms or certificate.has_run else []
    certificate.work.spend(200 + len(stages))
    if tuple(stage.algorithm for stage in stages) != entry.algorithms:
        raise Wrong(
            f"a counterexample to {name} needs a run of exactly the algorithms {list(entry.algorithms)}"
        )
    scene = Scene(certificate, claim, stages)
    require(entry.setting(scene), f"{name} does not apply")
    require(in_class(certificate.instance, entry.valuations), f"a premise of {name} fails")
    require(entry.premise(scene), f"a premise of {name} fails on the start")
    for violation in entry.parts[part](scene):
        if outside_range(certificate, entry):
            return (
                f"Part {part} of {name} fails: {violation}. The other premises hold, but alpha is outside "
                "the statement's range, so the paper's statement is not contradicted."
            )
        return f"Counterexample to part {part} of {name}: the premises hold, yet {violation}."
    raise Wrong(f"part {part} of {name} holds here, so this is no counterexample")


def outside_range(certificate: Certificate, entry: Statement) -> bool:
    return entry.largest_alpha is not None and certificate.alpha > entry.largest_alpha
