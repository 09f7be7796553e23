"""How many more qubits are worth adding to a circuit, for its controlled gates to borrow."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from functools import cache

import numpy as np

from mcr_egraph._controls.deferred import CONTROLLED, Controlled
from mcr_egraph._controls.factors import Factor, factors
from mcr_egraph._controls.idle import Idle
from mcr_egraph._controls.joints import Joint
from mcr_egraph._controls.neighbours import borrows, how_many
from mcr_egraph._controls.phases import phase, rotation, useful
from mcr_egraph._limits import MAX_EXPANSIONS
from mcr_egraph._pbc.gates import FENCE, is_rotation, is_t
from mcr_egraph._pbc.program import BOX, Program

Need = tuple[Joint, int, int]  # a joint on qubits 0, 1, …; the qubits that it may borrow, and those with a last resort


def worth_adding(program: Program, idle: Idle, grow: bool, known: dict[Controlled, list[Factor]], most: int) -> int:
    """The fewest qubits that do as well as `most`: in fine rotations, then in last resorts, then in T gates."""
    needs = Counter(need for need in _needs(program, idle, grow, known) if _lack(need) > 0)
    most = min(most, max(map(_lack, needs), default=0))

    @cache
    def cost(added: int) -> tuple[float, ...]:
        costs = [times * np.array(_cost(need, added)) for need, times in needs.items()]
        return tuple(sum(costs, np.zeros(3)).tolist())

    return bisect_left(range(most), True, key=lambda added: cost(added) <= cost(most))


def _needs(program: Program, idle: Idle, grow: bool, known: dict[Controlled, list[Factor]]) -> Iterator[Need]:
    for position in np.flatnonzero(program.gates[:, 0] == FENCE).tolist():
        fence = program.fences[program.gates[position, 1]]
        for body in fence.bodies if grow and fence.kind != BOX else ():
            yield from _needs(body, idle.inside(fence, position, body, False), grow, known)
        if fence.kind != CONTROLLED or fence.meaning.size > MAX_EXPANSIONS:
            continue
        pools = idle.at(position)[1:]
        for joint in factors(fence.meaning, known):
            if isinstance(joint, Joint) and borrows(joint):
                own = [fence.qubits[qubit] for qubit in joint.qubits]
                allowed, possible = (int(pool.sum() - pool[own].sum()) for pool in pools)
                yield Joint(tuple(range(len(own))), joint.angle, centred=joint.centred), allowed, possible


def _lack(need: Need) -> int:
    joint, allowed, _ = need
    return useful(len(joint.qubits), joint.angle, joint.centred) - allowed


def _cost(need: Need, added: int) -> tuple[float, float, float]:
    (joint, allowed, possible), size = need, len(need[0].qubits)
    borrowed = how_many(joint, allowed + added, possible + added)
    try:
        pieces = (rotation if joint.centred else phase)(joint.qubits, joint.angle, range(size, size + borrowed))
    except ValueError:  # too many gates
        return math.inf, 0, 0
    uses = Counter(template for template, _ in pieces)
    rotations, t_gates = (sum(n * int(test(t.gates).sum()) for t, n in uses.items()) for test in (is_rotation, is_t))
    return rotations - t_gates, borrowed > allowed + added, t_gates
