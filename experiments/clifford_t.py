"""Programs with any angles, down to Clifford+T: beside Qiskit and tzap, and with each method alone.

counts  T gates, two-qubit gates and T-depth. Each default result is checked by its certificate, and by a state
        vector where the width allows.
time    Whole processes on one core, which take turns with tzap's. Run it on an idle machine.
words   One word for a random one-qubit unitary, beside Qiskit's gridsynth for one rotation.

Finished figures are kept in --out, and used again while the package, the circuit and the options are the same.
"""

import csv
import hashlib
import json
import math
import os
import random
import statistics
import subprocess
import sys
import time as clock
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import common
import numpy as np
from confirm import DENSE_QUBITS, DENSE_WORK
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.synthesis import gridsynth_rz
from qiskit.transpiler import generate_preset_clifford_t_pass_manager
from speed import process, tzap_command

import mcr_egraph
from mcr_egraph import optimize, verify
from mcr_egraph._approximation.searches import best
from mcr_egraph._approximation.word import Block
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gates import PHASE, H

Rows = Iterator[dict[str, Any]]
METHODS = {"blocks": "two-qubit-blocks", "majority": "majority", "fusion": "fusion"}  # each by its name for `without`


@cache
def package_digest() -> str:
    root = Path(mcr_egraph.__file__).parent
    files = [*root.rglob("*.py"), *root.rglob("*.egg"), *root.parent.glob("rules/*.egg")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()


def kept(arguments: Any, name: str, file: Path, measure: Callable[[], Any], ours: bool = True) -> Any:
    key = repr((name, file.read_bytes(), arguments.epsilon, package_digest() * ours))
    path = common.folder(arguments.out / "clifford_t") / f"{hashlib.sha256(key.encode()).hexdigest()[:20]}.json"
    if not path.exists():
        path.with_suffix(".part").write_text(json.dumps(measure()))
        path.with_suffix(".part").replace(path)
    return json.loads(path.read_text())


def programs(arguments: Any) -> Iterator[tuple[Path, dict[str, str]]]:
    """Each file, with its row of --known."""
    lines = arguments.known.read_text().splitlines() if arguments.known else []
    known = {row["circuit"]: row for row in csv.DictReader(lines, delimiter="\t")}
    for name, file in common.circuit_files(arguments.circuits, arguments.only, known).items():
        if name in known or optimize(file, strategy="merge").rotation_count:
            yield file, known.get(name, {})


def loaded(file: Path) -> QuantumCircuit:
    return qasm2.load(file, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def t_gates(circuit: QuantumCircuit) -> int:
    return sum(circuit.count_ops().get(name, 0) for name in ("t", "tdg"))


def by_qiskit(file: Path, epsilon: float) -> int:
    """Its error is in diamond norm, which is twice ours."""
    config = {"rz_synthesis_error": 2 * epsilon, "rz_cache_error": 1e-10}
    managers = (generate_preset_clifford_t_pass_manager(level, rz_synthesis_config=config) for level in (1, 3))
    return min(t_gates(manager.run(loaded(file))) for manager in managers)


def tzap_runs(file: Path, arguments: Any) -> Iterator[tuple[list[Any], int]]:
    """Each command that works, on the file and on Qiskit's unrolling of it, with its T-count."""
    unrolled, output = arguments.out / "unrolled.qasm", arguments.out / "tzap.qasm"
    qasm2.dump(transpile(loaded(file), basis_gates=["h", "x", "rz", "cx"], optimization_level=0), unrolled)
    for source in file, unrolled:
        command = [*tzap_command(source, output), "--decompose-rotations", "--epsilon", arguments.epsilon]
        if not subprocess.run(list(map(str, command)), capture_output=True).returncode:
            yield command, t_gates(loaded(output))


def by_tzap(file: Path, arguments: Any) -> int | None:
    return min((count for _, count in tzap_runs(file, arguments)), default=None)


def state_distance(before: QuantumCircuit, after: QuantumCircuit) -> float | None:
    """On a random product state. None if the circuits are too large, or measure or reset before their end."""
    from qiskit_aer import AerSimulator

    pair = [circuit.remove_final_measurements(inplace=False) for circuit in (before, after)]
    if before.num_qubits > DENSE_QUBITS or (len(before) + len(after) << before.num_qubits) > DENSE_WORK:
        return None
    if any({"measure", "reset", "if_else"} & set(circuit.count_ops()) for circuit in pair):
        return None
    start, chance, simulator = QuantumCircuit(before.num_qubits), random.Random(1), AerSimulator(method="statevector")
    for qubit in start.qubits:
        start.u(chance.uniform(1, 2), chance.uniform(0, 6), 0, qubit)
    circuits = [transpile(start.compose(circuit), basis_gates=["u", "cx"], optimization_level=0) for circuit in pair]
    for circuit in circuits:
        circuit.save_statevector()
    one, other = (np.asarray(simulator.run(circuit, shots=1).result().get_statevector()) for circuit in circuits)
    return float(np.linalg.norm(other - np.exp(1j * np.angle(np.vdot(one, other))) * one))


def figures(file: Path, epsilon: float, **options: Any) -> dict[str, Any]:
    result = optimize(file, epsilon=epsilon, **options)
    found = {"T": result.t_count, "2q": result.two_qubit_count, "depth": result.t_depth, "bound": result.error_bound}
    if not options:
        if not (verdict := verify(file, result.circuit, certificate=result.certificate, within=result.error_bound)):
            raise SystemExit(f"{file}: {verdict.reason}")
        found["state"] = state_distance(loaded(file), QuantumCircuit.from_qasm_str(result.circuit))
        if (found["state"] or 0) > result.error_bound + 1e-10:
            raise SystemExit(f"{file}: a state is off by {found['state']:.3g}, more than the bound")
    return found | {"2q before": result.two_qubit_count_before}


def counts(arguments: Any) -> Rows:
    ratios: dict[str, list[float]] = {}
    for file, known in programs(arguments):
        own = partial(figures, file, arguments.epsilon)
        row: dict[str, Any] = {"program": file.stem}
        peers = {"Qiskit": partial(by_qiskit, file, arguments.epsilon), "tzap": partial(by_tzap, file, arguments)}
        for name, peer in peers.items():
            given = None if arguments.peers else known.get(f"{name.lower()}_t")
            row[name] = int(given) if given else kept(arguments, name, file, peer, ours=False)
        merge = kept(arguments, "merge", file, partial(own, strategy="merge"))
        row["merge"] = merge["T"]
        for name, method in METHODS.items():
            others = [other for other in METHODS.values() if other != method]
            row[f"{name} alone"] = kept(arguments, name, file, partial(own, without=others))["T"]
        default = kept(arguments, "default", file, own)
        row["default"] = default["T"]
        peer = min(row[name] for name in peers if row[name] is not None)
        for name in list(row)[1:]:
            ratios.setdefault(name, []).extend([row[name] / peer] if row[name] and peer else [])
        for name in "release", "prototype":
            if known.get(f"{name}_t"):
                ratios.setdefault(f"of {name}", []).append(default["T"] / int(known[f"{name}_t"]))
                row[f"of {name}"] = round(ratios[f"of {name}"][-1], 3)
        yield row | {
            "2q": f"{default['2q before']} → {default['2q']}",
            "T-depth, merge": merge["depth"],
            "T-depth": default["depth"],
            "error bound": f"{default['bound']:.1e}",
            "state's error": "" if default["state"] is None else f"{default['state']:.1e}",
        }
    means = {name: round(statistics.geometric_mean(values), 3) for name, values in ratios.items() if values}
    yield {"program": "geometric mean, of the better peer"} | means


def time(arguments: Any) -> Rows:
    def measure(file: Path) -> list[float] | None:
        if (peer := next(tzap_runs(file, arguments), None)) is None:
            return None
        options = "-o", arguments.out / "ours.qasm", "--epsilon", arguments.epsilon, "--jobs", 1
        commands = peer[0], [sys.executable, "-m", "mcr_egraph", "optimize", file, *options]
        runs = [[process(*command)[0] for command in commands] for _ in range(arguments.repeats)]
        return list(map(statistics.median, zip(*runs, strict=True)))

    def row(name: str, theirs: float, ours: float) -> dict[str, Any]:
        return {"program": name, "tzap s": round(theirs, 2), "s": round(ours, 2), "ratio": round(ours / theirs, 2)}

    pairs = []
    for file, _ in programs(arguments):
        if pair := kept(arguments, f"time {arguments.repeats}", file, partial(measure, file)):
            pairs.append(pair)
            yield row(file.stem, *pair)
    if pairs:
        yield row("all", *map(sum, zip(*pairs, strict=True)))


def words(arguments: Any) -> Rows:
    def timed(function: Callable[[], int], samples: int) -> tuple[float, float]:
        started, mean = clock.process_time(), statistics.fmean(function() for _ in range(samples))
        return round(mean, 1), round(1e3 * (clock.process_time() - started) / samples, 2)

    def word(epsilon: float) -> int:
        angles = chance.uniform(0, math.tau), math.acos(chance.uniform(-1, 1)), chance.uniform(0, math.tau)
        block = Block.of(tuple(gate for a in angles for gate in ((PHASE, 0, *Angle(0, a).words), (H, 0, 0, 0))))
        return block.word(best(block.representative, epsilon)).t_count

    def rotation(epsilon: float) -> int:
        return t_gates(gridsynth_rz(chance.uniform(0, math.tau), 2 * epsilon))

    chance = random.Random(0)
    for epsilon in 1e-2, 1e-3, 1e-6, 1e-8, 1e-10:
        ours, theirs = (timed(partial(function, epsilon), arguments.samples) for function in (word, rotation))
        yield {"error": epsilon, "T": ours[0], "ms": ours[1], "gridsynth T": theirs[0], "gridsynth ms": theirs[1]}


SECTIONS = {section.__name__: section for section in (counts, time, words)}


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="counts, time or words (default: all possible)")
    parser.add_argument("--circuits", type=Path, metavar="FOLDER", help="of OpenQASM 2 files")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="these of them")
    parser.add_argument("--known", type=Path, metavar="TSV", help="the circuits to take, with qiskit_t and tzap_t")
    parser.add_argument("--peers", action="store_true", help="run Qiskit and tzap even where --known has their counts")
    parser.add_argument("--epsilon", type=float, default=1e-6, help="for each rotation (default: 1e-6)")
    parser.add_argument("--repeats", type=int, default=3, help="of each time (default: 3)")
    parser.add_argument("--samples", type=int, default=40, help="random unitaries for each error (default: 40)")
    arguments = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the package may cache its bytecode, as an install does
    possible = list(SECTIONS) if arguments.circuits else ["words"]
    if wrong := [name for name in arguments.sections if name not in possible]:
        parser.error(f"{wrong[0]} needs --circuits" if wrong[0] in SECTIONS else f"there is no section {wrong[0]}")
    for name in arguments.sections or possible:
        rows = [print(row, flush=True) or row for row in SECTIONS[name](arguments)]
        common.report(arguments.out / f"clifford_t_{name}.csv", rows)


if __name__ == "__main__":
    common.run(main)
