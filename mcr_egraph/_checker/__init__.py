"""Decides whether two circuits are equal. With the readers, this is all that a verdict has to trust."""
