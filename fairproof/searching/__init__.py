"""Searching for counterexamples to conjectures, and mapping the EFX–Nash frontier."""
