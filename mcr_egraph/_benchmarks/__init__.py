"""The circuit families and the compiler benchmark of the MCR paper."""
