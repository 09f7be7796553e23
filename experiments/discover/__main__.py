"""Prints, as a rule file, the short identities on two and three qubits that the present rules do not derive.

"Derived" means that the walk, with the finds so far, cancels one side against the inverse of the other.
Measure the finds with `experiments/ablation.py --rules FILE --without found`.
"""

import argparse
import sys
from typing import Any

from cosets import Cosets, Word
from spelling import as_egg, lemma, shape

import mcr_egraph
from mcr_egraph._egraph.syntax import parse_rules
from mcr_egraph._pbc.pauli import Pauli

# Bian and Selinger's relations among two-qubit Clifford+T operators, beyond commuting and merging.
BIAN_SELINGER = (
    ("IX IZ ZZ ZX", "ZX IZ ZZ IX"),
    ("IX IZ IX ZX ZZ ZX", "ZX IZ IX ZX ZZ IX"),
    ("XY YZ XZ IX ZI YX ZY ZX XI IZ", "YX ZY ZX XI IZ XY YZ XZ IX ZI"),
)


def derived(left: list[str], right: list[str], **rules: Any) -> bool:
    undone = [(-Pauli.parse(axis)).text(len(axis.lstrip("+-"))) for axis in reversed(right)]
    loop = mcr_egraph.PBC.from_paulis(undone + left)  # a Clifford, if the two differ by a final one
    return any(mcr_egraph.optimize(loop, effort="low", seed=seed, **rules).t_count == 0 for seed in range(3))


def both_ways(cosets: Cosets, left: Word, right: Word, name: str) -> str:
    """One rule serves if the sides have one shape."""
    ways = {shape(one, cosets.qubits): (one, other) for one, other in ((right, left), (left, right))}
    return "\n".join(as_egg(f"{name}-{k}", lemma(cosets, *sides)) for k, sides in enumerate(ways.values(), 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--two", type=int, default=6, help="the longest words on two qubits (default: 6)")
    parser.add_argument("--three", type=int, default=4, help="and on three (default: 4)")
    parser.add_argument("--without", action="append", default=[], metavar="NAME", help="rules to do without")
    arguments = parser.parse_args()
    print("; mcr-egraph rules 1")
    found, finds = [], 0
    for qubits, longest in (2, arguments.two), (3, arguments.three):
        cosets = Cosets(qubits)
        for length, unitaries, pairs in cosets.relations(longest):
            old = finds
            for left, right in pairs:
                texts = ([axis.text(qubits) for axis in word] for word in (left, right))
                if not derived(*texts, rules=found or None, without=arguments.without):
                    finds += 1
                    print(text := both_ways(cosets, left, right, f"found-{finds}"))
                    found += parse_rules(text, "<found>")
            print(
                f"; {qubits} qubits, length {length}: {unitaries} unitaries, {len(pairs)} relations, {finds - old} new"
            )
    for left, right in ((a.split(), b.split()) for a, b in BIAN_SELINGER):
        if not mcr_egraph.verify(mcr_egraph.PBC.from_paulis(left), mcr_egraph.PBC.from_paulis(right)):
            sys.exit(f"the relation {left} = {right} does not hold")
        if derived(left, right, without=arguments.without):
            status = "derived by the present rules"
        elif found and derived(left, right, rules=found, without=arguments.without):
            status = "derived with the finds"
        elif len(left) > arguments.two:
            status = "not derived, and longer than the words enumerated"
        else:
            sys.exit(f"the enumeration missed the relation {left} = {right}")
        print(f"; Bian and Selinger's relation on {len(left)} rotations: {status}")


if __name__ == "__main__":
    main()
