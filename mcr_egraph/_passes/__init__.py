"""The ways to shorten a sequence of rotations, each in a folder of its own, behind `interface.py`."""
