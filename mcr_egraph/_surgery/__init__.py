"""A program as Pauli rotations and Pauli measurements, which is what lattice surgery runs."""
