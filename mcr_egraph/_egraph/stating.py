"""States a lemma as a rule."""

from functools import reduce

from mcr_egraph._egraph.rule import Expression, Rule
from mcr_egraph._egraph.terms import BASE
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.lemma import FINE, MAX_ANGLES, Lemma, Rotor, digits, normal
from mcr_egraph._pbc.pauli import Pauli, product


def rule_of(lemma: Lemma, name: str, source: str = "", line: int = 0) -> Rule:
    """The rule whose guards ask for the shape of the lemma."""
    left = (*lemma.before, *(Rotor(axis, 0) for axis in lemma.witnesses))
    amounts = [rotor.amount for rotor in lemma.before]
    places: list[int] = []  # of the generators

    def axis_of(axis: Pauli) -> Expression:
        phase = (axis.phase - product([left[at].axis for at in places], axis.x).phase) & 3
        parts: list[Expression] = [("const", Pauli(phase=phase))] * bool(phase or not axis.x)
        parts += [("axis", places[index]) for index in set_bits(axis.x)]
        return parts[0] if len(parts) == 1 else ("product", *parts)

    def amount_of(amount: int) -> Expression:
        eighths, *unknowns, fine = [*digits(amount), *[0] * 8][: MAX_ANGLES + 2]
        parts: list[Expression] = []
        for place, times in enumerate(unknowns, 1):
            own = ("amount", amounts.index(BASE**place)) if times else ()
            parts += [own if times == 1 else ("*", ("const", times), own)] * bool(times)
        constant = normal(eighths + fine * FINE)
        parts += [("const", constant)] * bool(constant or not parts)
        return reduce(lambda s, t: ("+", s, t), parts)

    guards: list[Expression] = []
    for at, (axis, amount) in enumerate(left):
        if axis.x >> len(places):
            for index, place in enumerate(places):
                guards.append(("anticommutes" if axis.z >> index & 1 else "commutes", ("axis", place), ("axis", at)))
            places.append(at)
        else:
            guards.append(("=", ("axis", at), axis_of(axis)))
        if at < len(amounts) and amount_of(amount) != ("amount", at):
            guards.append(("=", ("amount", at), amount_of(amount)))
    result = tuple((axis_of(axis), amount_of(amount)) for axis, amount in lemma.after if axis.x)
    return Rule(name, len(amounts), tuple(guards), result, source, line, witnesses=len(lemma.witnesses), version=3)
