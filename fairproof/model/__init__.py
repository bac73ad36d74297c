"""Exact numbers, valuations, instances, allocations and their properties."""
