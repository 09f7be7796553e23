"""Gates, Pauli rotations, T layers and merging."""
