"""Synthesis for a PBC that is, up to single-qubit Cliffords, made of CX and phase gates, as a multiplier is.

Its CZ gates come for nothing. An S gate on a wire that holds the parity p is a CZ on each pair of qubits in p, and
the wires hold so many parities in turn that some choice of S gates gives almost any set of CZ gates.
"""

from math import isqrt
from typing import NamedTuple

import numpy as np

from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import CX, PHASE, Gate, Gates, H, gate_array, inverse, is_rotation
from mcr_egraph._pbc.pauli import Pauli, products
from mcr_egraph._pbc.rows import Packed, Rotation, pack, unpack
from mcr_egraph._synthesis.beam import cx_network


def _eighth_root(number: int) -> int:
    """In fixed point, and so the same on every machine."""
    return isqrt(isqrt(isqrt(max(number, 0) << 160)))


# The cost of a parity by its weight, and of a wire's end by its wrong bits. These powers did best on the multipliers.
_COSTS = np.array([(5 * _eighth_root((k - 1) ** 3), 4 * _eighth_root(k * k)) for k in range(-1, 66)]).T.copy()
DELAY = 1 << 19  # about a fifth of what a letter of a light parity costs


class Diagonal(NamedTuple):
    """A PBC after the single-qubit gates `turns`, which make all its axes products of Z."""

    turns: list[Gate]
    rotations: list[Rotation]
    ends: list[int]  # the parity that each wire ends with
    couplings: list[int]  # for each wire, the other wires that it then needs a CZ with


def as_diagonal(packed: Packed) -> Diagonal | None:
    """Of a PBC on at most 64 qubits."""
    qubits = len(packed.frame) // 2
    xs, zs = packed.rotations[:, 0], packed.rotations[:, 1]
    only_x, only_z, ys = (int(np.bitwise_or.reduce(part)) for part in (xs & ~zs, zs & ~xs, xs & zs))
    if only_x & only_z or (only_x | only_z) & ys:
        return None
    turns: list[Gate] = [(PHASE, q, PI // 2, 0) for q in set_bits(ys)] + [(H, q, 0, 0) for q in set_bits(only_x | ys)]

    def turned(axis: Pauli) -> Pauli:
        z = axis.z ^ axis.x & ys
        swapped = (axis.x ^ z) & (only_x | ys)
        phase = axis.phase + (axis.x & ys).bit_count() + 2 * (axis.x & z & (only_x | ys)).bit_count()
        return Pauli(axis.x ^ swapped, z ^ swapped, phase & 3)

    images = [turned(axis) for axis, _ in unpack(packed.frame)]
    ends, others, span = [], [], Span()
    for x, z in zip(images[::2], images[1::2], strict=True):
        if x.x and z.x and x.x != z.x:
            return None
        ends.append(z.z if not z.x else x.z if not x.x else x.z ^ z.z)
        others.append(x.z if x.x else z.z)
        span.add(ends[-1])
    couplings = [(span.add(others[q]) or 0) & ~(1 << q) for q in range(qubits)]
    return Diagonal(turns, [Rotation(turned(axis), a) for axis, a in unpack(packed.rotations)], ends, couplings)


def diagonal_circuit(diagonal: Diagonal, beam: int) -> Gates:
    """Gates that have the PBC's rotations, and its Clifford but for single-qubit gates and perhaps a few CZ."""
    qubits, waiting = len(diagonal.ends), dict[int, list[Angle]]()
    for axis, angle in diagonal.rotations:
        waiting.setdefault(axis.z, []).append(Angle(0).plus(angle, 1 - axis.sign))
    heavy = np.array([parity for parity in waiting if parity.bit_count() > 1], np.uint64)
    network = cx_network(np.array(diagonal.ends, np.uint64), heavy, _COSTS, DELAY, beam)
    quarters = _couplings_by_phases(network, diagonal.couplings)
    gates, wires = list(diagonal.turns), [1 << q for q in range(qubits)]
    gates += [(PHASE, q, *angle.words) for q in range(qubits) for angle in waiting.pop(1 << q, ())]
    for index, (control, target) in enumerate(network):
        wires[target] ^= wires[control]
        gates.append((CX, control, target, 0))
        gates += [(PHASE, target, *angle.words) for angle in waiting.pop(wires[target], ())]
        gates += [(PHASE, target, PI // 2, 0)] * (quarters >> index & 1)
    return gate_array(gates)


def _couplings_by_phases(network: list[tuple[int, int]], couplings: list[int]) -> int:
    """The mask of the CX gates after which an S gate goes. A set of CZ gates is a mask of pairs of wires."""
    qubits = len(couplings)
    wires, span, indices = [1 << q for q in range(qubits)], Span(), []
    for index, (control, target) in reversed(list(enumerate(network))):
        parity = wires[target]
        if span.add(sum((parity & (1 << q) - 1) << q * qubits for q in set_bits(parity))) is None:
            indices.append(index)
        wires[target] ^= wires[control]
    for q in range(qubits):
        for other in range(q):
            span.add(1 << q * qubits + other)
    mask = span.add(sum((row & (1 << q) - 1) << q * qubits for q, row in enumerate(couplings))) or 0
    return sum((mask >> number & 1) << index for number, index in enumerate(indices))


def what_is_left(packed: Packed, gates: Gates) -> Packed:
    """The Clifford that must follow gates which have all the rotations of a PBC."""
    qubits = len(packed.frame) // 2
    undone = [axis for axis, _ in unpack(to_packed(inverse(gates[~is_rotation(gates)]), qubits).frame)]
    images = [axis for axis, _ in unpack(packed.frame)]
    seen = products(undone[::2] + undone[1::2], [axis.x | axis.z << qubits for axis in images])
    frame = (Rotation(new.times(Pauli(), old.phase), Angle(0)) for new, old in zip(seen, images, strict=True))
    return Packed(packed.rotations[:0], pack(frame, qubits))
