"""Which qubits a controlled gate may borrow.

Borrowing never changes what a circuit computes. But a gate after a qubit's last measurement makes that a
measurement in mid-circuit, a box times the qubits in it, and a device's unused qubit may be out of service.
"""

import numpy as np

from mcr_egraph._controls.deferred import CONTROLLED
from mcr_egraph._controls.neighbours import Marks
from mcr_egraph._pbc.gates import FENCE, is_two_qubit
from mcr_egraph._pbc.program import BARRIER, MEASURE, Fence, Program


class Idle:
    """The qubits that a program or a body may borrow.

    Attributes:
        gladly: The best to borrow: in a block, those that it touches anyway.
        allowed: Those that may be borrowed to save gates, up to their final measurement.
        reluctantly: Those that are borrowed only to stay in Clifford+T, as the others are after it.
        strict: Whether none is borrowed after its last measurement, reset or other fence but a barrier.
    """

    def __init__(self, program: Program, gladly: Marks, allowed: Marks, reluctantly: Marks, strict: bool) -> None:
        self.gladly, self.allowed, self.reluctantly, self.strict = gladly, allowed, reluctantly, strict
        gates, positions = program.gates, np.arange(len(program.gates))
        plain, pairs = gates[:, 0] != FENCE, is_two_qubit(gates)
        last = np.full(len(allowed), -1)
        np.maximum.at(last, gates[plain, 1], positions[plain])
        np.maximum.at(last, gates[pairs, 2], positions[pairs])
        self.measured = np.full(len(allowed), len(gates))
        latest = last.tolist()
        for position, number in zip(positions[~plain][::-1].tolist(), gates[~plain, 1][::-1].tolist(), strict=True):
            fence = program.fences[number]
            ends = fence.kind != CONTROLLED if strict else fence.kind == MEASURE
            for qubit in fence.qubits if fence.kind != BARRIER else ():
                if latest[qubit] < position and ends:
                    self.measured[qubit] = position
                elif latest[qubit] < position:
                    latest[qubit] = position

    def at(self, position: int) -> tuple[Marks, Marks, Marks]:
        live, possible = position < self.measured, self.allowed | self.reluctantly
        return self.gladly, self.allowed & live, possible & live if self.strict else possible

    def inside(self, fence: Fence, position: int, body: Program, closed: bool) -> "Idle":
        """What a body of this fence may borrow: if it is closed, only the fence's own qubits."""
        _, allowed, reluctantly = self.at(position)
        own = np.zeros_like(allowed)
        own[list(fence.qubits)] = True
        own &= self.allowed | self.reluctantly
        return Idle(body, own, own if closed else allowed | own, own if closed else reluctantly, self.strict)


def used_qubits(program: Program, width: int) -> Marks:
    """The qubits on which anything but a barrier acts."""
    used, gates = np.zeros(width, bool), program.gates
    used[gates[gates[:, 0] != FENCE, 1]] = used[gates[is_two_qubit(gates), 2]] = True
    used[[qubit for fence in program.fences if fence.kind != BARRIER for qubit in fence.qubits]] = True
    return used
