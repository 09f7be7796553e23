"""The diagram of a circuit, and that of a PBC with a phase gadget for each rotation."""

from fractions import Fraction
from typing import Any

from pyzx import Circuit, EdgeType, Graph, VertexType

from mcr_egraph._formats.files.pbc_programs import program_of
from mcr_egraph._formats.reading import USUAL
from mcr_egraph._formats.sdks.pyzx import fill, half_turns
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.rows import Packed, unpack

COLUMNS = 4  # that a gadget takes in a drawing


def write(program: Program, original: Any) -> Any:
    return _graph_of(program, original.backend)


def _graph_of(program: Program, backend: str | None = None) -> Any:
    circuit = Circuit(len(program.qubits))
    fill(circuit, program)
    return circuit.to_graph(backend=backend)


def gadgets_of(packed: Packed) -> Any:
    """Its scalar makes it unitary. The Clifford follows the gadgets, as gates."""
    graph, qubits = Graph(), len(packed.frame) // 2
    last = [graph.add_vertex(VertexType.BOUNDARY, qubit, 0) for qubit in range(qubits)]
    graph.set_inputs(tuple(last))

    def extend(qubit: int, kind: Any, column: int, phase: Fraction | int = 0) -> int:
        vertex = graph.add_vertex(kind, qubit, column, phase)
        graph.add_edge((last[qubit], vertex))
        last[qubit] = vertex
        return int(vertex)

    for index, (axis, angle) in enumerate(unpack(packed.rotations)):
        column, phase = COLUMNS * index + 2, -half_turns(angle) if axis.sign else half_turns(angle)
        hub = graph.add_vertex(VertexType.Z, -1, column + 1)
        graph.add_edge((hub, graph.add_vertex(VertexType.Z, -2, column + 1, phase % 2)), EdgeType.HADAMARD)
        for qubit, letter in enumerate(axis.text(qubits)[1:]):
            if letter == "Y":
                extend(qubit, VertexType.X, column - 1, Fraction(1, 2))
            if letter == "X":
                graph.add_edge((hub, extend(qubit, VertexType.X, column)))
            elif letter != "I":
                graph.add_edge((hub, extend(qubit, VertexType.Z, column)), EdgeType.HADAMARD)
            if letter == "Y":
                extend(qubit, VertexType.X, column + 1, Fraction(3, 2))
        graph.scalar.add_power((axis.x | axis.z).bit_count() - 1)
    end = COLUMNS * len(packed.rotations) + 1
    graph.set_outputs(tuple(extend(qubit, VertexType.BOUNDARY, end) for qubit in range(qubits)))
    graph.compose(_graph_of(program_of(packed._replace(rotations=packed.rotations[:0]), "<PBC>", USUAL)))
    return graph
