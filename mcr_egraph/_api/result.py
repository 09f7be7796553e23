"""What a run returns."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from mcr_egraph._api.pbc import PBC
from mcr_egraph._files import write_atomically
from mcr_egraph._formats.circuits import as_text, format_of
from mcr_egraph._pbc.convert import t_depth
from mcr_egraph._pbc.gates import is_rotation, is_t, two_qubit_count
from mcr_egraph._pbc.program import Program, is_unitary, packed_of
from mcr_egraph._pictures.history import history_picture
from mcr_egraph._replay.certificate import Proof, certificate_text
from mcr_egraph._run.statistics import Statistics


@dataclass(frozen=True)
class Result:
    """An optimized circuit, which equals the input up to global phase and has passed the run's checks.

    Attributes:
        circuit: The same kind of thing as the input; OpenQASM text for a path.
        t_count: T gates. Like the next three, it has a twin ending in ``_before`` for the input.
        t_depth: The most T gates on any path along the wires.
        two_qubit_count: CX and CZ gates. A Toffoli gate counts six, and a swap three.
        rotation_count: Rotations by angles that are no multiple of π/4. The T-count leaves them out.
        lower_bound: The stabilizer nullity, below which no T-count can go; None where it is not cheap to get.
        statistics: What the run did.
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
    _proofs: tuple[Proof, ...] = field(repr=False, compare=False)

    @property
    def optimal(self) -> bool:
        """Whether the T-count meets the lower bound."""
        return self.t_count == self.lower_bound

    @cached_property
    def pbc(self) -> PBC | None:
        """The circuit as a PBC, without final measurements; None if one, or a barrier, stands between gates."""
        return PBC(packed_of(self._after)) if is_unitary(self._after) else None

    @cached_property
    def certificate(self) -> str:
        """The steps of the run, as the text of a file that :func:`verify` takes."""
        return certificate_text(self._proofs)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the circuit atomically, as the suffix asks (.qasm, .qc, .pbc) or else in the input's format."""
        write_atomically(path, as_text(self._after, format_of(self._after.kind, path)))

    def _repr_svg_(self) -> str:
        return history_picture(self.statistics.history, not self.rotation_count_before).svg


def counts(program: Program, suffix: str = "") -> dict[str, int]:
    """The figures of a circuit, under the names that a result has for them."""
    t_gates = int(np.count_nonzero(is_t(program.gates)))
    return {
        f"t_count{suffix}": t_gates + sum(fence.held_t for fence in program.fences),
        f"t_depth{suffix}": t_depth(program.gates, len(program.qubits)),
        f"two_qubit_count{suffix}": two_qubit_count(program.gates),
        f"rotation_count{suffix}": int(np.count_nonzero(is_rotation(program.gates))) - t_gates,
    }
