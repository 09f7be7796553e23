"""Takes a circuit in any form, the public PBC included, and gives one back in that form."""

from typing import Any

from mcr_egraph._api.pbc import PBC
from mcr_egraph._formats import circuits
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._pbc.program import Program, packed_of


def load(circuit: Any, reading: Reading = USUAL) -> Program:
    return circuits.load(circuit._packed if isinstance(circuit, PBC) else circuit, reading)


def in_form_of(original: Any, program: Program) -> Any:
    """The program as the same kind of thing as the original; for a path, as OpenQASM text."""
    return PBC(packed_of(program)) if isinstance(original, PBC) else circuits.in_form_of(original, program)
