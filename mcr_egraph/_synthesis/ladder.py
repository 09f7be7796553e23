"""The plain circuit of a PBC: a CX ladder around each rotation, then stim's circuit for the Clifford."""

from itertools import pairwise

import numpy as np

from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.gates import CX, PHASE, Gate, Gates, H, gate_array
from mcr_egraph._pbc.rows import Packed, identity_frame, unpack
from mcr_egraph._pbc.tableau import tableau_of


def ladders(packed: Packed) -> Gates:
    gates: list[Gate] = []
    for axis, angle in unpack(packed.rotations):
        support = list(set_bits(axis.x | axis.z))
        ys = list(set_bits(axis.x & axis.z))
        turn: list[Gate] = [(H, qubit, 0, 0) for qubit in set_bits(axis.x)]
        turn += [(CX, control, target, 0) for control, target in pairwise(support)]
        gates += [(PHASE, qubit, -PI // 2, 0) for qubit in ys]
        gates += [*turn, (PHASE, support[-1], *Angle(0).plus(angle, 1 - axis.sign).words), *turn[::-1]]
        gates += [(PHASE, qubit, PI // 2, 0) for qubit in ys]
    if not np.array_equal(packed.frame, identity_frame(len(packed.frame) // 2)):
        for instruction in tableau_of(packed.frame).to_circuit("elimination"):
            op, turns = {"H": (H, 0), "S": (PHASE, PI // 2), "CX": (CX, 0)}[instruction.name]
            gates += [
                (op, group[0].value, group[-1].value if op == CX else turns, 0) for group in instruction.target_groups()
            ]
    return gate_array(gates)
