"""Makes a program of a diagram from which a circuit can be extracted."""

from typing import Any

from pyzx import full_reduce

from mcr_egraph._formats.files.pbc_programs import program_of
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.zx.diagram import diagram_of
from mcr_egraph._formats.sdks.zx.flow import extracted
from mcr_egraph._pbc.program import Program


def read(graph: Any, reading: Reading) -> Program:
    try:
        diagram = diagram_of(graph)
        packed = extracted(diagram)
        if packed is None:  # phases that stand in the way of a flow may cancel
            simplified = diagram.to_graph()
            full_reduce(simplified)
            packed = extracted(diagram_of(simplified))
        if packed is None:
            raise ValueError("it is not unitary, or has no Pauli flow even after full_reduce")
    except ValueError as error:
        raise ValueError(f"no circuit can be extracted from this ZX diagram: {error}") from None
    return program_of(packed, "<ZX diagram>", reading)
