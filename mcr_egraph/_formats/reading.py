"""The options of the readers."""

from typing import NamedTuple

from mcr_egraph._checker.certificate import VERSION
from mcr_egraph._pbc.angles import TOLERANCE


class Reading(NamedTuple):
    """How to read a circuit.

    Attributes:
        angle_tolerance: A float this near to a multiple of π/4 is taken to be that multiple.
        certificate: Give the gates and fences that a certificate of this format counts.
        spare_qubits: Add up to so many qubits, where that makes controlled gates cheaper.
        zeros: Qubits that start in |0⟩. The gates need only be right for such inputs.
    """

    angle_tolerance: float = TOLERANCE
    certificate: int = VERSION
    spare_qubits: int = 0
    zeros: tuple[int, ...] = ()

    @property
    def certificate_1(self) -> bool:
        """Each fence is one statement or instruction, gates with parameters are fences, and no qubit is borrowed."""
        return self.certificate == 1

    @property
    def before_3(self) -> bool:
        """Keep an expansion or a fence that format 3 changed. What was misread is corrected for every format."""
        return self.certificate < 3


USUAL = Reading()
