"""Prints, as a rule file, the short identities on two and three qubits that the present rules do not derive.

Bian and Selinger's relations check the enumeration. Measure the finds with `mcr-egraph rules ablate --rules FILE`.
"""

import argparse
import sys
from typing import Any

import common

import mcr_egraph

# Their relations among two-qubit Clifford+T operators, beyond commuting and merging.
BIAN_SELINGER = (
    ("IX IZ ZZ ZX", "ZX IZ ZZ IX"),
    ("IX IZ IX ZX ZZ ZX", "ZX IZ IX ZX ZZ IX"),
    ("XY YZ XZ IX ZI YX ZY ZX XI IZ", "YX ZY ZX XI IZ XY YZ XZ IX ZI"),
)


def derived(left: list[str], right: list[str], **rules: Any) -> bool:
    loop = mcr_egraph.PBC.from_paulis([f"-{axis}" for axis in reversed(right)] + left)
    return any(mcr_egraph.optimize(loop, effort="low", seed=seed, **rules).t_count == 0 for seed in range(3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--two", type=int, default=6, help="the longest words on two qubits (default: 6)")
    parser.add_argument("--three", type=int, default=4, help="and on three (default: 4)")
    parser.add_argument("--without", action="append", default=[], metavar="NAME", help="rules to do without")
    arguments = parser.parse_args()
    found = mcr_egraph.discover_rules(2, arguments.two, without=arguments.without)
    found += mcr_egraph.discover_rules(3, arguments.three, rules=found, without=arguments.without)
    print(found, end="\n\n")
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
    common.run(main)
