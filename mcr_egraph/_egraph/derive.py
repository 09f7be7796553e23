"""Asks whether a rule follows from others."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from mcr_egraph._egraph.chains import Step
from mcr_egraph._egraph.excursions import Excursions, Space
from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.lookup import common_terms, look_up
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.saturate import Budget, saturate
from mcr_egraph._egraph.soundness import check_rule, spelled
from mcr_egraph._egraph.terms import Term, inverse, rotations_of, settled
from mcr_egraph._pbc.lemma import Rotor, cost, qubits_of
from mcr_egraph._pbc.rows import Rotation

NODE_LIMIT = 100_000  # some seconds for each side of a rule
MAX_CASES = 64  # patterns of commutation that a rule's guards may leave open
MAX_TRIES = 100_000  # candidates for a rotor of them
CHAIN_EFFORT = 200_000  # terms looked at for a chain
UP_TO = "up to commutation and a Clifford"

Answer = Literal["yes", "no", "not within the budget", "unsound", "empty"]


class Derivation(NamedTuple):
    """Whether one rule follows from others.

    Attributes:
        rule: Its name.
        answer: ``"yes"``; ``"no"`` if both sides saturated and did not meet; ``"not within the budget"``; or
            ``"unsound"`` or ``"empty"``, as :func:`check_rules` finds.
        lines: The steps from one side to the other, or the reason.
    """

    rule: str
    answer: Answer
    lines: list[str]

    def __str__(self) -> str:
        return "\n  ".join([f"{self.rule}: {self.answer}", *self.lines])


def derive(rule: Rule, given: tuple[Rule, ...], nodes: int = NODE_LIMIT) -> Derivation:
    """Whether the given rules, with one padding at most, lead from both sides of a rule to one sequence.

    It is enough to try the rule's most general windows: a chain for those is one for all.
    """
    check = check_rule(rule)
    if not check.ok:
        lines = [line.strip() for line in (check.counterexample or "nothing satisfies its guards").splitlines()]
        return Derivation(rule.name, "unsound" if check.counterexample else "empty", lines)
    search = Instances(rule)
    cases = list(islice(search.windows(None, MAX_TRIES), MAX_CASES + 1))
    found = []
    for case in cases[:MAX_CASES]:
        left, right = case[: rule.size], rule.applied(case)
        if rule.identity:  # whose whole product has a far larger e-graph than its halves
            middle = (cost(left) + 1) // 2
            left, right = left[:middle], inverse(left[middle:])
        answer, lines = _derived(settled(left).term, settled(right).term, given, nodes)
        found.append(Derivation(rule.name, answer, lines))
        if answer != "yes":
            return found[-1]
    if not cases or len(cases) > MAX_CASES or search.tries <= 0:
        reason = f"its guards leave too many patterns of commutation open; the first {len(found)} follow"
        return Derivation(rule.name, "not within the budget", [reason])
    longest = max(found, key=lambda each: len(each.lines))
    note = [f"the longest chain of its {len(cases)} patterns of commutation:"] * (len(cases) > 1)
    return longest._replace(lines=note + longest.lines)


def _derived(left: Term, right: Term, given: tuple[Rule, ...], nodes: int) -> tuple[Answer, list[str]]:
    """The rule is sound, so its sides are equal if their rotations are, whatever Clifford follows them."""
    sizes, complete = [], True
    qubits = qubits_of(left + right)
    ways = [(left, right, "left"), (right, left, "right")]
    plain, witnessed = tuple(rule for rule in given if not rule.witnesses), False
    for padding in False, True:
        grown = []
        for start, goal, name in ways:
            graph = saturate(plain, start, Budget(nodes, padding=padding))
            chains = Excursions(given, start, graph, rotations_of(start))
            hints = list(dict.fromkeys(axis for rotor in goal for axis in (rotor.axis, -rotor.axis)))
            graph = chains.extended(graph, Space(_rotation, lambda axis: axis, hints), graph.nodes + nodes, padding)
            witnessed |= bool(chains.added)
            found = look_up(graph, _rotation, rotations_of(goal), chains.hops)
            chain = found and chains.to(settled(found.term).term, CHAIN_EFFORT)
            if chain is not None:
                return "yes", [*_lines(name, start, chain, qubits), f"which is the other side, {UP_TO}"]
            complete &= graph.figures.saturated and chains.complete and not found
            sizes.append(graph.nodes)
            grown.append((graph, chains))
        (one, from_left), (other, from_right) = grown
        if shared := common_terms(one, other, _rotation):
            first, second = from_left.to(shared[0], CHAIN_EFFORT), from_right.to(shared[1], CHAIN_EFFORT)
            if first is not None and second is not None:
                lines = [*_lines("left", left, first, qubits), *_lines("right", right, second, qubits)]
                return "yes", [*lines, f"so both sides lead to one sequence, {UP_TO}"]
            complete = False
    if complete:
        note = ["each witness was tried as one new axis, and as those of the other side"] * witnessed
        return "no", [f"both sides saturate without meeting, at up to {max(sizes)} e-nodes", *note]
    return "not within the budget", [f"an e-graph was still growing at {nodes} e-nodes: raise --node-limit"]


def _rotation(rotor: Rotor) -> Rotation:
    return rotations_of([rotor])[0]


def _lines(side: str, start: Term, chain: list[Step], qubits: int) -> Iterator[str]:
    steps = [(f"{side} side", start), *((step.match.rule, step.term) for step in chain)]
    wide = max(len(name) for name, _ in steps)
    return (f"{name:{wide}}  {spelled(term, qubits)}" for name, term in steps)
