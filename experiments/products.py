"""T-counts and two-qubit gates of the GF(2^m) multipliers, each confirmed by its certificate and its phase polynomial.

All eleven take a few minutes at the default effort. speed.py has their times beside tzap's.
"""

import statistics
import time
from pathlib import Path
from typing import Any

import common
from products_check import same_phase_polynomial
from qiskit import QuantumCircuit

import mcr_egraph

MULTIPLIERS = [f"gf2^{size}_mult" for size in (4, 5, 6, 7, 8, 9, 10, 16, 32, 64, 128)]


def measure(source: Path, effort: str) -> dict[str, Any]:
    result = mcr_egraph.optimize(source, effort=effort, jobs=1)
    certificate, started = result.certificate, time.perf_counter()
    if not (verdict := mcr_egraph.verify(source, result.circuit, certificate=certificate)):
        raise SystemExit(f"{source}: {verdict}")
    seconds = time.perf_counter() - started
    same = same_phase_polynomial(QuantumCircuit.from_qasm_file(source), QuantumCircuit.from_qasm_str(result.circuit))
    if same is False:
        raise SystemExit(f"{source}: the phase polynomials differ")
    products = result.statistics.rules.get("products")
    return {
        "input": result.t_count_before,
        "T": result.t_count,
        "saved by products": products.saved if products else 0,
        "two-qubit ratio": round(result.two_qubit_count / result.two_qubit_count_before, 2),
        "s": round(result.statistics.seconds, 1),
        "certificate MB": round(len(certificate) / 1e6, 2),
        "s verify": round(seconds, 1),
        "phase polynomial": "same" if same else "has none",
    }


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help="circuits (default: the eleven multipliers)")
    parser.add_argument("--effort", default="default")
    arguments = parser.parse_args()
    published, rows = common.published(), []
    for name, source in common.circuit_files(arguments.circuits, arguments.names, MULTIPLIERS).items():
        record = published[name].record if name in published else ""
        rows.append({"circuit": name, "best known": record, **measure(source, arguments.effort)})
        print(*rows[-1].values(), flush=True)
    common.report(arguments.out / f"products_{arguments.effort}.csv", rows)
    print(f"two-qubit geometric mean {statistics.geometric_mean(row['two-qubit ratio'] for row in rows):.2f}")


if __name__ == "__main__":
    common.run(main)
