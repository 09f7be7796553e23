"""A computation as a Qiskit circuit."""

from contextlib import ExitStack
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Parameter, ParameterExpression
from qiskit.circuit.library import PauliProductMeasurement, PauliProductRotationGate
from qiskit.quantum_info import Clifford
from qiskit.quantum_info import Pauli as QiskitPauli

from mcr_egraph._formats.files.pbc_symbols import plain_names, used_symbols
from mcr_egraph._formats.sdks.linear import to_radians
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.tableau import tableau_of
from mcr_egraph._surgery.operations import RESET, ROTATE, Computation


def to_qiskit(computation: Computation, final_clifford: bool) -> QuantumCircuit:
    """Outcomes that the program does not keep go to one more bit, in a register ``scratch``."""
    symbols = computation.symbols
    if not all(isinstance(symbols.get(name), ParameterExpression) for name in used_symbols(computation)):
        symbols = {symbol: Parameter(name) for symbol, name in plain_names(computation).items()}
    circuit = QuantumCircuit(
        QuantumRegister(computation.qubits, "q"),
        metadata={"mcr_egraph": [*computation.notes]} if computation.notes else {},
    )
    if computation.bits:
        circuit.add_register(ClassicalRegister(computation.bits, "c"))
    if any(step.kind != ROTATE and step.bit is None for step in computation.steps):
        circuit.add_register(ClassicalRegister(1, "scratch"))

    def rotate(axis: Pauli, angle: Angle, condition: Any) -> None:
        pauli, qubits = _on_support(axis)
        with ExitStack() as stack:
            for bit, value in condition:
                stack.enter_context(circuit.if_test((circuit.clbits[bit], value)))
            circuit.append(PauliProductRotationGate(pauli, to_radians(angle, symbols)), qubits)

    for step in computation.steps:
        if step.kind == ROTATE:
            rotate(step.axis, step.angle, step.condition)
            continue
        pauli, qubits = _on_support(step.axis)
        circuit.append(PauliProductMeasurement(pauli), qubits, [computation.bits if step.bit is None else step.bit])
        if step.kind == RESET:
            rotate(step.correction, Angle(PI), [(computation.bits, True)])
    if final_clifford and computation.qubits:
        tableau = tableau_of(computation.frame)
        xs, zs = (
            [_label(str(image(q))) for q in range(computation.qubits)] for image in (tableau.x_output, tableau.z_output)
        )
        circuit.append(Clifford.from_dict({"destabilizer": xs, "stabilizer": zs}), range(computation.qubits))
    return circuit


def _label(text: str) -> str:
    """Qiskit has qubit 0 last."""
    return text[0] + text[:0:-1].replace("_", "I")


def _on_support(axis: Pauli) -> tuple[QiskitPauli, list[int]]:
    qubits = list(set_bits(axis.x | axis.z))
    z, x = ([bool(mask >> qubit & 1) for qubit in qubits] for mask in (axis.z, axis.x))
    return QiskitPauli((z, x, axis.sign)), qubits
