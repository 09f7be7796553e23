"""Takes the ancillas out of a gate's expansion, where they only ever hold functions of the other qubits' bits.

A function is a polynomial over GF(2): a set of products, each a set of qubits. An ancilla starts and ends at 0.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import reduce

from mcr_egraph._decompositions.steps import Gate, Kept, Modified, Step, Unexpanded, flip, qubits_of
from mcr_egraph._pbc.values import ONE, Value

Polynomial = frozenset[frozenset[int]]

_TRUE: Polynomial = frozenset([frozenset()])
_MOST_PAIRS = 1 << 14  # of products that are multiplied at once
_MOST_PRODUCTS = 8  # that each become a gate with controls
_MOST_ROUNDS = 64
_FLIPS, _SIGNS = ("x", "cx", "ccx"), ("z", "cz", "ccz")
_DIAGONAL = ("p", "cp", "rz", "s", "sdg", "t", "tdg", "gphase", *_SIGNS)


class _Stuck(Exception):
    """An ancilla is needed."""


def without_ancillas(steps: Sequence[Step], ancillas: Collection[int]) -> list[Step]:
    """The same operation on the other qubits alone. Raises Unexpanded if that would take more than Toffoli gates."""
    state = _State(ancillas)
    try:
        for gate, controls, negative in _plain(steps, (), ()):
            state.apply(gate, controls, negative)
    except _Stuck:
        raise Unexpanded(steps) from None
    if any(state.held.values()):
        raise Unexpanded(steps)
    return state.steps


def _plain(
    steps: Sequence[Step], controls: Sequence[int], negative: Sequence[int], inverse: bool = False
) -> Iterator[tuple[Gate | Modified, Sequence[int], Sequence[int]]]:
    """Each gate, or the inverse of one, with the controls above it."""
    for step in reversed(steps) if inverse else steps:
        if isinstance(step, Gate):
            yield Modified([step], power=-1) if inverse else step, controls, negative
        elif isinstance(step, Kept) or abs(step.power) > _MOST_ROUNDS:
            raise _Stuck
        else:
            above = (*controls, *step.controls), (*negative, *step.negative)
            for _ in range(abs(step.power)):
                yield from _plain(step.steps, *above, inverse != (step.power < 0))


def _times(one: Polynomial, other: Polynomial) -> Polynomial:
    if len(one) * len(other) > _MOST_PAIRS:
        raise _Stuck
    products: set[frozenset[int]] = set()
    for product in (a | b for a in one for b in other):
        products ^= {product}
    return frozenset(products)


def _conditions(function: Polynomial) -> list[tuple[list[int], list[int]]]:
    """Controls, with those of them that are negative, whose sum is the function."""
    if function:
        every, positive = frozenset.union(*function), frozenset.intersection(*function)
        if len(function) == 1 << len(every - positive):
            return [(sorted(every), sorted(every - positive))]
    if sum(len(product) > 1 for product in function) > _MOST_PRODUCTS:
        raise _Stuck
    return sorted((sorted(product), []) for product in function)


class _State:
    """The steps so far, and what each ancilla holds as a function of what the other qubits hold now."""

    def __init__(self, ancillas: Collection[int]) -> None:
        self.steps: list[Step] = []
        self.held: dict[int, Polynomial] = dict.fromkeys(ancillas, frozenset())

    def apply(self, step: Gate | Modified, controls: Sequence[int], negative: Sequence[int]) -> None:
        gate = step if isinstance(step, Gate) else step.steps[0]
        assert isinstance(gate, Gate)
        every = [*controls, *gate.qubits]
        if gate.name in _FLIPS:
            self._flip(self._product(every[:-1], negative), every[-1])
        elif gate.name in _SIGNS:
            for qubits, zeros in _conditions(self._product(every, negative)):
                self.steps.append(Modified([Gate("gphase", [Value(ONE)], [])], qubits, zeros))
        elif gate.name in _DIAGONAL or not any(map(self._depends_on, gate.qubits)):
            self._in_place(Modified([step], controls, negative) if controls else step)
        else:
            raise _Stuck

    def _product(self, qubits: Sequence[int], negative: Sequence[int]) -> Polynomial:
        values = {qubit: self.held.get(qubit, frozenset([frozenset([qubit])])) for qubit in qubits}
        return reduce(_times, (value ^ _TRUE if qubit in negative else value for qubit, value in values.items()), _TRUE)

    def _depends_on(self, qubit: int) -> bool:
        return qubit in self.held or any(qubit in product for value in self.held.values() for product in value)

    def _flip(self, function: Polynomial, target: int) -> None:
        if target in self.held:
            self.held[target] ^= function
            return
        if any(target in product for product in function):
            raise _Stuck
        self.steps += [step for qubits, zeros in _conditions(function) for step in flip(qubits, target, zeros)]
        for ancilla, value in self.held.items():
            self.held[ancilla] ^= _times(frozenset(p - {target} for p in value if target in p), function)

    def _in_place(self, step: Step) -> None:
        """For a step that changes no ancilla: another qubit takes the value of each for a moment."""
        own = qubits_of(step)
        stand_ins: dict[int, int] = {}
        changes: list[tuple[Polynomial, int]] = []
        for ancilla in (qubit for qubit in own if qubit in self.held):
            value = self.held[ancilla]
            within = {qubit for product in value if len(product) > 1 for qubit in product}
            free = {qubit for product in value for qubit in product} - within - {*own, *stand_ins.values()}
            if not free:
                raise _Stuck
            stand_ins[ancilla] = min(free)
            changes.append((value ^ {frozenset([min(free)])}, min(free)))
            self._flip(*changes[-1])
        self.steps.append(_moved(step, stand_ins))
        for change in reversed(changes):
            self._flip(*change)


def _moved(step: Step, places: dict[int, int]) -> Step:
    def moved(qubits: Sequence[int]) -> list[int]:
        return [places.get(qubit, qubit) for qubit in qubits]

    if isinstance(step, Modified):
        inner = [_moved(part, places) for part in step.steps]
        return Modified(inner, moved(step.controls), moved(step.negative), step.power)
    return step._replace(qubits=moved(step.qubits))
