"""The public class of a sequential Pauli-based computation."""

import math
import os
from collections.abc import Iterable
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from mcr_egraph._errors import InputError
from mcr_egraph._files import read_text
from mcr_egraph._formats.circuits import as_text, load, save_pbc
from mcr_egraph._formats.files.pbc import read_pbc, write_pbc
from mcr_egraph._formats.qasm.expressions import parse_angle
from mcr_egraph._formats.sdks.versions import check_version
from mcr_egraph._pbc.angles import PI, T_ANGLE, Angle, angle, angle_from
from mcr_egraph._pbc.convert import t_layers
from mcr_egraph._pbc.pauli import Pauli, letters_of
from mcr_egraph._pbc.program import packed_of, symbolic_rests
from mcr_egraph._pbc.rows import Packed, Rotation, is_t_row, unpack
from mcr_egraph._pbc.symbols import Symbols, keeping
from mcr_egraph._pbc.tableau import from_rotations, tableau_of
from mcr_egraph._pictures.layers import layers_picture

if TYPE_CHECKING:
    import stim

AngleLike = float | Fraction | str


class PBC:
    """Pauli rotations ``R_P(θ) = exp(−iθP/2)`` in time order, then one Clifford. Immutable.

    Every angle is positive, with the sign on the axis, and none is a multiple of π/2. Two PBCs are equal
    if they list the same rotations and the same Clifford.

    Example:
        >>> pbc = PBC.from_paulis(["+XX", "-YZ", "+ZI"])
        >>> pbc.num_qubits, pbc.t_count, pbc.t_layers()
        (2, 3, [[0, 1], [2]])
    """

    def __init__(self, packed: Packed) -> None:
        """Not public: use :meth:`from_paulis`, :meth:`from_circuit` or :meth:`read`."""
        self._packed, self._symbols = packed, Symbols(symbolic_rests(packed.rotations))

    @classmethod
    @keeping()
    def from_paulis(
        cls,
        paulis: Iterable["str | stim.PauliString"],
        angles: Iterable[AngleLike] | None = None,
        *,
        tableau: "stim.Tableau | None" = None,
    ) -> "PBC":
        """Build a PBC from its rotations.

        Args:
            paulis: Signed axes in time order, such as ``"-YZ"``. The leftmost letter acts on qubit 0.
            angles: One for each axis: a float in radians, a ``Fraction`` of π, or an expression in symbols, such
                as ``"2*a"``. All π/4 if left out.
            tableau: The Clifford that follows the rotations.
        """
        if isinstance(paulis, str):
            raise InputError("from_paulis takes a list of Pauli strings, not one string")
        texts = [str(pauli) for pauli in paulis]
        thetas = [T_ANGLE] * len(texts) if angles is None else [exact_angle(theta) for theta in angles]
        if len(thetas) != len(texts):
            raise InputError(f"there are {len(texts)} axes but {len(thetas)} angles")
        sizes = {len(letters_of(text)) for text in texts} | ({len(tableau)} if tableau is not None else set())
        if len(sizes) > 1:
            raise InputError(f"the axes and the tableau must have one length, not {sorted(sizes)}")
        rotations = [Rotation(Pauli.parse(text), theta) for text, theta in zip(texts, thetas, strict=True)]
        return PBC(from_rotations(rotations, max(sizes, default=0), tableau))

    @classmethod
    @keeping()
    def from_circuit(cls, circuit: Any) -> "PBC":
        """The PBC of anything that ``optimize`` takes, as it stands. Measurements may only come last."""
        return circuit if isinstance(circuit, PBC) else PBC(packed_of(load(circuit)))

    @classmethod
    @keeping()
    def read(cls, path: str | os.PathLike[str]) -> "PBC":
        """Read a PBC file, as :meth:`write` makes it."""
        return PBC(read_pbc(read_text(path), os.fspath(path)))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a PBC file, atomically."""
        save_pbc(path, self.to_text())

    def to_text(self) -> str:
        """The text of a PBC file."""
        return write_pbc(self._packed)

    @keeping()
    def to_qasm(self) -> str:
        """OpenQASM 2 with one CX ladder for each rotation. ``optimize`` makes far fewer two-qubit gates."""
        return as_text(load(self._packed), "qasm")

    @keeping()
    def to_zx(self) -> Any:
        """The ZX diagram, as a PyZX graph: one phase gadget for each rotation, and then the Clifford's gates."""
        if symbolic_rests(self._packed.rotations):
            raise InputError("some angles hold symbols, and a ZX diagram takes only numbers as its phases")
        try:
            check_version("pyzx")
        except ModuleNotFoundError:
            raise InputError("a ZX diagram needs PyZX: install the extra named pyzx") from None
        from mcr_egraph._formats.sdks.zx.writer import gadgets_of

        return gadgets_of(self._packed)

    @property
    def num_qubits(self) -> int:
        """The length of each axis."""
        return len(self._packed.frame) // 2

    @property
    def t_count(self) -> int:
        """The number of rotations by π/4. ``len(pbc)`` counts those by other angles too."""
        return int(np.count_nonzero(is_t_row(self._packed.rotations)))

    @property
    def paulis(self) -> list[str]:
        """The signed axes, in time order. The leftmost letter acts on qubit 0."""
        return [axis.text(self.num_qubits) for axis, _ in unpack(self._packed.rotations)]

    @property
    def angles(self) -> list[AngleLike]:
        """A ``Fraction`` of π where the angle is exactly one, text where it has symbols, and else radians."""
        thetas = [theta for _, theta in unpack(self._packed.rotations)]
        return [str(a) if a.symbolic else a.radians if a.rest else Fraction(a.turns, PI) for a in thetas]

    @property
    def rotations(self) -> list[tuple["stim.PauliString", float]]:
        """Each axis as a stim object, with its angle in radians."""
        import stim

        if symbolic_rests(self._packed.rotations):
            raise InputError("some angles hold symbols, so they have no value in radians: use `angles`")
        rotations = unpack(self._packed.rotations)
        return [(stim.PauliString(axis.text(self.num_qubits)), theta.radians) for axis, theta in rotations]

    @property
    def tableau(self) -> "stim.Tableau":
        """The Clifford that follows the rotations."""
        return tableau_of(self._packed.frame)

    def t_layers(self) -> list[list[int]]:
        """The positions of the rotations in each T layer, as the paper's Definition 1 has them."""
        depths = t_layers(self._packed.rotations).tolist()
        layers: list[list[int]] = [[] for _ in range(max(depths, default=-1) + 1)]
        for position, depth in enumerate(depths):
            layers[depth].append(position)
        return layers

    def __len__(self) -> int:
        return len(self._packed.rotations)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PBC) and self._packed.same_as(other._packed)

    def __hash__(self) -> int:
        return hash(tuple(rows.tobytes() for rows in self._packed))

    def __repr__(self) -> str:
        return f"<PBC: {self.num_qubits} qubits, {self.t_count} T, {len(self) - self.t_count} other rotations>"

    def _repr_svg_(self) -> str:
        return layers_picture(self._packed).svg


def exact_angle(theta: AngleLike) -> Angle:
    if isinstance(theta, Fraction):
        return angle_from(theta)
    if not isinstance(theta, Real):  # text, or what prints as such: a Qiskit parameter or a sympy expression
        try:
            return parse_angle(str(theta), symbols=True)
        except (ValueError, ArithmeticError) as error:
            raise InputError(f"the angle {str(theta)[:40]!r} cannot be read: {error}") from None
    if not math.isfinite(theta):
        raise InputError(f"the angle {theta} is not finite")
    return angle(0, float(theta))
