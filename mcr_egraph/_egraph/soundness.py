"""Checks a rule on the windows that satisfy its guards, up to Clifford equivalence."""

import random
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from mcr_egraph._checker.algebra import same_unitary
from mcr_egraph._egraph.angle_cases import angle_cases
from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.library import RuleChoice, loaded, never_fires, rules_in, shipped_rules
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._pbc.lemma import FINE_PARTS, Rotor, digits, qubits_of

MAX_CASES = 2000  # up to this many are all checked
SAMPLE = 300
MAX_TRIES = 300_000  # candidates for a rotor


@dataclass(frozen=True)
class RuleCheck:
    """The verdict on one rule.

    Attributes:
        name: The rule's name.
        cases: How many of the most general windows that satisfy the guards were compared.
        exhaustive: Whether those are all there are, up to a Clifford, and not a sample.
        counterexample: Both sides, on the smallest window found where they differ; None if there is none.
        remark: Why the rule cannot fire, though it is sound; or nothing.
    """

    name: str
    cases: int
    exhaustive: bool
    counterexample: str | None
    remark: str = ""

    @property
    def ok(self) -> bool:
        """Whether the rule applies to something, and held wherever it was tried."""
        return self.cases > 0 and self.counterexample is None

    def __str__(self) -> str:
        if self.counterexample:
            return f"{self.name}: UNSOUND\n{self.counterexample}"
        if not self.cases:
            finding = "nothing satisfies its guards" if self.exhaustive else "a search found nothing for its guards"
            return f"{self.name}: EMPTY, {finding}"
        scope = "all {} axis patterns" if self.exhaustive else "a seeded sample of {} axis patterns"
        scope = "all axes and angles" if self.exhaustive and self.cases == 1 else scope
        return f"{self.name}: sound on {scope.format(self.cases)}" + f"\n  but {self.remark}" * bool(self.remark)


def check_rules(path: RuleChoice = None, *, seed: int = 0) -> list[RuleCheck]:
    """Compare both sides of each rule exactly, wherever its guards hold.

    Args:
        path: A ``.egg`` file or :class:`Rules`, or a list of those. The shipped rules if left out.
        seed: Of the sample, for a rule with too many cases to try all.

    Example:
        >>> all(check.ok and check.exhaustive for check in check_rules())
        True
    """
    checks = []
    for rule in shipped_rules() if path is None else rules_in(path):
        check = check_rule(rule, seed)
        checks.append(replace(check, remark=never_fires(loaded(rule))) if check.ok else check)
    return checks


def check_rule(rule: Rule, seed: int = 0) -> RuleCheck:
    search = Instances(rule)
    cases = list(islice(search.windows(None, MAX_TRIES), MAX_CASES + 1))
    exhaustive = len(cases) <= MAX_CASES and search.tries > 0
    if not exhaustive:
        chance = random.Random(seed)
        drawn = (next(search.windows(chance, MAX_TRIES // SAMPLE), None) for _ in range(SAMPLE))
        cases = list(dict.fromkeys(cases[: SAMPLE // 3] + [case for case in drawn if case]))
    cases.sort(key=lambda case: (qubits_of(case), sum(rotor.axis.z.bit_count() for rotor in case)))
    for count, case in enumerate(cases, 1):
        if not same_unitary(case[: rule.size], rule.applied(case)):
            qubits = qubits_of(case)
            sides = f"  left:  {spelled(case[: rule.size], qubits)}\n  right: {spelled(rule.applied(case), qubits)}"
            return RuleCheck(rule.name, count, exhaustive, sides)
    return RuleCheck(rule.name, len(cases), exhaustive and angle_cases(rule).complete, None)


def spelled(rotors: tuple[Rotor, ...], qubits: int) -> str:
    def angle(amount: int) -> str:
        eighths, *unknowns, fine = [*digits(amount), *[0] * 8][:8]
        pis = Fraction(eighths * FINE_PARTS + fine, 4 * FINE_PARTS)
        parts = [
            (pis.numerator, f"π/{pis.denominator}") if fine else (eighths, "π/4"),
            *zip(unknowns, "αβγδεζ", strict=True),
        ]
        terms = [f"{'+' if n > 0 else '-'}{abs(n) if abs(n) > 1 else ''}{unit}" for n, unit in parts if n]
        return "".join(terms).removeprefix("+") or "0"

    return ", ".join(f"{axis.text(qubits)}({angle(amount)})" for axis, amount in rotors) or "nothing"
