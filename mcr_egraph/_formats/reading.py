"""The options of the readers."""

from typing import NamedTuple

from mcr_egraph._pbc.angles import TOLERANCE


class Reading(NamedTuple):
    """How to read a circuit.

    Attributes:
        angle_tolerance: A float this near to a multiple of π/4 is taken to be that multiple.
        certificate_1: Give the gates and fences that a certificate of format 1 counts. Each fence is one
            statement or instruction, gates with parameters are fences, and no qubit is borrowed.
    """

    angle_tolerance: float = TOLERANCE
    certificate_1: bool = False


USUAL = Reading()
