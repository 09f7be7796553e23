"""Checks of rewrites, runs and certificates. Nothing here imports egglog or the search."""
