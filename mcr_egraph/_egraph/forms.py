"""Applies a rule to a window, in whichever Clifford form the window shows it.

A rotation about P by θ is one about ±P by ±(θ − kπ/2), and then a Clifford about P. Moving that Clifford to the end
turns the later axes. So a circuit can show one identity with other signs, products and angles. The guards leave few
choices for each rotor, so the form is worked out from the window, and no list of forms is kept.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from mcr_egraph._checker.algebra import is_true_identity
from mcr_egraph._egraph.angle_cases import angle_cases
from mcr_egraph._egraph.rule import Expression, Rule, evaluate, is_axis
from mcr_egraph._egraph.terms import BASE, Term, is_shape, substituted
from mcr_egraph._errors import CheckError, located
from mcr_egraph._pbc.angles import T_ANGLE, Angle
from mcr_egraph._pbc.lemma import MAX_ANGLES, Coordinates, Lemma, Rotor, digits, normal, qubits_of, value_of
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation


class _Split(NamedTuple):
    """A rotation of the window is one about `sign` times its axis by `angle`, and then `quarters` quarter turns."""

    sign: int
    quarters: int
    angle: Angle


def instantiate(rule: Rule, window: Sequence[Rotation], witnesses: Sequence[Pauli] = ()) -> Lemma | None:
    """The proved lemma that a rule gives for a window, in the order of its left side. None if that does not match.

    `witnesses` are axes for those of the rule. The ones outside the span of the window become the lemma's.
    """
    axes = [*(axis for axis, _ in window), *witnesses]
    coordinates = Coordinates(qubits_of(map(Rotor, axes)))
    return _instance(rule, tuple(map(coordinates.local, axes)), tuple(angle for _, angle in window))


def prove(rule: Rule, lemma: Lemma | None) -> None:
    """Raise the error that names the rule, unless the lemma is true."""
    if lemma and is_true_identity(lemma):
        return
    if rule.shipped:
        raise CheckError(f"the rule {rule.name} gave a wrong rewrite")
    cause = f"rule {rule.name} is unsound: it gave a wrong rewrite. `mcr-egraph rules check` shows a counterexample"
    raise located(rule.source, rule.line, cause)


@lru_cache(maxsize=1 << 14)
def _instance(rule: Rule, axes: tuple[Pauli, ...], angles: tuple[Angle, ...]) -> Lemma | None:
    if len(angles) != rule.size or len(axes) != rule.size + rule.witnesses:
        return None
    for amounts in angle_cases(rule).amounts:
        search = _Search(rule, amounts, angles)
        for pattern, splits in search.forms((), (), axes):
            lemma = search.lemma(axes, pattern, splits)
            if lemma.unknowns(angles):  # as the replay rounds it
                prove(rule, lemma)
                return lemma
    return None


@lru_cache(maxsize=1024)
def _splits(angle: Angle, as_written: bool) -> list[_Split]:
    rests = [(quarters, angle.plus(T_ANGLE, -2 * quarters)) for quarters in ((0,) if as_written else (0, 1, 3, 2))]
    return [_Split(sign, quarters, Angle(0).plus(rest, sign)) for quarters, rest in rests for sign in (1, -1)]


class _Search:
    """Tries the splits of each rotation in turn, for one case of the rule's angles."""

    def __init__(self, rule: Rule, amounts: tuple[int, ...], angles: tuple[Angle, ...]) -> None:
        self.rule, self.amounts, self.angles = rule, amounts, angles
        self.values = [T_ANGLE] * (MAX_ANGLES + 1)
        self.owners = {amounts.index(BASE**at): at for at in range(1, MAX_ANGLES + 1) if BASE**at in amounts}
        self.due: list[list[int]] = [[] for _ in amounts]  # the rotors whose angles can be tested at each
        for own, amount in enumerate(amounts):
            parts = [*digits(amount), *[0] * MAX_ANGLES]
            self.due[max([own, *(owner for owner, at in self.owners.items() if parts[at])])].append(own)
        self.guards = _axis_guards(rule)

    def forms(
        self, pattern: Term, splits: tuple[_Split, ...], axes: tuple[Pauli, ...]
    ) -> Iterator[tuple[Term, tuple[_Split, ...]]]:
        """The ways to read the rest of the window as the rest of the left side. `axes` have passed the Cliffords."""
        own = len(pattern)
        if own == self.rule.size:
            whole = (*pattern, *(Rotor(axis, 0) for axis in axes))
            if all(evaluate(guard, whole) for guards in self.guards[own:] for guard in guards) and self._differ(whole):
                yield whole, splits
            return
        signs = {sign: (*pattern, Rotor(axes[0] if sign > 0 else -axes[0], self.amounts[own])) for sign in (1, -1)}
        fits = {sign: all(evaluate(guard, longer) for guard in self.guards[own]) for sign, longer in signs.items()}
        for split in _splits(self.angles[own], self.rule.as_written):
            if not fits[split.sign]:
                continue
            chosen = (*splits, split)
            if own in self.owners:
                self.values[self.owners[own]] = split.angle
            if not any(any(self._value(self.amounts[at]).plus(chosen[at].angle, -1)) for at in self.due[own]):
                end = self.rule.size - own
                later = (*(axis.after_push(axes[0], split.quarters) for axis in axes[1:end]), *axes[end:])
                yield from self.forms(signs[split.sign], chosen, later)

    def _value(self, amount: int) -> Angle:
        return value_of(amount, self.values)

    def _differ(self, pattern: Term) -> bool:
        pairs = (guard[1:] for guard in self.rule.guards if guard[0] == "!=" and not is_axis(guard[1]))
        return all(any(self._value(evaluate(("-", *pair), pattern))) for pair in pairs)

    def lemma(self, axes: tuple[Pauli, ...], pattern: Term, splits: tuple[_Split, ...]) -> Lemma:
        angles, units = [T_ANGLE], [1] * (MAX_ANGLES + 1)
        for owner, at in sorted(self.owners.items()):
            angles += [self.angles[owner]] * (self.angles[owner] not in angles)
            units[at] = splits[owner].sign * (BASE ** angles.index(self.angles[owner]) - 2 * splits[owner].quarters)
        before, cliffords = [], []
        for axis, rotor, (sign, quarters, _) in zip(axes, pattern, splits, strict=False):
            before.append(Rotor(axis, normal(sign * substituted(rotor.amount, units) + 2 * quarters)))
            cliffords += [Rotor(rotor.axis if sign > 0 else -rotor.axis, 2 * quarters)] * bool(quarters)
        result = [
            part for axis, amount in self.rule.applied(pattern) for part in _plain(axis, substituted(amount, units))
        ]
        after = tuple(rotor for rotor in (*result, *reversed(cliffords)) if rotor.amount and any(rotor.axis.unsigned))
        extra = range(len(before), len(axes))
        witnesses = [axes[at] for at in extra if axes[at].x >> max(axis.x for axis in axes[:at]).bit_length()]
        return Lemma(tuple(before), after, (self.rule.name,), tuple(witnesses))


def _plain(axis: Pauli, amount: int) -> Term:
    """An angle of the window with quarter turns, as that angle and a Clifford. So rewrites make no new angles."""
    eighths = next(digits(amount), 0)
    if eighths and eighths % 2 == 0 and is_shape([Rotor(axis, abs(amount - eighths))]):
        return Rotor(axis, amount - eighths), Rotor(axis, eighths)
    return (Rotor(axis, amount),)


@lru_cache(maxsize=1024)
def _axis_guards(rule: Rule) -> list[list[Expression]]:
    return [[guard for guard in rule.guards_at(at) if is_axis(guard[1])] for at in range(rule.size + rule.witnesses)]
