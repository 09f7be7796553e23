"""States as rules that a product of rotations is a Clifford."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, combinations, islice

from mcr_egraph._checker.algebra import carried, same_unitary
from mcr_egraph._egraph.library import never_fires
from mcr_egraph._egraph.rule import MAX_ROTORS, Rule
from mcr_egraph._egraph.stating import rule_of
from mcr_egraph._egraph.terms import ANGLES, Term, as_lemma, inverse, settled
from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.cliffords import as_rotations, generators
from mcr_egraph._pbc.lemma import Lemma, Rotor, cost, qubits_of
from mcr_egraph._pbc.pauli import Pauli

LONGEST_CUT = 12  # rotations that do not commute; an `identity` of more takes minutes to load
MOST_FORMS = 140  # of a word, that are tried for a shorter Clifford


def local(word: Sequence[Rotor]) -> Term:
    """On one qubit for each independent axis."""
    lemma = as_lemma(tuple(word), ())
    return lemma.before if lemma else ()


def closed(word: Sequence[Rotor]) -> Term:
    """π/4 rotations whose product is a Clifford, and after them the few rotations that make it 1.

    Splitting Cliffords off some of them changes their signs, and often leaves less of one at the end.
    """
    word, groups = local(word), [group for size in (1, 2) for group in combinations(range(len(word)), size)]
    rest = _undoing(word)
    while rest:
        forms = chain([settled(word, all_plus=True).term], (_with_splits(word, group) for group in groups))
        ends = ((form, _undoing(form)) for form in map(local, islice(forms, MOST_FORMS)))
        if not (better := next((pair for pair in ends if len(pair[1]) < len(rest)), None)):
            break
        word, rest = better
    return (*word, *rest)


def _with_splits(word: Term, places: Sequence[int]) -> Term:
    parts = ((Rotor(-axis), Rotor(axis, 2)) if at in places else (Rotor(axis),) for at, (axis, _) in enumerate(word))
    return settled(chain.from_iterable(parts)).term


def _undoing(word: Term) -> Term:
    frame = []
    for axis in generators(qubits_of(word)):
        (((x, z), (whole, root)),) = carried(axis, word).items()
        frame.append(Pauli(x, z, (x & z).bit_count() + 2 * (whole + root < 0) & 3))
    return tuple(Rotor(axis, angle.eighths or 0) for axis, angle in as_rotations(frame))


def rules_for(word: Term, name: str, source: str) -> list[Rule]:
    """For a product that is 1: an `identity` if that loads soon, and else the rewrites between its halves that do."""
    if not same_unitary(word, ()):
        raise CheckError("an identity that was found does not hold")
    whole = replace(rule_of(Lemma(local(word), ()), name, source, 1), identity=True)
    commuting = not any(axis.z for axis, _ in local(word)) and all(abs(amount) < ANGLES for _, amount in word)
    if len(word) <= 2 * MAX_ROTORS and (commuting or cost(word) <= LONGEST_CUT) and not never_fires(whole):
        return [whole]
    middle = (cost(word) + 1) // 2
    front, back = word[:middle], word[middle:]
    ways = [as_lemma(front, inverse(back)), as_lemma(inverse(back), front)]
    rules = [
        rule_of(way, name + suffix, source, 1)
        for way, suffix in zip(ways, ("", "-reversed"), strict=True)
        if way and len(way.before) <= MAX_ROTORS and len(way.after) <= 2 * MAX_ROTORS and way.change <= 0
    ]
    return [rule for rule in rules if not never_fires(rule)]
