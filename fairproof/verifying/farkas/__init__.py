"""Proofs that `checkers` confirms without a solver (docs/certificates.md)."""
