"""Takes a circuit of any kind, the public PBC included, and gives one of that kind back."""

import sys
from typing import Any

from mcr_egraph._api.options import Zero, start_of
from mcr_egraph._formats import circuits
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._pbc.program import Program, packed_of

_HOME = "mcr_egraph._api.pbc"


def _is_pbc(circuit: Any) -> bool:
    """Without loading that class, which brings pictures and synthesis with it."""
    return _HOME in sys.modules and isinstance(circuit, sys.modules[_HOME].PBC)


def load(circuit: Any, reading: Reading = USUAL) -> Program:
    return circuits.load(circuit._packed if _is_pbc(circuit) else circuit, reading)


def knowing(zero: Zero, circuit: Any, reading: Reading) -> Reading:
    """The reading with the qubits that the option names, for a Qiskit circuit: only its reader has a use for them."""
    if zero is None or not hasattr(circuit, "copy_empty_like"):
        return reading
    return reading._replace(zeros=tuple(start_of(load(circuit.copy_empty_like()), zero)))


def in_form_of(original: Any, program: Program) -> Any:
    """The program as the same kind of thing as the original; for a path, as OpenQASM text."""
    return sys.modules[_HOME].PBC(packed_of(program)) if _is_pbc(original) else circuits.in_form_of(original, program)
