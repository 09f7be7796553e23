"""The bench for research on rules: parse, derive, ablate, discover and learn."""
