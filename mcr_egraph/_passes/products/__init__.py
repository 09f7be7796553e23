"""Finds products of polynomials over GF(2) in commuting rotations, and rebuilds them from small ones."""
