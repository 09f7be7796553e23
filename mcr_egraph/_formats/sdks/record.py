"""What the circuit of an SDK gives back, besides its qubits."""

from dataclasses import dataclass
from typing import Any

from mcr_egraph._pbc.program import Record


@dataclass(frozen=True, eq=False)
class _Measured:
    """One of the measurements that end a PennyLane tape."""

    process: Any

    def __eq__(self, other: object) -> bool:
        import pennylane as qml

        return isinstance(other, _Measured) and (
            self.process is other.process
            or qml.equal(self.process, other.process, check_interface=False, check_trainability=False, rtol=0, atol=0)
        )


def record_of(circuit: Any, kind: str) -> Record:
    """Cirq declares nothing: each of its measurements has a key."""
    if kind == "qiskit":
        return Record(circuit.num_clbits)
    if kind == "pytket":
        return Record(len(circuit.bits))
    if kind == "pennylane":
        return Record(outputs=tuple(map(_Measured, circuit.measurements)))
    return Record(circuit.bits or 0) if kind == "pyzx" else Record()
