"""Programs with any angles, optimized exactly: by default, and with a price on the other rotations.

counts   Other rotations, T gates and two-qubit gates. Each result is checked by its certificate, and by a state
         vector where the width allows.
scaling  Whole processes on transpiled Heisenberg chains, with ten times the steps and ten times the width.
"""

import statistics
import sys
from pathlib import Path
from typing import Any

import common
from clifford_t import Rows, loaded, programs, state_distance
from qiskit import QuantumCircuit, qasm2, transpile
from speed import process

from mcr_egraph import Result, optimize, verify


def checked(file: Path, **options: Any) -> tuple[Result, bool]:
    """The result, and whether a state vector confirms it too."""
    result = optimize(file, **options)
    if not (verdict := verify(file, result.circuit, certificate=result.certificate)):
        raise SystemExit(f"{file}: {verdict.reason}")
    distance = state_distance(loaded(file), QuantumCircuit.from_qasm_str(result.circuit))
    if (distance or 0) > 1e-9:
        raise SystemExit(f"{file}: a state is off by {distance:.3g}")
    return result, distance is not None


def counts(arguments: Any) -> Rows:
    cost, ratios = arguments.rotation_cost, []
    for file, _ in programs(arguments):
        settings = {}, {"rotation_cost": cost, "without": "majority"}, {"rotation_cost": cost}
        (default, without, priced), confirmed = zip(*(checked(file, **each) for each in settings), strict=True)
        prices = [cost * result.rotation_count + result.t_count for result in (without, priced)]
        ratios.append(prices[1] / prices[0])
        yield {
            "program": file.stem,
            "input": default.rotation_count_before,
            "merge": optimize(file, strategy="merge").rotation_count,
            "default": default.rotation_count,
            "priced": priced.rotation_count,
            "cost without majority": prices[0],
            "cost": prices[1],
            "2q without majority": without.two_qubit_count,
            "2q": priced.two_qubit_count,
            "state vector": "yes" if all(confirmed) else "",
        }
    yield {"program": "geometric mean", "cost": f"{statistics.geometric_mean(ratios):.2f} of that without"}


def chain(qubits: int, steps: int, out: Path) -> Path:
    circuit = QuantumCircuit(qubits)
    for _ in range(steps):
        for qubit in (*range(0, qubits - 1, 2), *range(1, qubits - 1, 2)):
            for gate in circuit.rxx, circuit.ryy, circuit.rzz:
                gate(0.4, qubit, qubit + 1)
    path = out / f"chain_{qubits}_{steps}.qasm"
    qasm2.dump(transpile(circuit, basis_gates=["u3", "cx"], optimization_level=3, seed_transpiler=0), path)
    return path


def scaling(arguments: Any) -> Rows:
    files = {size: chain(*size, arguments.out) for size in ((40, 5), (40, 50), (400, 5))}
    for options in [], ["--rotation-cost", arguments.rotation_cost]:
        command = sys.executable, "-m", "mcr_egraph", "optimize", "-o", arguments.out / "ours.qasm", *options
        found = {size: process(*command, file) for size, file in files.items()}
        least_seconds, least_memory = found[40, 5]
        for (qubits, steps), (seconds, memory) in found.items():
            yield {
                "setting": "priced" if options else "default",
                "qubits": qubits,
                "steps": steps,
                "s": round(seconds, 1),
                "time ratio": round(seconds / least_seconds, 1),
                "MB": round(memory),
                "memory ratio": round(memory / least_memory, 1),
            }


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--circuits", type=Path, metavar="FOLDER", help="of OpenQASM 2 files: the counts, not scaling")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="these of them")
    parser.add_argument("--known", type=Path, metavar="TSV", help="a table whose column `circuit` names those to take")
    parser.add_argument("--rotation-cost", type=int, default=59, metavar="N", help="T gates (default: 59)")
    arguments = parser.parse_args()
    section = counts if arguments.circuits else scaling
    rows = [print(row, flush=True) or row for row in section(arguments)]
    common.report(arguments.out / f"rotations_{section.__name__}.csv", rows)


if __name__ == "__main__":
    common.run(main)
