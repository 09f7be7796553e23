"""Exponentials of Pauli strings, and of sums of them.

A term maps each of its qubits to a letter: X, Y or Z, or the projector on an eigenstate, one of ``+-rl01``.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from mcr_egraph._decompositions.steps import Gate, Modified, Step, controlled
from mcr_egraph._pbc.values import HALF, Value

Term = Mapping[int, str]

_AXES = {letter: letters[0] for letters in ("X+-", "Yrl", "Z01") for letter in letters}
_TO_Z = {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}


def term_of(letters: Sequence[str], qubits: Sequence[int]) -> Term:
    return {qubit: letter for letter, qubit in zip(letters, qubits, strict=True) if letter != "I"}


def rotation(term: Term, value: Value) -> list[Step]:
    """exp(−i value term / 2)."""
    paulis = [qubit for qubit, letter in term.items() if letter in _TO_Z]
    before: list[Step] = [Gate(name, [], [qubit]) for qubit, letter in term.items() for name in _TO_Z[_AXES[letter]]]
    before += [Gate("cx", [], [qubit, paulis[-1]]) for qubit in paulis[:-1]]
    middle: list[Step] = [Gate("rz", [value], paulis[-1:]) if paulis else Gate("gphase", [value.scaled(-HALF)], [])]
    if controls := [qubit for qubit, letter in term.items() if letter not in _TO_Z]:
        middle = controlled(middle, controls, [term[qubit] in "-l1" for qubit in controls])
    return [*before, *middle, Modified(before, power=-1)] if before else middle


def commute(terms: Sequence[Term]) -> bool:
    """Whether all the terms commute, so that the exponential of their sum is the product of theirs."""
    earlier: dict[tuple[int, str], list[Term]] = defaultdict(list)
    for term in terms:
        places = [(qubit, _AXES[letter]) for qubit, letter in term.items()]
        rivals = {id(t): t for qubit, own in places for axis in _TO_Z if axis != own for t in earlier[qubit, axis]}
        if not all(_pair_commutes(term, rival) for rival in rivals.values()):
            return False
        for place in places:
            earlier[place].append(term)
    return True


def _pair_commutes(one: Term, other: Term) -> bool:
    pairs = [(one[qubit], other[qubit]) for qubit in one.keys() & other.keys()]
    if any({a, b} in ({"+", "-"}, {"r", "l"}, {"0", "1"}) for a, b in pairs):
        return True  # their product is zero
    clashes = [(a, b) for a, b in pairs if _AXES[a] != _AXES[b]]
    return len(clashes) % 2 == 0 and all(a in _TO_Z and b in _TO_Z for a, b in clashes)
