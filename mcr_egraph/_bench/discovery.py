"""Lists all short identities, and keeps those that the rules do not derive."""

from collections.abc import Iterable

from mcr_egraph._bench.cosets import Cosets
from mcr_egraph._bench.identities import closed, rules_for
from mcr_egraph._bench.judge import Judge
from mcr_egraph._bench.language import whole
from mcr_egraph._egraph.library import RuleChoice, choose_rules, listed
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.ruleset import Rules
from mcr_egraph._egraph.terms import inverse
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.lemma import Rotor

LONGEST = {2: 7, 3: 4}  # by qubits: one more would take tens of gigabytes
USUAL = {2: 6, 3: 4}
TRIES = 8


def discover_rules(
    qubits: int = 2, length: int | None = None, *, rules: RuleChoice = None, without: str | Iterable[str] = ()
) -> Rules:
    """Multiply out all short products of π/4 rotations, and state the identities among them that are new.

    An identity is new if a search by the rules, with the finds so far, does not cancel one side against the other.

    Args:
        qubits: 2 or 3. The rules that come out hold at any width.
        length: The most rotations on a side: up to 7 on two qubits, and 4 on three. By default 6 and 4.
        rules: What is known, as for ``optimize``.
        without: As for ``optimize``.

    Returns:
        Rules named ``found-1``, ``found-2`` and so on. Their printed form also counts the unitaries of each length.

    Example:
        >>> from mcr_egraph import PBC, discover_rules, optimize
        >>> discover_rules(2, 4)
        <Rules: none>
        >>> found = discover_rules(2, 4, without="mcr")
        >>> optimize(PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2), effort="low", without="mcr", rules=found).t_count
        0
    """
    if whole("qubits", qubits) not in LONGEST:
        raise InputError(f"identities are listed on 2 or 3 qubits, not {qubits}: one has none, and four too many")
    longest = USUAL[qubits] if length is None else whole("length", length)
    if longest > LONGEST[qubits]:
        raise InputError(f"on {qubits} qubits the products of more than {LONGEST[qubits]} rotations exceed the memory")
    judge, notes = Judge(choose_rules(rules, map(str, listed(without))), TRIES), []
    remarks: dict[str, str] = {}
    found: list[Rule] = []
    for size, unitaries, pairs in Cosets(int(qubits)).relations(longest):
        known = len(remarks)
        for left, right in pairs:
            loop = (*inverse(list(map(Rotor, right))), *map(Rotor, left))
            if not judge.derives(loop):
                new = rules_for(closed(loop), name := judge.fresh_name("found"), "<found>")
                sides = (" ".join(axis.text(qubits) for axis in side) for side in (left, right))
                remarks[name] = f"For one, {' = '.join(sides)}, up to a final Clifford."
                found += new
                judge = judge.with_rules(new)
        figures = f"{unitaries} unitaries, {len(pairs)} relations, {len(remarks) - known} new"
        notes.append(f"{qubits} qubits, length {size}: {figures}")
    return Rules(found, notes, remarks)
