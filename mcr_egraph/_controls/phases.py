"""A phase, or a rotation about Z, under any number of controls."""

from fractions import Fraction

from mcr_egraph._controls.pieces import TOO_MANY, Piece, Template, conjugated, size_of
from mcr_egraph._controls.toffoli import CNOT, HADAMARD, Qubits, many_z, rungs, toggle
from mcr_egraph._limits import MAX_GATES
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gates import CZ, phase_gates

# With no idle qubit, a phase on this many qubits takes one rotation for each parity and no T gate. On more, the
# 2^n − 1 rotations would cost more to approximate than the Toffoli gates that avoid most of them.
MOST_BY_PARITIES = 4
# A phase on n qubits that is peeled one qubit at a time has more than this many gates for each of n².
LEAST_GATES_PER_SQUARE = 7

_CZ = Template.of((CZ, 0, 1, 0))


def spares(size: int, angle: Angle) -> int | None:
    """How many idle qubits keep a phase on `size` qubits in Clifford+T; None if :func:`phase` never does."""
    eighths = angle.eighths
    if eighths is None or (size == 2 and eighths % 2):
        return None
    if size <= 2 or (size == 3 and eighths == 4):
        return 0
    return 1 if eighths == 4 else 3 if eighths % 2 else 2


def useful(size: int, angle: Angle, centred: bool) -> int:
    """The number of idle qubits past which the circuit gets no cheaper."""
    least = spares(size, angle)
    if centred or least is None:
        return max(rungs(size - 1), int(size > 2 and not centred))
    return least and least + rungs(size + least - 3)


def phase(qubits: Qubits, angle: Angle, idle: Qubits) -> list[Piece]:
    """The factor exp(i angle) where all the qubits are 1."""
    least = spares(len(qubits), angle)
    if least is not None and least <= len(idle):
        return _in_clifford_t(qubits, angle, idle)
    if not idle and len(qubits) <= MOST_BY_PARITIES:
        return _by_parities(qubits, angle)
    if LEAST_GATES_PER_SQUARE * len(qubits) ** 2 > MAX_GATES:
        raise ValueError(TOO_MANY)
    pieces, size = [], 0
    for last in range(len(qubits) - 1, 0, -1):  # P(θ) is Rz(θ), and a phase θ/2 on the controls
        part = rotation(qubits[: last + 1], angle, [*idle, *qubits[last + 1 :]])
        pieces += part
        angle, size = angle.scaled(Fraction(1, 2)), size + size_of(part)
        if size > MAX_GATES:
            raise ValueError(TOO_MANY)
    return [*pieces, _turn(qubits[0], angle)]


def rotation(qubits: Qubits, angle: Angle, idle: Qubits) -> list[Piece]:
    """Rz(angle) on the last qubit, where all the others are 1."""
    *controls, target = qubits
    if idle or not rungs(len(controls)):
        return _difference(controls, target, angle.scaled(Fraction(-1, 2)), idle)
    halves = controls[: len(controls) // 2], controls[len(controls) // 2 :]
    first, second = (
        conjugated([(HADAMARD, [target])], many_z([*own, target], other)) for own, other in (halves, halves[::-1])
    )
    forth, back = _turn(target, angle.scaled(Fraction(1, 4))), _turn(target, angle.scaled(Fraction(-1, 4)))
    return [forth, *first, back, *second] * 2


def _in_clifford_t(qubits: Qubits, angle: Angle, idle: Qubits) -> list[Piece]:
    """With f the product of the qubits and a borrowed, θf = θ(a ⊕ f) − θa + 2θaf. So the angle doubles up to π."""
    if len(qubits) <= 2:
        return [(_CZ, qubits)] if len(qubits) == 2 and angle.eighths == 4 else _by_parities(qubits, angle)
    if angle.eighths == 4:
        return many_z(qubits, idle)
    doubled = _in_clifford_t([*qubits, idle[0]], angle.plus(angle), idle[1:])
    return [*_difference(qubits, idle[0], angle, idle[1:]), *doubled]


def _difference(controls: Qubits, target: int, angle: Angle, idle: Qubits) -> list[Piece]:
    """The phase θ(t ⊕ f) − θt, for the target t and the product f of the controls."""
    template, qubits = _turn(target, angle)
    return [(template.inverse, qubits), *conjugated(toggle(controls, target, idle), [(template, qubits)])]


def _by_parities(qubits: Qubits, angle: Angle) -> list[Piece]:
    """One rotation for each parity, in the order of a Gray code."""
    turn = _turn(0, angle.scaled(Fraction(1, 1 << len(qubits) - 1)))[0]
    pieces: list[Piece] = []
    for top, target in enumerate(qubits):
        for step in range(1, (1 << top) + 1):
            pieces.append((turn if step % 2 else turn.inverse, [target]))
            if top:
                pieces.append((CNOT, [target, qubits[min((step & -step).bit_length(), top) - 1]]))
    return pieces


def _turn(qubit: int, angle: Angle) -> Piece:
    return Template.of(*phase_gates(0, angle)), [qubit]
