"""Replaying a recorded run: each step must be one that the paper's algorithm may take."""

from ..exact import Number
from ..failures import Failure, Malformed, Wrong
from ..instance import Allocation, Instance
from ..reading import fields, integer, sequence
from .additive import algorithm_1, algorithm_4, algorithm_5
from .completion import algorithm_6, algorithm_7
from .script import Script, Stage
from .subadditive import algorithm_2

WITH_ALPHA = {1: algorithm_1, 2: algorithm_2, 4: algorithm_4, 5: algorithm_5}
WITHOUT_ALPHA = {6: algorithm_6, 7: algorithm_7}


def replay(
    instance: Instance, alpha: Number | None, start: Allocation, end: Allocation, raw: object
) -> list[Stage]:
    stages: list[Stage] = []
    for position, entry in enumerate(sequence(raw, "the run"), 1):
        stage = fields(entry, "a stage", "algorithm steps")
        algorithm = integer(stage["algorithm"], "an algorithm's number")
        script = Script(instance, sequence(stage["steps"], "the steps"))
        try:
            stages.append(
                replay_stage(instance, alpha, stages[-1].output if stages else start, algorithm, script)
            )
            script.finish()
        except Failure as failure:
            failure.place = f"run, stage {position}, step {script.taken}"
            raise
    if not stages:
        raise Malformed("a run needs at least one stage")
    for i in instance.agents:
        if stages[-1].output[i] != end[i]:
            raise Wrong("the run does not end in the allocation", agent=i)
    return stages


def replay_stage(
    instance: Instance, alpha: Number | None, start: Allocation, algorithm: int, script: Script
) -> Stage:
    instance.work.spend(200 + 2 * instance.n)
    if algorithm in WITHOUT_ALPHA:
        return WITHOUT_ALPHA[algorithm](instance, start, script)
    if algorithm not in WITH_ALPHA:
        raise Malformed("unknown algorithm", number=algorithm)
    if alpha is None:
        raise Malformed(f"Algorithm {algorithm} needs the field 'alpha'")
    return WITH_ALPHA[algorithm](instance, alpha, start, script)
