"""Turns a declared rule into rewrites that a search can match, or says why there are none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from mcr_egraph._egraph.angle_cases import angle_cases
from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.matching import Index, matches
from mcr_egraph._egraph.nests import nest_of
from mcr_egraph._egraph.rule import MAX_ROTORS, Rule, is_axis, variables
from mcr_egraph._egraph.stating import rule_of
from mcr_egraph._egraph.terms import (
    BASE,
    Term,
    as_lemma,
    inverse,
    placed,
    rotations_of,
    settled,
    substituted,
    up_to_clifford,
)
from mcr_egraph._pbc.lemma import FINE, MAX_ANGLES, Lemma, Rotor, cost, digits, normal
from mcr_egraph._pbc.pauli import Pauli

LONGEST_PATH = 6  # rotors that egglog matches; k commuting ones have 2^k classes
MAX_PATTERNS = 256  # of commutation, of a rule that is restated for each
MAX_PARTS = 4096  # of an identity
MAX_TRIES = 100_000  # candidates for a rotor
MATCH_WORK = 200_000_000  # to find that a part of an identity is an earlier one


class Unmatchable(Exception):
    """No search could make the rule fire. The argument says why."""


class Rewrites(NamedTuple):
    rules: tuple[Rule, ...]
    obstacle: str | None = None


@lru_cache(maxsize=1024)
def is_path(rule: Rule) -> bool:
    """Whether egglog matches the rule itself: it has one form, and its angles are π/4, unknown or equal."""
    if not rule.as_written or rule.witnesses or rule.size > LONGEST_PATH:
        return False
    sides = [side for guard in rule.guards if not is_axis(guard[1]) for side in guard[1:]]
    constants = [amount for _, amount in rule.result if not any(variables(amount))]
    plain = all(side[0] == "amount" or side == ("const", 1) for side in sides)
    return plain and all(abs(amount[1]) < BASE for amount in constants)


@lru_cache(maxsize=1024)
def rewrites_of(rule: Rule) -> Rewrites:
    """Each has the rule's name, and no Clifford on its left. A nest needs none."""
    if nest_of(rule):
        return Rewrites(())
    try:
        return Rewrites((rule,) if is_path(rule) else _rewrites(rule))
    except Unmatchable as error:
        return Rewrites((), str(error))


def _rewrites(rule: Rule) -> tuple[Rule, ...]:
    cases, search = angle_cases(rule), Instances(rule)
    if not cases.complete:
        raise Unmatchable("its guards allow an angle such as π/3, which is no multiple of π/128")
    if next(search.windows(None, MAX_TRIES), None) is None and search.tries > 0:
        raise Unmatchable("nothing satisfies its guards")
    for amounts in cases.amounts:
        unknowns = {BASE**place for amount in amounts for place, digit in enumerate(digits(amount)) if digit}
        if unknowns - {1, FINE, *amounts}:
            raise Unmatchable("its angles are multiples of one that no rotation on the left has")
    if not rule.identity and not any(Rotor(Pauli(), amount).is_clifford for each in cases.amounts for amount in each):
        return () if rule.witnesses else (rule,)  # such a rule is matched in witnesses.py
    windows = list(islice(search.windows(None, MAX_TRIES), MAX_PATTERNS + 1))
    if len(windows) > MAX_PATTERNS or search.tries <= 0:
        raise Unmatchable(f"its guards leave more than {MAX_PATTERNS} patterns of commutation open")
    if rule.witnesses:
        raise Unmatchable("it has a Clifford on the left, and an axis that is no product of the left")
    if rule.identity:
        return tuple(_halves(rule, windows))
    lemmas = [_equation(window, rule.applied(window)) for window in windows]
    if not all(lemmas):
        raise Unmatchable("a circuit keeps no Clifford among its rotations, and the others on the left do not fix it")
    return tuple(_stated(rule, lemma) for lemma in lemmas if lemma)


