"""Which passes run, on which rotations, for how long and in which process."""
