"""From rotations back to gates."""
