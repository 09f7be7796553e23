"""T-counts on the standard arithmetic circuits, with an ablation, each result confirmed by another tool.

All 31 core circuits and the two large ones take about 45 minutes on two cores. A stopped run resumes: delete
arithmetic.json in the output folder to start anew.
"""

import json
import random
import statistics
import time
from pathlib import Path
from typing import Any

import common

import mcr_egraph

LARGE = ("ham15-high", "hwb8")
ABLATIONS = {  # what high effort goes without
    "+MCR": ("todd", "transport", "flips"),
    "+TODD": ("mcr", "padding", "transport", "flips"),
    "+both": ("transport", "flips"),
}


def confirmed(source: Path, text: str) -> str:
    """Which tool that is not ours finds the two equal, or `undecided`. Stops the run if one finds them different."""
    from mqt import qcec
    from qiskit import QuantumCircuit

    before, after = QuantumCircuit.from_qasm_file(source), QuantumCircuit.from_qasm_str(text)

    def by_qcec(**options: bool) -> bool:
        answer = qcec.verify(before, after, run_zx_checker=False, parallel=False, timeout=15, **options).equivalence
        if answer.name == "not_equivalent":
            raise SystemExit(f"{source}: QCEC finds the circuits different")
        return answer.name != "no_information"

    if before.num_qubits > 17 and by_qcec(run_simulation_checker=False):
        return "QCEC"
    if before.num_qubits <= 24:
        if not keeps_a_random_state(before.compose(after.inverse())):
            raise SystemExit(f"{source}: the state vectors differ")
        return "state vector"
    return "undecided; basis states agree" if by_qcec(run_alternating_checker=False) else "undecided"


def keeps_a_random_state(circuit: Any) -> bool:
    """Only a multiple of the identity keeps a product state with random angles."""
    from qiskit_aer import AerSimulator

    start, chance = circuit.copy_empty_like(), random.Random(1)
    for qubit in start.qubits:
        start.u(chance.uniform(1, 2), chance.uniform(0, 6), 0, qubit)
    loop = start.compose(circuit).compose(start.inverse())
    loop.save_amplitudes_squared([0])
    return AerSimulator(method="statevector").run(loop, shots=1).result().data()["amplitudes_squared"][0] > 1 - 1e-9


def measure(source: Path, **options: Any) -> dict[str, Any]:
    result = mcr_egraph.optimize(source, **options)
    certificate, started = result.certificate, time.perf_counter()
    verdict = mcr_egraph.verify(source, result.circuit, certificate=certificate)
    if not verdict:
        raise SystemExit(f"{source}: {verdict}")
    return {
        "t": result.t_count,
        "ratio": result.two_qubit_count / result.two_qubit_count_before,
        "seconds": result.statistics.seconds,
        "verify": time.perf_counter() - started,
        "circuit": result.circuit,
    }


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("circuits", nargs="*", help="names in peers.tsv (default: the core ones and two large ones)")
    parser.add_argument("--ablation-seconds", type=float, default=6, help="the same for each variant; 0 skips them")
    arguments = parser.parse_args()
    peers = common.peers(arguments.data)
    names = arguments.circuits or [name for name, row in peers.items() if row["core"] == "yes" or name in LARGE]
    store = arguments.out / "arithmetic.json"
    runs = json.loads(store.read_text()) if store.exists() else {}
    variants: dict[str, dict[str, Any]] = {"merge": {"strategy": "merge"}, "default": {}, "high": {"effort": "high"}}
    for label, without in ABLATIONS.items() if arguments.ablation_seconds else ():
        variants[label] = {"effort": "high", "without": without, "time_limit": arguments.ablation_seconds}
    for label, options in variants.items():
        for name in names:
            if label not in runs.setdefault(name, {}) and (label not in ABLATIONS or peers[name]["core"] == "yes"):
                source = common.arithmetic(arguments.data, name)
                run = runs[name][label] = measure(source, **options)
                if label in ("default", "high"):
                    run["confirmed"] = confirmed(source, run["circuit"])
                print(name, label, run["t"], f"{run['seconds']:.1f} s", run.get("confirmed", ""), flush=True)
                store.write_text(json.dumps(runs))
    common.report(arguments.out / "arithmetic.csv", [row(name, peers[name], runs[name]) for name in names])
    core = [name for name in names if peers[name]["core"] == "yes"]
    for label in variants if core else ():
        own = [runs[name][label] for name in core]
        below = sum(run["t"] < int(peers[name]["best_prior_t"]) for name, run in zip(core, own, strict=True))
        print(
            f"{label}: {sum(run['t'] for run in own)} T on {len(core)} core circuits, {below} below the best prior, "
            f"two-qubit ratio {statistics.geometric_mean(run['ratio'] for run in own if run['ratio']):.2f}, "
            f"check at most {max(run['verify'] / run['seconds'] for run in own):.2f} of the search's time"
        )


def row(name: str, peer: dict[str, str], runs: dict[str, Any]) -> dict[str, Any]:
    default, high = runs["default"], runs["high"]
    return {
        "circuit": name,
        "input": peer["input_t"],
        "best prior": peer["best_prior_t"],
        **{label: runs[label]["t"] for label in ("merge", *ABLATIONS, "default", "high") if label in runs},
        "2q default": f"{default['ratio']:.2f}",
        "2q high": f"{high['ratio']:.2f}",
        "s high": f"{high['seconds']:.0f}",
        "s certificate": f"{high['verify']:.2f}",
        "confirmed by": " / ".join(dict.fromkeys([default["confirmed"], high["confirmed"]])),
    }


if __name__ == "__main__":
    main()
