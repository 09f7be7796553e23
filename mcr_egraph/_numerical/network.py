"""Cuts a circuit into *pairs*, the longest runs of gates on two qubits, and the one-qubit *legs* between them."""

import math
from dataclasses import dataclass, field

import numpy as np

from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gates import CX, FENCE, PHASE, Gate, Gates
from mcr_egraph._pbc.program import Program

ROUNDING = 1e-13  # radians; a smaller rotation is what a transpiler's arithmetic left of none
END = -1  # in place of a port, where a leg starts or ends at a fence, a symbol or an end of the circuit


@dataclass
class Leg:
    """The one-qubit gates between two ports. Port 2k is the lower qubit of pair k, and 2k + 1 the higher."""

    members: list[int]
    source: int
    target: int


@dataclass
class Network:
    """Pairs and legs, each with the positions of its gates. A pair starts and ends with a two-qubit gate.

    Attributes:
        entering, leaving: For each port, its leg before the pair and its leg after it.
    """

    rows: list[list[int]]
    pairs: list[list[int]] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)
    entering: list[int] = field(default_factory=list)
    leaving: list[int] = field(default_factory=list)

    def local(self, members: list[int]) -> tuple[Gate, ...]:
        """The gates of a pair or a leg, on the qubits from 0."""
        rows = [self.rows[member] for member in members]
        low = min(rows[0][1], rows[0][2] if rows[0][0] >= CX else rows[0][1]) if rows else 0
        return tuple((op, int(a != low), int(b != low) if op >= CX else b, rest) for op, a, b, rest in rows)


def network_of(program: Program, noise: float) -> Network:
    """A symbol ends a leg as a fence does, and so does a rotation that is so fine that it could be taken for noise."""
    network, fixed = Network(program.gates.tolist()), _fixed(program.gates, noise)
    waiting: list[list[int]] = [[] for _ in program.qubits]
    last = [END] * len(program.qubits)

    def end_leg(qubit: int, port: int) -> None:
        if last[qubit] != END:
            network.leaving[last[qubit]] = len(network.legs)
        if port != END:
            network.entering.append(len(network.legs))
        if waiting[qubit] or last[qubit] != END or port != END:
            network.legs.append(Leg(waiting[qubit], last[qubit], port))
        waiting[qubit], last[qubit] = [], port

    for at, (op, a, b, _) in enumerate(network.rows):
        if op == FENCE or at in fixed:
            for qubit in program.fences[a].qubits if op == FENCE else (a,):
                end_leg(qubit, END)
        elif op < CX:
            waiting[a].append(at)
        elif last[a] != END and last[a] ^ 1 == last[b]:
            network.pairs[last[a] // 2] += [*sorted(waiting[a] + waiting[b]), at]
            waiting[a], waiting[b] = [], []
        else:
            for side, qubit in enumerate(sorted((a, b))):
                end_leg(qubit, 2 * len(network.pairs) + side)
            network.pairs.append([at])
            network.leaving += END, END
    for qubit in range(len(program.qubits)):
        end_leg(qubit, END)
    return network


def _fixed(gates: Gates, noise: float) -> set[int]:
    sites = np.flatnonzero((gates[:, 0] == PHASE) & ((gates[:, 3] != 0) | (gates[:, 2] != 0)))
    kinds, which = np.unique(gates[sites, 2:], axis=0, return_inverse=True)
    angles = [Angle.from_words(*words) for words in kinds.tolist()]
    fixed = [a.symbolic or ROUNDING < abs(math.remainder(a.radians, math.pi / 4)) <= 4 * noise for a in angles]
    return set(sites[np.array(fixed, bool)[which.ravel()]].tolist())
