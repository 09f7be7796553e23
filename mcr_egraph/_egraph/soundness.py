"""Checks a rule on the windows that satisfy its guards, up to Clifford equivalence."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from mcr_egraph._checker.algebra import same_unitary
from mcr_egraph._egraph.library import read_rules, shipped_rules
from mcr_egraph._egraph.rule import Expression, Rule, evaluate, variables
from mcr_egraph._files import PathLike
from mcr_egraph._pbc.lemma import Cell, digits, qubits_of
from mcr_egraph._pbc.pauli import Pauli, product

MAX_CASES = 2000  # up to this many are all checked
SAMPLE = 300
MAX_TRIES = 300_000  # candidates for a cell


@dataclass(frozen=True)
class RuleCheck:
    """The verdict on one rule.

    Attributes:
        name: The rule's name.
        cases: How many windows that satisfy the guards were compared.
        exhaustive: Whether those are all there are, up to a Clifford, and not a sample.
        counterexample: Both sides, on the smallest window found where they differ; None if there is none.
    """

    name: str
    cases: int
    exhaustive: bool
    counterexample: str | None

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
        return f"{self.name}: sound on {scope.format(self.cases)}"


def check_rules(path: PathLike | None = None, *, seed: int = 0) -> list[RuleCheck]:
    """Compare both sides of each rule exactly, wherever its guards hold.

    Args:
        path: A ``.egg`` file. The shipped rules if left out.
        seed: Of the sample, for a rule with too many cases to try all.

    Example:
        >>> all(check.ok and check.exhaustive for check in check_rules())
        True
    """
    return [check_rule(rule, seed) for rule in (shipped_rules() if path is None else read_rules(path))]


def check_rule(rule: Rule, seed: int = 0) -> RuleCheck:
    search = _Windows(rule)
    cases = list(islice(search.windows(None, MAX_TRIES), MAX_CASES + 1))
    exhaustive = len(cases) <= MAX_CASES and search.tries > 0
    if not exhaustive:
        chance = random.Random(seed)
        drawn = (next(search.windows(chance, MAX_TRIES // SAMPLE), None) for _ in range(SAMPLE))
        cases = list(dict.fromkeys(cases[: SAMPLE // 3] + [case for case in drawn if case]))
    cases.sort(key=lambda case: (qubits_of(case), sum(cell.axis.z.bit_count() for cell in case)))
    for count, case in enumerate(cases, 1):
        if not same_unitary(case, rule.applied(case)):
            qubits = qubits_of(case)
            sides = f"  left:  {_spelled(case, qubits)}\n  right: {_spelled(rule.applied(case), qubits)}"
            return RuleCheck(rule.name, count, exhaustive, sides)
    return RuleCheck(rule.name, len(cases), exhaustive, None)


def _spelled(cells: tuple[Cell, ...], qubits: int) -> str:
    def angle(form: int) -> str:
        parts = zip(digits(form), ("π/4", "α", "β", "γ", "δ", "ε", "ζ"), strict=False)
        terms = [f"{'+' if n > 0 else '-'}{abs(n) if abs(n) > 1 else ''}{unit}" for n, unit in parts if n]
        return "".join(terms).removeprefix("+") or "0"

    return ", ".join(f"{axis.text(qubits)}({angle(form)})" for axis, form in cells) or "nothing"


class _Windows:
    """Backtracks over shapes: each axis is a new generator or a signed product of earlier ones."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.tries = 0
        self.due: list[list[Expression]] = [[] for _ in range(rule.size)]  # each guard, at the last cell it reads
        for guard in rule.guards:
            self.due[max((cell for _, cell in variables(guard)), default=0)].append(guard)

    def windows(self, chance: random.Random | None, tries: int) -> Iterator[tuple[Cell, ...]]:
        """All windows, in order or shuffled, until the tries run out."""
        self.tries = tries
        return self._extend((), [], chance)

    def _extend(
        self, cells: tuple[Cell, ...], generators: list[Pauli], chance: random.Random | None
    ) -> Iterator[tuple[Cell, ...]]:
        if len(cells) == self.rule.size:
            yield cells
            return
        axes, forms = self._axes(cells, generators), self._forms(cells)
        if chance:
            axes, forms = chance.sample(axes, min(len(axes), 256)), chance.sample(forms, len(forms))
        for form in forms:
            for axis in axes:
                self.tries -= 1
                if self.tries <= 0:
                    return
                longer = (*cells, Cell(axis, form))
                if all(evaluate(guard, longer) for guard in self.due[len(cells)]):
                    yield from self._extend(longer, generators + [axis] * (axis.x >> len(generators)), chance)

    def _axes(self, cells: tuple[Cell, ...], generators: list[Pauli]) -> list[Pauli]:
        own = ("axis", len(cells))
        masks: range | list[int] = range(1, 1 << len(generators))
        new = [Pauli(1 << len(generators), earlier) for earlier in range(1 << len(generators))]
        for guard in self.due[len(cells)]:
            if guard[0] == "=" and list(variables(guard)).count(own) % 2:  # which fixes the axis, up to its sign
                blank = (*cells, Cell(Pauli()))
                mask = evaluate(guard[1], blank).x ^ evaluate(guard[2], blank).x
                masks, new = [mask] if mask else [], []
        old = [product(generators, mask) for mask in masks]
        return new + [axis.times(Pauli(), axis.sign + sign) for axis in old for sign in (0, 2)]

    def _forms(self, cells: tuple[Cell, ...]) -> list[int]:
        """An angle that a guard fixes; else a new unknown, and any that an equation might want."""
        own = ("form", len(cells))
        for head, left, right in self.due[len(cells)]:
            for one, other in (left, right), (right, left):
                if head == "=" and one == own and own not in variables(other):
                    return [evaluate(other, cells)]
        new = 256 ** max([1, *(len(list(digits(cell.form))) for cell in cells)])
        uses = [guard for guard in self.rule.guards if own in variables(guard)]
        if all(head == "!=" or (left[0] == "form" and left[1] > own[1]) for head, left, _ in uses):
            return [new]  # an unknown stands for every value
        earlier = [sign * cell.form for cell in cells for sign in (1, -1)]
        return list(dict.fromkeys([new, *earlier, *range(-3, 5)]))
