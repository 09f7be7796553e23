"""Unoptimization: Algorithm 4 of the MCR paper, with the swaps of its appendix."""

import random
from dataclasses import replace
from typing import Any

from mcr_egraph._api.circuits import in_form_of, load
from mcr_egraph._api.pbc import PBC
from mcr_egraph._benchmarks.mcr import random_quadruple
from mcr_egraph._errors import InputError
from mcr_egraph._limits import MAX_GATES, MAX_QUBITS
from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.gates import stretches, with_stretches
from mcr_egraph._pbc.rows import Packed, Rotation, pack, unpack
from mcr_egraph._pbc.symbols import keeping
from mcr_egraph._synthesis.ladder import ladders


@keeping()
def unoptimize(circuit: Any, *, rounds: int | None = None, swap: bool = True, seed: int = 0) -> Any:
    """Add T gates that only MCR can remove, and keep the unitary.

    Args:
        circuit: Anything that ``optimize`` takes; or a number of qubits n, for one π/4 rotation about Z…Z.
            Where there are measurements or barriers, the longest stretch between them grows.
        rounds: How many identities of eight rotations to insert. By default n².
        swap: Whether each is then swapped with its neighbours (Table I) or not (Table II).
        seed: Of the random choices.

    Returns:
        The same kind of circuit, as ``optimize`` would; for a number, a :class:`PBC`.

    Example:
        >>> unoptimize(3, swap=False).t_count
        73
    """
    if isinstance(circuit, int):
        if not 2 <= circuit <= MAX_QUBITS:
            raise InputError(f"unoptimization takes 2 to {MAX_QUBITS:,} qubits, not {circuit}")
        circuit = PBC.from_paulis(["Z" * circuit])
    if isinstance(circuit, PBC):
        return _grown(circuit._packed, rounds, swap, seed)
    program = load(circuit)
    parts = stretches(program.gates)
    longest = max(range(len(parts)), key=lambda index: len(parts[index]))
    parts[longest] = ladders(_grown(to_packed(parts[longest], len(program.qubits)), rounds, swap, seed)._packed)
    return in_form_of(circuit, replace(program, gates=with_stretches(program.gates, parts)))


def _grown(packed: Packed, rounds: int | None, swap: bool, seed: int) -> PBC:
    qubits, rotations, chance = len(packed.frame) // 2, unpack(packed.rotations), random.Random(seed)
    rounds = qubits**2 if rounds is None else rounds
    if not 0 <= rounds * 40 * qubits <= MAX_GATES:
        raise InputError(f"the rounds on {qubits} qubits must be 0 to {MAX_GATES // (40 * qubits):,}, not {rounds:,}")
    for _ in range(rounds):
        at = chance.randrange(len(rotations)) if rotations else 0
        left, right = (rotations[at : at + 1], rotations[at + 1 : at + 2])  # at the right edge there is no second
        while True:
            a, b, c, d = random_quadruple(qubits, chance)
            sides = [(p.axis, q) for p in left for q in (a, b)] + [(p.axis, q) for p in right for q in (c, d)]
            if all(p.anticommutes(q) for p, q in sides):
                break
        identity = [Rotation(axis, T_ANGLE) for axis in (a, b, c, d, -a, -b, -c, -d)]
        head, middle, tail = left + identity[:2], identity[2:6], identity[6:] + right
        if swap and left:
            q = Rotation(a.times(b).times(left[0].axis, 2), left[0].angle)
            head = [Rotation(-q.axis, q.angle), *identity[:2], q, *left]
        if swap and right:
            q = Rotation(c.times(d).times(right[0].axis, 2), right[0].angle)
            tail = [*right, q, *identity[6:], Rotation(-q.axis, q.angle)]
        rotations[at : at + 2] = head + middle + tail
    return PBC(Packed(pack(rotations, qubits), packed.frame))
