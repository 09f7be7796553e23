"""The one kind of gate that every controlled gate is factored into, and how to find such gates among plain ones."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.gates import CX, CZ, PHASE, Gates, H, X, Y

HALF_TURN, QUARTER_TURN, ZERO = Angle(PI), Angle(PI // 2), Angle(0)

# Bounds on a run of gates that is rewritten as products. They keep the work linear in the length of a circuit.
MOST_QUBITS_IN_RUN = 24
MOST_PRODUCTS = 100_000


class Joint(NamedTuple):
    """The factor exp(i angle) where some qubits are all 1, or 0 for the negative ones.

    Attributes:
        flips: The last qubit is taken between two Hadamard gates. With the angle π, this is a controlled X.
        centred: On the last qubit it is Rz(angle), with half of the phase taken off.
    """

    qubits: tuple[int, ...]
    angle: Angle = HALF_TURN
    flips: bool = False
    negative: frozenset[int] = frozenset()
    centred: bool = False

    def on(self, qubits: Sequence[int]) -> "Joint":
        negative = self.negative and frozenset(qubits[q] for q in self.negative)
        return Joint(tuple(qubits[q] for q in self.qubits), self.angle, self.flips, negative, self.centred)

    @property
    def is_clifford(self) -> bool:
        size, eighths = len(self.qubits), self.angle.eighths
        return not self.centred and ((size <= 2 and eighths == 4) or (size == 1 and eighths in (2, -2)))


class Hadamard(NamedTuple):
    qubits: tuple[int]


Token = Joint | Hadamard


def tokens_of(gates: Gates) -> Iterator[Token]:
    for op, first, second, rest in gates.tolist():
        if op == H:
            yield Hadamard((first,))
        elif op == PHASE:
            yield Joint((first,), Angle.from_words(second, rest))
        elif op in (CX, CZ):
            yield Joint((first, second), flips=op == CX)
        elif op == X:
            yield Joint((first,), flips=True)
        elif op == Y:
            yield from (Joint((first,), Angle(-PI // 2)), Joint((first,), flips=True), Joint((first,), QUARTER_TURN))


def as_products(tokens: Iterable[Token]) -> list[Token]:
    """The same operator, with the phases between Hadamard gates as products of qubits where these are fewer.

    That finds a Toffoli gate in its seven T gates. A joint on no qubit is a global phase.
    """
    result: list[Token] = []
    run: list[Joint] = []
    used: set[int] = set()
    for token in tokens:
        if isinstance(token, Joint) and _is_plain(token) and len(used) < MOST_QUBITS_IN_RUN:
            run.append(token)
            used.update(token.qubits)
            continue
        if not isinstance(token, Hadamard) or token.qubits[0] in used:
            result += _rewritten(run)
            run, used = [], set()
        last = result[-1] if result else None
        if (
            isinstance(last, Joint)
            and result[-2:-1] == [token]
            and isinstance(token, Hadamard)
            and last == Joint(last.qubits)
            and token.qubits[0] in last.qubits
        ):
            result[-2:] = [Joint((*sorted(set(last.qubits) - set(token.qubits)), *token.qubits), flips=True)]
        else:
            result.append(token)
    return result + _rewritten(run)


def _is_plain(joint: Joint) -> bool:
    size = len(joint.qubits)
    return not (joint.negative or joint.centred) and (size == 1 or (size == 2 and joint.angle == HALF_TURN))


def _rewritten(run: list[Joint]) -> list[Token]:
    """A run of X, CX, CZ and phase gates as phases on products, then those X and CX gates that do not cancel."""
    changed: dict[int, int] = {}  # each wire as a parity: bit 0 is the constant, and bit q + 1 is qubit q
    parities: dict[int, Angle] = {}
    moves: dict[frozenset[tuple[int, int]], Joint | None] = {frozenset(): None}  # by the state that each leads to
    for joint in run:
        wires = [changed.get(q, 2 << q) for q in joint.qubits]
        if joint.flips:
            changed[joint.qubits[-1]] = wires[-1] ^ (wires[0] if len(wires) == 2 else 1)
            state = frozenset(item for item in changed.items() if item[1] != 2 << item[0])
            moves.setdefault(state, joint)
            while next(reversed(moves)) != state:
                moves.popitem()
            continue
        terms = [(wires[0], joint.angle)]
        if len(wires) == 2:
            terms = [(wires[0], QUARTER_TURN), (wires[1], QUARTER_TURN), (wires[0] ^ wires[1], Angle(-PI // 2))]
        for parity, angle in terms:
            parities[parity] = parities.get(parity, ZERO).plus(angle)
    products = _products(parities)
    if products is None or sum(map(bool, products)) > sum(not joint.flips for joint in run):
        return list(run)
    return [*(Joint(*product) for product in products.items()), *(move for move in moves.values() if move)]


def _products(parities: dict[int, Angle]) -> dict[tuple[int, ...], Angle] | None:
    """A parity is the sum, over its non-empty subsets of n qubits, of (−2)^(n − 1) times their product."""
    products: dict[tuple[int, ...], Angle] = {}
    allowance = MOST_PRODUCTS
    for parity, angle in parities.items():
        if parity & 1:
            products[()] = products.get((), ZERO).plus(angle)
            angle = ZERO.plus(angle, -1)
        qubits = list(set_bits(parity >> 1))
        for size in range(1, len(qubits) + 1):
            if angle == ZERO:
                break
            for subset in combinations(qubits, size):
                products[subset] = products.get(subset, ZERO).plus(angle)
                allowance -= 1
                if allowance < 0:
                    return None
            angle = angle.scaled(Fraction(-2))
    return {subset: angle for subset, angle in products.items() if angle != ZERO}
