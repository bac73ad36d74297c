"""Allocations with certificates."""
