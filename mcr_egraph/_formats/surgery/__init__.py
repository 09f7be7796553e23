"""A program as Pauli rotations and Pauli measurements, the form that lattice surgery runs."""
