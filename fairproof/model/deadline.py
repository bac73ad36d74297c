"""Time limits."""

import math
import time
from dataclasses import dataclass
from numbers import Real

from fairproof.model.verdicts import InputError


class OutOfTime(BaseException):
    """The time limit has passed. Not an Exception, so that code under test cannot swallow it."""


@dataclass(frozen=True)
class Deadline:
    """A moment of wall-clock time, which means the same in every process."""

    moment: float = math.inf

    @staticmethod
    def after(seconds: float | None) -> "Deadline":
        if seconds is None:
            return NEVER
        if not isinstance(seconds, Real) or not seconds > 0:
            raise InputError(f"timeout: {seconds!r} is not a positive number of seconds")
        return Deadline(time.time() + seconds)

    @property
    def remaining(self) -> float:
        return max(0.0, self.moment - time.time())

    @property
    def passed(self) -> bool:
        return time.time() >= self.moment

    def check(self) -> None:
        if self.passed:
            raise OutOfTime

    def within(self, seconds: float) -> "Deadline":
        return Deadline(min(self.moment, time.time() + seconds))


NEVER = Deadline()
