"""Passes on commuting sets of π/4 rotations: TODD, and flips of their CCZ gates."""
