"""A program for lattice surgery."""

import os
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from mcr_egraph._api.circuits import load
from mcr_egraph._formats.circuits import save_pbc
from mcr_egraph._formats.files.pbc_programs import text_of
from mcr_egraph._formats.files.pbc_symbols import plain_names, renamed
from mcr_egraph._formats.record import meanings_in
from mcr_egraph._formats.sdks.versions import check_version
from mcr_egraph._pbc.angles import PI
from mcr_egraph._pbc.symbols import Symbols, keeping
from mcr_egraph._pbc.tableau import tableau_of
from mcr_egraph._surgery.conversion import computation_of
from mcr_egraph._surgery.operations import RESET, ROTATE, Computation, Step, layers

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit


class Operation(NamedTuple):
    """One operation of a :class:`Surgery`.

    Attributes:
        kind: ``"rotate"``, ``"measure"`` or ``"reset"``.
        axis: A signed Pauli string, with qubit 0 leftmost.
        angle: Of a rotation: a ``Fraction`` of π, a float in radians, or the text of a symbolic angle.
        condition: The bits that a rotation waits for, each with the value that it must hold.
        bit: Where a measurement puts 0 for the outcome +1 and 1 for −1, if it keeps it.
        correction: The Pauli operator that a reset applies if it measures −1.
    """

    kind: str
    axis: str
    angle: Fraction | float | str | None
    condition: tuple[tuple[int, bool], ...]
    bit: int | None
    correction: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Surgery:
    """A program as Pauli rotations and Pauli measurements, with its Cliffords moved to the end.

    The operations give the classical record of the program. Followed by :attr:`tableau`, they also give its state.
    Build one with :meth:`from_circuit`, or take ``Result.surgery``.

    Example:
        >>> text = "OPENQASM 2.0; qreg q[2]; creg c[1]; h q[0]; cx q[0],q[1]; t q[1]; h q[1]; measure q[1] -> c[0];"
        >>> surgery = Surgery.from_circuit(text)
        >>> [operation[:2] for operation in surgery.operations]
        [('rotate', '+XZ'), ('measure', '+IX')]
        >>> surgery.t_layers(), surgery.max_weight
        ([[0]], 2)
    """

    _computation: Computation

    def __post_init__(self) -> None:
        vars(self)["_symbols"] = Symbols(step.angle.rest for step in self._computation.steps)

    @classmethod
    @keeping()
    def from_circuit(cls, circuit: Any) -> "Surgery":
        """Convert anything that ``optimize`` takes, as it stands, a PBC file included. Barriers are left out.

        Raises:
            InputError: It has a loop, a box, an opaque operation, or a condition that is more than a test of bits
                against a constant or that guards more than gates.
        """
        program = load(circuit)
        return cls(computation_of(program, meanings_in(program)))

    @property
    def num_qubits(self) -> int:
        """The length of each axis."""
        return self._computation.qubits

    @property
    def num_bits(self) -> int:
        """How many classical bits there are."""
        return self._computation.bits

    @property
    @keeping()
    def operations(self) -> list[Operation]:
        """In time order. Each has a ``kind``, ``"rotate"``, ``"measure"`` or ``"reset"``, and an ``axis``.

        A rotation has an ``angle`` and a ``condition``, a measurement a ``bit``, and a reset a ``correction``.
        """
        names = plain_names(self._computation)
        return [self._shown(step, names) for step in self._computation.steps]

    def _shown(self, step: Step, names: dict[str, str]) -> Operation:
        theta, axis = renamed(step.angle, names), step.axis.text(self.num_qubits)
        angle = str(theta) if theta.symbolic else theta.radians if theta.rest else Fraction(theta.turns, PI)
        correction = step.correction.text(self.num_qubits) if step.kind == RESET else None
        return Operation(step.kind, axis, angle if step.kind == ROTATE else None, step.condition, step.bit, correction)

    @property
    def t_count(self) -> int:
        """The rotations by π/4, conditional ones included."""
        return sum((step.angle.eighths or 0) % 2 for step in self._computation.steps)

    @property
    def measurement_count(self) -> int:
        """The measurements, those of resets included."""
        return sum(step.kind != ROTATE for step in self._computation.steps)

    @property
    def max_weight(self) -> int:
        """The most qubits in the axis of a measurement, or of a rotation by an angle other than π."""
        return max((step.weight for step in self._computation.steps), default=0)

    @property
    def tableau(self) -> "stim.Tableau":
        """The Clifford that is left at the end. It need not be run unless the final state is wanted."""
        return tableau_of(self._computation.frame)

    def t_layers(self) -> list[list[int]]:
        """The positions in :attr:`operations` of the non-Clifford rotations, in layers that can each run at once."""
        return layers(self._computation)

    @keeping()
    def to_text(self) -> str:
        """The text of a PBC file: of version 1 if that can hold it, and else of version 2."""
        return text_of(self._computation)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a PBC file, atomically."""
        save_pbc(path, self.to_text())

    @keeping()
    def to_qiskit(self, *, final_clifford: bool = False) -> "QuantumCircuit":
        """A circuit of ``PauliProductRotationGate`` and ``PauliProductMeasurement``, and the Clifford if asked."""
        try:
            check_version("qiskit")
        except ImportError as error:
            raise ImportError("to_qiskit needs Qiskit: install the extra named qiskit") from error
        from mcr_egraph._formats.sdks.qiskit.surgery import to_qiskit

        return to_qiskit(self._computation, final_clifford)

    def __repr__(self) -> str:
        return f"<Surgery: {self.num_qubits} qubits, {self.t_count} T, {self.measurement_count} measurements>"
