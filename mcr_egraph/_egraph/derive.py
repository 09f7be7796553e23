"""Asks whether a rule follows from others."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from mcr_egraph._egraph.chains import Chains
from mcr_egraph._egraph.instances import Instances
from mcr_egraph._egraph.lookup import look_up
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.saturate import Budget, saturate
from mcr_egraph._egraph.soundness import check_rule, spelled
from mcr_egraph._egraph.terms import Term, as_lemma, settled
from mcr_egraph._pbc.angles import T_TURNS, Angle, angle
from mcr_egraph._pbc.lemma import Rotor, digits, qubits_of
from mcr_egraph._pbc.rows import Rotation

NODE_LIMIT = 100_000  # some seconds for each side of a rule
MAX_CASES = 64  # patterns of commutation that a rule's guards may leave open
MAX_TRIES = 100_000  # candidates for a rotor of them
CHAIN_EFFORT = 200_000  # terms looked at for a chain

Answer = Literal["yes", "no", "not within the budget", "unsound", "empty"]


class Derivation(NamedTuple):
    rule: str
    answer: Answer
    lines: list[str]  # the chain, or the reason

    def __str__(self) -> str:
        return "\n  ".join([f"{self.rule}: {self.answer}", *self.lines])


def derive(rule: Rule, given: tuple[Rule, ...], nodes: int = NODE_LIMIT) -> Derivation:
    """Whether the given rules, with one padding at most, lead from either side of a rule to the other.

    It is enough to try the rule's most general windows: a chain for those is one for all.
    """
    check = check_rule(rule)
    if not check.ok:
        lines = [line.strip() for line in (check.counterexample or "nothing satisfies its guards").splitlines()]
        return Derivation(rule.name, "unsound" if check.counterexample else "empty", lines)
    search = Instances(rule, generic=True)
    cases = list(islice(search.windows(None, MAX_TRIES), MAX_CASES + 1))
    found = []
    for case in cases[:MAX_CASES]:
        answer, lines = _derived(settled(case).term, settled(rule.applied(case)).term, given, nodes)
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
    symmetric = as_lemma(left, right) is not None and as_lemma(left, right) == as_lemma(right, left)
    for padding in False, True:
        for start, goal, name in ways[: 1 if symmetric else 2]:
            graph = saturate(given, start, Budget(nodes, padding=padding))
            chains = Chains(given, start, graph)
            found = look_up(graph, _rotation, list(map(_rotation, goal)), chains.hops)
            chain = found and chains.to(settled(found.term).term, CHAIN_EFFORT)
            if chain is not None:
                steps = [(f"{name} side", start), *((step.match.rule, step.term) for step in chain)]
                return "yes", [*_lines(steps, qubits), "which is the other side, up to commutation and a Clifford"]
            complete &= graph.figures.saturated and not found
            sizes.append(graph.nodes)
    if complete:
        return "no", [f"both sides saturate without meeting, at up to {max(sizes)} e-nodes"]
    return "not within the budget", [f"an e-graph was still growing at {nodes} e-nodes: raise --node-limit"]


def _lines(steps: list[tuple[str, Term]], qubits: int) -> Iterator[str]:
    wide = max(len(name) for name, _ in steps)
    return (f"{name:{wide}}  {spelled(term, qubits)}" for name, term in steps)


def _rotation(rotor: Rotor) -> Rotation:
    """A rotor, with its unknown angles given values that have no relation small enough for an amount."""
    eighths, *others = [*digits(rotor.amount)] or [0]
    turns = sum(digit * 256**place for place, digit in enumerate(others))
    return Rotation(rotor.axis, angle(eighths * T_TURNS + turns) if rotor.amount else Angle(0))
