"""Proofs about Algorithm 1 for all additive valuations of one size. Start reading at `cases.py`."""

from .claim import proof

__all__ = ["proof"]
