"""The forms that a rule takes when Cliffords are split off its rotations.

A rotation by π/4 about P is one about −P, then a Clifford. Moving that Clifford to the end turns the later axes, so
a circuit can show the same identity with other signs and other products. Each such form becomes a rule of the same
name. Splitting inside the e-graph would instead double every node that it touched.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, reduce
from itertools import combinations, islice
from typing import NamedTuple

from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.rule import Expression, Rule
from mcr_egraph._egraph.terms import BASE, Term, as_lemma, inverse, is_shape, settled, up_to_clifford
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.lemma import Lemma, Rotor, digits
from mcr_egraph._pbc.pauli import Pauli, product

MAX_FORMS = 256  # of one rule: egglog takes a few milliseconds to load each
MAX_SPLITS = 4096  # ways to split that are tried, the fewest Cliffords first: about half a second
MAX_TRIES = 100_000  # candidates for a rotor of the rule's windows


class Forms(NamedTuple):
    rules: tuple[Rule, ...]  # the written form first
    complete: bool


@lru_cache(maxsize=8)
def in_all_forms(rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
    return tuple(form for rule in rules for form in forms_of(rule).rules)


@lru_cache(maxsize=256)
def forms_of(rule: Rule) -> Forms:
    if rule.as_written:
        return Forms((rule,), True)
    search = Instances(rule, generic=True)
    patterns = list(islice(_patterns(rule, search), MAX_SPLITS + 1))
    splits = (
        (pattern, chosen)
        for count in range(rule.size + 1)
        for pattern in patterns
        for chosen in combinations([at for at, rotor in enumerate(pattern) if rotor.amount in (1, 3)], count)
    )
    found: dict[tuple[Term, Term], Rule] = {}
    for tried, (pattern, chosen) in enumerate(splits):
        if tried == MAX_SPLITS or len(found) + 1 == MAX_FORMS:
            return Forms((rule, *found.values()), False)
        if lemma := _split(rule, pattern, chosen):
            essence = up_to_clifford(lemma.after)
            known = rule.matches(lemma.before) and up_to_clifford(rule.applied(lemma.before)) == essence
            if not known and (lemma.before, essence) not in found:
                found[lemma.before, essence] = _stated(rule, lemma)
    return Forms((rule, *found.values()), search.tries > 0)


def _patterns(rule: Rule, search: Instances) -> Iterator[Term]:
    """The most general windows of the rule, with each choice of its unknown angles set to π/4."""
    for window in search.windows(None, MAX_TRIES):
        unknown = sorted({rotor.amount for rotor in window if rotor.amount >= BASE})
        for count in range(len(unknown), -1, -1):
            for fixed in combinations(unknown, count):
                pattern = tuple(Rotor(axis, 1 if amount in fixed else amount) for axis, amount in window)
                if rule.matches(pattern):
                    yield pattern


def _split(rule: Rule, pattern: Term, chosen: tuple[int, ...]) -> Lemma | None:
    """The rule's equation, once a Clifford is split off each chosen rotor."""
    rotors: list[Rotor] = []
    for at, (axis, amount) in enumerate(pattern):
        rotors += [Rotor(-axis), Rotor(axis, amount + 1)] if at in chosen else [Rotor(axis, amount)]
    window, cliffords = settled(rotors)
    return as_lemma(window, rule.applied(pattern) + inverse(cliffords)) if is_shape(window) else None


def _stated(rule: Rule, lemma: Lemma) -> Rule:
    """A lemma as a rule, whose guards ask for its shape."""
    places: list[int] = []  # of the generators
    angles: dict[int, Expression] = {1: ("const", 1)}

    def axis_of(axis: Pauli) -> Expression:
        phase = (axis.phase - product([lemma.before[at].axis for at in places], axis.x).phase) & 3
        parts = [("const", Pauli(phase=phase))] * bool(phase or not axis.x)
        parts += [("axis", places[index]) for index in set_bits(axis.x)]  # type: ignore[misc]
        return parts[0] if len(parts) == 1 else ("product", *parts)

    def amount_of(amount: int) -> Expression:
        eighths, *others = [*digits(amount)] or [0]
        parts = [("+" if n > 0 else "-", angles[BASE**at]) for at, n in enumerate(others, 1) for _ in range(abs(n))]
        start: Expression = ("const", eighths)
        return angles.get(amount) or reduce(lambda total, part: (part[0], total, part[1]), parts, start)

    guards: list[Expression] = []
    for at, (axis, amount) in enumerate(lemma.before):
        if axis.x >> len(places):
            for index, place in enumerate(places):
                guards.append(("anticommutes" if axis.z >> index & 1 else "commutes", ("axis", place), ("axis", at)))
            places.append(at)
        else:
            guards.append(("=", ("axis", at), axis_of(axis)))
        if amount in angles:
            guards.append(("=", ("amount", at), angles[amount]))
        angles.setdefault(amount, ("amount", at))
    result = tuple((axis_of(axis), amount_of(amount)) for axis, amount in lemma.after)
    return replace(rule, size=len(lemma.before), guards=tuple(guards), result=result, as_written=True)
