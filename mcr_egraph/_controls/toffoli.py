"""Z under k controls in Clifford+T, with borrowed qubits: the construction of Maslov, arXiv:1508.03273.

The circuit is W V W† V†. V *toggles* a borrowed qubit a by the product of the first qubits: it maps basis states
to basis states, with any phases, and may leave garbage on other borrowed qubits, as V† undoes both. W gives the
sign of a times the last qubits. What depends on the unknown state of a cancels between W and W†.

That takes 8k − 8 T gates with ⌈k/2⌉ − 1 borrowed qubits, and at most 16k − 32 with one.
"""

from collections.abc import Sequence

from mcr_egraph._controls.pieces import Piece, Template, conjugated, undone
from mcr_egraph._pbc.angles import T_TURNS
from mcr_egraph._pbc.gates import CX, PHASE, Gate, H

Qubits = Sequence[int]

_H: Gate = (H, 0, 0, 0)
_T: Gate = (PHASE, 0, T_TURNS, 0)
_TDG: Gate = (PHASE, 0, -T_TURNS, 0)
_FROM_1: Gate = (CX, 1, 0, 0)
_FROM_2: Gate = (CX, 2, 0, 0)
_FROM_3: Gate = (CX, 3, 0, 0)
_HALF = (_H, _T, _FROM_1, _TDG, _H)

HADAMARD = Template.of(_H)
CNOT = Template.of(_FROM_1)  # like all toggles here, with its target first
_TOGGLES = {
    1: CNOT,
    2: Template.of(_H, _T, _FROM_1, _TDG, _FROM_2, _T, _FROM_1, _TDG, _H),
    3: Template.of(*_HALF, _FROM_3, _T, _FROM_2, _TDG, _FROM_3, _T, _FROM_2, _TDG, *_HALF),
}
# The toggle by three, as far as its last control matters. The rest would cancel against its inverse.
_RUNG = Template.of(*_HALF, _FROM_3, _T, _FROM_2, _TDG, _FROM_3)
# The four T gates of a CCZ that depend on its first qubit, and the other three.
_SIGN = Template.of(_T, _FROM_1, _TDG, _FROM_2, _T, _FROM_1, _TDG, _FROM_2)
_REST = Template.of(_T, (PHASE, 1, T_TURNS, 0), _FROM_1, _TDG, _FROM_1)


def rungs(controls: int) -> int:
    """How many borrowed qubits the cheapest toggle by so many controls takes, beside its target."""
    return max(0, controls // 2 - 1)


def toggle(controls: Qubits, target: int, idle: Qubits) -> list[Piece]:
    """Toggle the target by the product of the controls. Past three controls it needs an idle qubit.

    The first controls are outermost, so that V† V' cancels as far as two lists of controls agree.
    """
    count = rungs(len(controls))
    if count > len(idle):
        return conjugated([(HADAMARD, [target])], many_z([*controls, target], idle))
    chain = [target, *idle[:count]]
    ladder: list[Piece] = [(_RUNG, [chain[i], *controls[2 * i : 2 * i + 2], chain[i + 1]]) for i in range(count)]
    last = controls[2 * count :]
    return conjugated(ladder, [(_TOGGLES[len(last)], [chain[-1], *last])])


def many_z(qubits: Qubits, idle: Qubits) -> list[Piece]:
    """The sign −1 where all of three or more qubits are 1. Past three it needs an idle qubit."""
    if len(qubits) == 3:
        return [(_SIGN, qubits[::-1]), (_REST, qubits[:2])]
    borrowed, others = idle[0], idle[1:]
    cut = min(len(qubits) - 2, 2 * len(idle) + 1)
    if rungs(len(qubits) - cut - 1) < cut + len(others):
        turn = toggle(qubits[:cut], borrowed, others)
    else:  # each half borrows the other
        cut = len(qubits) // 2
        turn = conjugated([(HADAMARD, [borrowed])], _sign(borrowed, qubits[:cut], [*qubits[cut:], *others]))
    sign = _sign(borrowed, qubits[cut:], [*qubits[:cut], *others])
    return [*sign, *turn, *undone(sign), *undone(turn)]


def _sign(first: int, rest: Qubits, idle: Qubits) -> list[Piece]:
    """The sign of the product of `first` and the rest, times a phase that depends on the rest and ``idle[0]``."""
    if len(rest) == 2:
        return [(_SIGN, [first, *rest])]
    return conjugated(toggle([*rest[:-2], first], idle[0], idle[1:]), [(_SIGN, [idle[0], *rest[-2:]])])
