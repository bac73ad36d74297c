"""Proving a function's promise, by running it on unknown values along every path."""
