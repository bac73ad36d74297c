"""Setting Python's trace function for a block."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def traced_by(tracer: Any) -> Iterator[None]:
    """With None, the block is not traced."""
    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        yield
    finally:
        sys.settrace(before)
