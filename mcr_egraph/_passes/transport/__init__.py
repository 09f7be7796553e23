"""Transport: a rotation jumps others that it does not commute with."""
