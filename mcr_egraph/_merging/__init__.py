"""Merges rotations in place: by commutation, and by what resets say of the state."""
