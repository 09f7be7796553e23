"""Gates, Pauli rotations, angles, lemmas and programs as data, and the way from gates to rotations."""
