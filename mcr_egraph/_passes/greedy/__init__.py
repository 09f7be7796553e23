"""The greedy MCR Compiler of the paper, as a baseline."""
