"""Standard gates for what a reader meets as a whole: a matrix, a root, an exponential, arithmetic, or ancillas."""
