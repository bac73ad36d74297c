"""Verification suite for the fair division of indivisible goods."""
