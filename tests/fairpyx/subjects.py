"""The worked example of docs/audit.md."""

import pytest

fairpyx = pytest.importorskip("fairpyx")


def round_robin(rows):
    return fairpyx.divide(fairpyx.algorithms.round_robin, valuations=rows)


def matching(rows):
    return fairpyx.divide(fairpyx.algorithms.iterated_maximum_matching, valuations=rows)
