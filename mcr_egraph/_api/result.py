"""What a run returns."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from mcr_egraph._api.figures import Layering, layering
from mcr_egraph._api.pbc import PBC
from mcr_egraph._api.surgery import Surgery
from mcr_egraph._files import write_atomically
from mcr_egraph._formats.builder import written_phase
from mcr_egraph._formats.circuits import text_for
from mcr_egraph._pbc.program import Program, is_unitary, packed_of
from mcr_egraph._pbc.symbols import Symbols, keeping, kept
from mcr_egraph._pictures.history import history_picture
from mcr_egraph._replay.certificate import Replacement, Stage, certificate_text
from mcr_egraph._run.phase import phase_of
from mcr_egraph._run.statistics import Statistics


@dataclass(frozen=True)
class Result:
    """An optimized circuit, which does what the input does and has passed the run's checks.

    Attributes:
        circuit: The same kind of thing as the input; OpenQASM text for a path.
        t_count: T gates. Like the next three, it has a twin ending in ``_before`` for the input.
        t_depth: The most T gates on any path along the wires.
        two_qubit_count: CX and CZ gates. A Toffoli gate counts six, and a swap three.
        rotation_count: Rotations by angles that are no multiple of π/4. The T-count leaves them out.
        lower_bound: The stabilizer nullity, below which no T-count can go; None where it is not cheap to get.
        statistics: What the run did.
        error_bound: A bound on the distance from the input in operator norm, from all rounding and approximation.
        zero: The qubits whose first state the run took as given.
        spare_qubits: How many qubits were added, after those of the input.
    """

    circuit: Any = field(repr=False)
    t_count: int
    t_count_before: int
    t_depth: int
    t_depth_before: int
    two_qubit_count: int
    two_qubit_count_before: int
    rotation_count: int
    rotation_count_before: int
    lower_bound: int | None
    statistics: Statistics = field(repr=False, compare=False)
    _before: Program = field(repr=False, compare=False)
    _after: Program = field(repr=False, compare=False)
    _stages: Sequence[Stage] = field(repr=False, compare=False)
    _preamble: Sequence[str] = field(repr=False, compare=False)  # of the certificate
    _unpaid: Sequence[Replacement] = field(repr=False, compare=False)  # whose phases `_after` still lacks
    error_bound: float = 0.0
    zero: tuple[str, ...] = ()
    spare_qubits: int = 0
    _symbols: Symbols = field(default_factory=kept, repr=False, compare=False)  # those of the run

    @property
    def optimal(self) -> bool:
        """Whether the T-count meets the lower bound."""
        return self.t_count == self.lower_bound

    @property
    def t_layers(self) -> int | None:
        """The T layers of the circuit's rotations. Like the next three, it is worked out when first asked for.

        None if more than gates, barriers and final measurements acts on the qubits, or if it is not cheap to get.
        """
        return self._layering.t_layers

    @property
    def pauli_weight(self) -> int | None:
        """The letters other than I in the axes of all rotations, once the Cliffords are moved to the end."""
        return self._layering.pauli_weight

    @property
    def t_layers_before(self) -> int | None:
        """The same of the input."""
        return self._layering_before.t_layers

    @property
    def pauli_weight_before(self) -> int | None:
        """The same of the input."""
        return self._layering_before.pauli_weight

    @cached_property
    def _layering(self) -> Layering:
        return layering(self._after)

    @cached_property
    def _layering_before(self) -> Layering:
        return layering(self._before)

    @cached_property
    def pbc(self) -> PBC | None:
        """The circuit as a PBC, without final measurements; None if one, or a barrier, stands between gates."""
        return PBC(packed_of(self._after)) if is_unitary(self._after) else None

    @cached_property
    def surgery(self) -> Surgery:
        """The circuit as Pauli rotations and Pauli measurements. Raises InputError for a loop, box or opaque gate."""
        return Surgery.from_circuit(self._after)

    @cached_property
    @keeping()
    def global_phase(self) -> Any:
        """The φ for which the input is exp(iφ) times the new gates, with ``rz(θ)`` as exp(−iθZ/2).

        It is a float in radians, or text where it depends on symbols. OpenQASM 3 and the SDKs' circuits hold it
        already, where they can.
        """
        phase = written_phase(replace(self._after, phase=self._after.phase.plus(phase_of(self._unpaid))))
        return str(phase) if phase.symbolic else phase.radians

    @cached_property
    def certificate(self) -> str:
        """The steps of the run, as the text of a file that :func:`verify` takes."""
        return certificate_text(self._stages, self._preamble)

    @keeping()
    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the circuit atomically, as the suffix asks (.qasm, .qc, .quipper, .pbc) or else as the input was."""
        write_atomically(path, text_for(self._after, path))

    def _repr_svg_(self) -> str:
        return history_picture(self.statistics.history, not self.rotation_count_before).svg