def _stated(rule: Rule, lemma: Lemma) -> Rule:
    return replace(rule_of(lemma, rule.name, rule.source, rule.line), shipped=rule.shipped, as_written=rule.as_written)


def _equation(left: Sequence[Rotor], right: Sequence[Rotor]) -> Lemma | None:
    """With the Cliffords on the right, and each unknown the angle of a rotor on the left, if that can be done."""
    units = [BASE**place for place in range(MAX_ANGLES + 1)]
    for place, unit in enumerate(units[1:], 1):
        for sign, rest in ((sign, normal(amount - sign * unit)) for _, amount in left for sign in (1, -1)):
            if not any([*digits(rest)][1 : MAX_ANGLES + 1]):
                units[place] = normal(sign * (unit - rest))
                break
    left, right = ([Rotor(axis, substituted(amount, units)) for axis, amount in side] for side in (left, right))
    term, cliffords = settled(left)
    lemma = as_lemma(term, (*right, *inverse(cliffords)))
    if lemma is None or len(lemma.before) > MAX_ROTORS or len(lemma.after) > 2 * MAX_ROTORS:
        return None
    amounts = {rotor.amount for rotor in lemma.before}
    used = {BASE**place for amount in amounts for place, digit in enumerate(digits(amount)) if digit}
    return None if used - {1, FINE} - amounts else lemma


def _halves(rule: Rule, words: list[Term]) -> list[Rule]:
    """Any part of a cyclic word that is 1 equals the inverse of the rest. Those of half its length give the longer."""
    kept: list[Rule] = []
    for word in words:
        parts = [pair for way in (word, inverse(word)) for pair in _parts(way) if 0 < cost(pair[0]) >= cost(pair[1])]
        for part, rest in sorted(parts, key=lambda pair: cost(pair[0])):
            lemma = _equation(part, inverse(rest))
            if lemma and up_to_clifford(lemma.before) != up_to_clifford(lemma.after) and not _follows(lemma, kept):
                kept.append(_stated(rule, lemma))
    if not kept:
        raise Unmatchable(f"no part of it, of up to {MAX_ROTORS} rotations, differs from the rest and fixes it")
    return kept


def _parts(word: Term) -> Iterator[tuple[Term, Term]]:
    """The ways to cut a cyclic word in two, up to commutation."""

    def fronts(order: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...]]]:
        for at, own in enumerate(order):
            if not any(word[own].axis.anticommutes(word[other].axis) for other in order[:at]):
                yield own, order[:at] + order[at + 1 :]

    def name(order: tuple[int, ...]) -> frozenset[tuple[int, int]]:
        pairs = ((one, other) for at, one in enumerate(order) for other in order[at:])
        return frozenset((a, b) for a, b in pairs if a == b or word[a].axis.anticommutes(word[b].axis))

    cuts: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((), tuple(range(len(word))))]
    seen = set()
    for part, rest in cuts:
        yield tuple(word[at] for at in part), tuple(word[at] for at in rest)
        longer = [((*part, own), others) for own, others in fronts(rest)]
        for cut in *longer, *((others, (*rest, own)) for own, others in fronts(part)):
            if (key := (name(cut[0]), name(cut[1]))) not in seen:
                seen.add(key)
                cuts.append(cut)
        if len(cuts) > MAX_PARTS:
            raise Unmatchable(f"it has more than {MAX_PARTS} parts: state the rewrites that you want of it")


def _follows(lemma: Lemma, rewrites: list[Rule]) -> bool:
    """Whether one of these gives the same result, or applies to a part of the left side."""
    index = Index(rotations_of(lemma.before), True, MATCH_WORK)
    for rule in rewrites:
        for members, found in matches(rule, index):
            if len(members) < len(lemma.before):
                return True
            if up_to_clifford(placed(found, [lemma.before[at] for at in members])) == up_to_clifford(lemma.after):
                return True
    return False
