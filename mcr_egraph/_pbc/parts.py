"""Goes through the parts of a program: the circuit itself, and every body in it."""

from collections.abc import Callable

import numpy as np

from mcr_egraph._pbc.gates import is_other
from mcr_egraph._pbc.program import Program, with_bodies


def with_each_part(program: Program, change: Callable[[Program], Program]) -> Program:
    """The program with a function applied to each part, in the order of :meth:`Program.nested`."""
    return with_bodies(change(program), lambda body: with_each_part(body, change))


def other_rotations(program: Program) -> int:
    """Those by angles that are no multiple of π/4, with each body as often as it counts."""
    return sum(runs * int(np.count_nonzero(is_other(part.gates))) for part, runs in program.nested())
