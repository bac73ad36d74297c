"""Auditing other people's programs."""
