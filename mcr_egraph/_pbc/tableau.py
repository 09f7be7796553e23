"""Between the frame of a PBC and stim's tableau of its Clifford."""

from typing import TYPE_CHECKING

from mcr_egraph._limits import check_qubits
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.convert import settled
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rotation, Rows, identity_frame, pack, unpack

if TYPE_CHECKING:
    import stim


def tableau_of(frame: Rows) -> "stim.Tableau":
    import stim

    images = [stim.PauliString(axis.text(len(frame) // 2)) for axis, _ in unpack(frame)]
    return stim.Tableau.from_conjugated_generators(xs=images[::2], zs=images[1::2]).inverse()


def from_rotations(rotations: list[Rotation], qubits: int, tableau: "stim.Tableau | None" = None) -> Packed:
    check_qubits(qubits)
    frame = identity_frame(qubits)
    if tableau is not None:
        undo = tableau.inverse()
        images = (image for q in range(qubits) for image in (undo.x_output(q), undo.z_output(q)))
        frame = pack((Rotation(Pauli.parse(str(image)), Angle(0)) for image in images), qubits)
    # A rotation about the identity is a global phase.
    return settled(Packed(pack((item for item in rotations if any(item.axis.unsigned)), qubits), frame))
