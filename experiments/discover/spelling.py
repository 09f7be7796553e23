"""Turns two words with one unitary, up to a final Clifford, into exact rules."""

from collections.abc import Iterator
from itertools import combinations, permutations, product

from cosets import PRIME, Cosets, Word

from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.lemma import Coordinates, Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.pauli import product as multiplied
from mcr_egraph._pbc.rows import Rotation


def with_cliffords_split_off(word: Word) -> Iterator[Word]:
    """The forms of a word: each rotation may give up a Clifford, which changes its sign and turns the later ones."""
    for splits in product((False, True), repeat=len(word)):
        form = list(word)
        for at in (at for at, split in enumerate(splits) if split):
            form[at:] = [-form[at], *(axis.after_push(form[at], 1) for axis in form[at + 1 :])]
        yield form


def shape(word: Word, qubits: int) -> tuple[Rotor, ...]:
    """The least of the shapes of a word's commuted orders."""
    crossing = [(i, j) for i, j in combinations(range(len(word)), 2) if word[i].anticommutes(word[j])]
    orders = (
        order for order in permutations(range(len(word))) if all(order.index(i) < order.index(j) for i, j in crossing)
    )
    return min(_rotors([word[at] for at in order], Coordinates(qubits)) for order in orders)


def _rotors(word: Word, coordinates: Coordinates) -> tuple[Rotor, ...]:
    return tuple(coordinates.rotor(Rotation(axis, T_ANGLE)) for axis in word)


def lemma(cosets: Cosets, left: Word, right: Word) -> Lemma:
    """With the form of the right side that leaves the fewest Cliffords."""
    form, cliffords = min(
        ((form, _clifford(cosets, form, left)) for form in with_cliffords_split_off(right)),
        key=lambda pair: len(pair[1]),
    )
    coordinates = Coordinates(cosets.qubits)
    before = _rotors(left, coordinates)
    return Lemma(before, _rotors(form, coordinates) + tuple(Rotor(coordinates.local(a), 2 * k) for a, k in cliffords))


def _clifford(cosets: Cosets, start: Word, end: Word) -> list[tuple[Pauli, int]]:
    """Rotations, each an axis and quarter turns, that take the unitary of one word to that of the other."""
    targets = {}
    for axis, value in zip(cosets.axes, cosets.vector(end).tolist(), strict=True):
        targets |= {value: axis, PRIME - value: -axis}
    pairs = [(axis, targets[value]) for axis, value in zip(cosets.axes, cosets.vector(start).tolist(), strict=True)]
    pairs = [pair for pair in pairs if (pair[0].x | pair[0].z << cosets.qubits).bit_count() == 1]
    result = []

    def after(axis: Pauli, turns: tuple[Pauli, ...]) -> Pauli:
        for turn in turns:
            axis = axis.after_push(turn, 3)
        return axis

    for done in range(1, len(pairs) + 1):  # at most two rotations bring one more generator home
        options = (turns for count in range(3) for turns in product(cosets.axes, repeat=count))
        turns = next(t for t in options if all(after(p, t).unsigned == q.unsigned for p, q in pairs[:done]))
        pairs = [(after(p, turns), q) for p, q in pairs]
        result += [(turn, 1) for turn in turns]
    return result + [(axis, 2) for axis in cosets.axes if all(p.anticommutes(axis) == (p != q) for p, q in pairs)]


def as_egg(name: str, rule: Lemma) -> str:
    """Raises IndexError if the right side has an axis that is no product of those on the left."""
    generators = list(
        {rotor.axis.x: rotor.axis for rotor in reversed(rule.before) if rotor.axis.x.bit_count() == 1}.values()
    )
    generators.sort()

    def axis(pauli: Pauli) -> str:
        phase = (pauli.phase - multiplied(generators, pauli.x).phase) % 4
        factors = ["i"] * (phase % 2) + ["abcdefgh"[bit] for bit in set_bits(pauli.x)]
        text = factors[0] if len(factors) == 1 else f"(product {' '.join(factors)})"
        return f"(negate {text})" if phase >= 2 else text

    def term(rotors: tuple[Rotor, ...]) -> str:
        heads = {1: "(T {} ", 2: "(S {} ", 4: "(R {} (angle 1 1) "}
        return "".join(heads[rotor.amount].amountat(axis(rotor.axis)) for rotor in rotors) + "rest" + ")" * len(rotors)

    guards = [f"({'anti' * a.anticommutes(b)}commutes {axis(a)} {axis(b)})" for a, b in combinations(generators, 2)]
    return (
        f'(rewrite {term(rule.before)}\n         {term(rule.after)}\n  :when ({" ".join(guards)})\n  :name "{name}")\n'
    )
