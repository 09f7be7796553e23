"""Two X or Z gates that each act on every qubit. One has the determinant −1, which no Clifford+T circuit has there.

Let Z_k be the sign −1 on the basis state k. Such a gate times Z_k is Clifford+T, for it leaves a qubit idle. If the
gates in between take k to a basis state k′, the first gate is multiplied by Z_k and the second by Z_k′, which cancel.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mcr_egraph._controls.basis import image
from mcr_egraph._controls.factors import Factor, controlled_hadamard
from mcr_egraph._controls.joints import HALF_TURN, Joint, Token, tokens_of
from mcr_egraph._controls.pieces import Template
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.gates import relabel
from mcr_egraph._pbc.program import Fence


class Item(NamedTuple):
    """Plain gates, a factor of a controlled gate, or another fence; with its place among the gates, and its line."""

    what: Template | Factor | Fence
    position: int
    line: int = 0


def paired(items: Iterable[Item], width: int) -> Iterator[Item]:
    """The same circuit, with each such pair of neighbours replaced by gates on fewer qubits."""
    waiting: list[Item] = []  # from a gate on every qubit on
    for item in items:
        what = item.what
        full = isinstance(what, Joint) and len(what.qubits) == width > 3 and what.angle == HALF_TURN
        if isinstance(what, Joint) and full and not what.centred:
            pair = _replaced(waiting[0], waiting[1:], item) if waiting else None
            yield from pair or waiting
            waiting = [] if pair else [item]
        elif waiting and not isinstance(what, Fence):
            waiting.append(item)
        else:
            yield from (*waiting, item)
            waiting = []
    yield from waiting


def _replaced(first: Item, between: list[Item], second: Item) -> list[Item] | None:
    one, other = first.what, second.what
    assert isinstance(one, Joint)
    assert isinstance(other, Joint)
    for control in one.qubits[:3]:  # at most two of these can land where the second gate acts
        if (end := image(k := _state(one) ^ 1 << control, _tokens(between))) is None:
            return None
        if (end ^ _state(other)) & ~(other.flips << other.qubits[-1]):
            (turn, middle), (last_turn, last_middle) = _times_sign(one, k), _times_sign(other, end)
            apart = bool(between) or turn != last_turn  # else they would only keep the two middles from cancelling
            before = [first._replace(what=factor) for factor in (*turn, *middle, *turn * apart)]
            after = [second._replace(what=factor) for factor in (*last_turn * apart, *last_middle, *last_turn)]
            return [*before, *between, *after]
    return None


def _state(joint: Joint) -> int:
    return sum(1 << qubit for qubit in joint.qubits if qubit not in joint.negative)


def _tokens(items: list[Item]) -> Iterator[Token]:
    for what, _, _ in items:
        if isinstance(what, Joint):
            yield what
        elif not isinstance(what, Fence):
            yield from tokens_of(
                what.gates if isinstance(what, Template) else relabel(what[0].gates, np.array(what[1]))
            )


def _times_sign(joint: Joint, k: int) -> tuple[list[Factor], list[Factor]]:
    """The joint times Z_k is A B A. A makes its X a Z, under a control on which k differs; B is one Z between CXs."""
    state = _state(joint)
    pivot = next(qubit for qubit in joint.qubits if (state ^ k) >> qubit & 1)
    turn = controlled_hadamard((pivot,), joint.negative & {pivot}, joint.qubits[-1]) if joint.flips else []
    others = [qubit for qubit in set_bits(state ^ k) if qubit != pivot]
    ladder = [Joint((pivot, qubit), flips=True, negative=frozenset({pivot}) - joint.negative) for qubit in others]
    sign = Joint(tuple(qubit for qubit in joint.qubits if qubit != pivot), negative=joint.negative - {pivot})
    return turn, [*ladder, sign, *ladder]
