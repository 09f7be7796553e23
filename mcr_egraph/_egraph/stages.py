"""Arranges the left sides of rules as a tree of stages.

A layer of k commuting rotations has 2^k classes, and far more paths of four rotors, of which hardly any match. So a
stage reads one more rotor and tests each guard as soon as it can, and rules that begin alike share their stages.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from mcr_egraph._egraph.rule import Expression, Rule, factors, is_axis, last_rotor, variables
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.pauli import Pauli


@dataclass(eq=False)
class Stage:
    """Matches `rotors` rotors: one more than its parent, or the same ones if it only tests products of them.

    Attributes:
        guards: Besides `=` and `!=`, ``("crossings", pairs, parity)``: an odd or even number of the pairs anticommute.
        products: The axes that the next stages compare, which this one asks egglog to multiply out.
        ending: The numbers of the rules that are matched here.
    """

    rotors: int
    guards: tuple[Expression, ...] = ()
    parent: "Stage | None" = None
    children: dict[tuple[int, tuple[Expression, ...]], "Stage"] = field(default_factory=dict)
    products: list[Expression] = field(default_factory=list)
    ending: list[int] = field(default_factory=list)

    def below(self) -> Iterator["Stage"]:
        for child in self.children.values():
            yield child
            yield from child.below()

    def child(self, rotors: int, guards: Iterable[Expression]) -> "Stage":
        tests = tuple(sorted(set(guards), key=repr))
        self.products += dict.fromkeys(side for test in tests for side in products(test) if side not in self.products)
        return self.children.setdefault((rotors, tests), Stage(rotors, tests, self))


def products(guard: Expression) -> list[Expression]:
    """The sides of a comparison of axes that are not simply the axis of a rotor."""
    return [side for side in guard[1:] if is_axis(side) and side[0] != "axis"] if guard[0] != "crossings" else []


def stage_tree(rules: Iterable[Rule]) -> Stage:
    root = Stage(0)
    for number, rule in enumerate(rules):
        stage = root
        late: list[Expression] = []  # these read a product with the newest rotor in it, so they wait for one stage
        for rotor in range(rule.size):
            guards = [_simplified(guard) for guard in rule.guards_at(rotor) if is_axis(guard[1])]
            if rotor == rule.size - 1:  # angles come last, so that rules that differ in those alone share their stages
                guards += [guard for guard in rule.guards if not is_axis(guard[1])]
            waiting = [guard for guard in guards if any(last_rotor(side) == rotor for side in products(guard))]
            stage = stage.child(rotor + 1, late + [guard for guard in guards if guard not in waiting])
            late = waiting
        (stage.child(rule.size, late) if late else stage).ending.append(number)
    return root


def _simplified(guard: Expression) -> Expression:
    head, left, right = guard
    if head.endswith("commutes"):  # which is bilinear
        pairs: set[tuple[int, int]] = set()
        for i in set_bits(factors(left)):
            pairs ^= {(min(i, j), max(i, j)) for j in set_bits(factors(right)) if j != i}
        return "crossings", tuple(sorted(pairs)), int(head == "anticommutes")
    if not is_axis(left):
        return guard
    left, right = sorted((left, right), key=last_rotor, reverse=True)
    while left[0] == "product" and len(left) == 3 and left[1][0] == "const" and any(variables(right)):
        left, right = left[2], ("product", ("const", Pauli(phase=-left[1][1].phase & 3)), right)
    return head, left, right
