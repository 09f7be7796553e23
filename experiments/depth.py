"""T-count against T-depth and T layers under each goal, beside Tpar, and what MCR gains on layers.

Qiskit measures the depth, on the written gates. Every result is verified with its certificate. Runs are kept in the
output folder, so a later call does only what is missing.
"""

import csv
import json
import statistics
from pathlib import Path
from typing import Any

import common
from qiskit import qasm2

import mcr_egraph

NO_MCR = "mcr", "padding"
COLUMNS: dict[str, dict[str, Any]] = {
    "merge": {"strategy": "merge"},
    "default": {},
    "t-depth": {"minimize": "t-depth"},
    "t-layers": {"minimize": "t-layers"},
    "t-layers, no MCR": {"minimize": "t-layers", "without": NO_MCR},
    "t-layers, rules alone": {"minimize": "t-layers", "effort": "low"},
    "t-layers, rules alone, no MCR": {"minimize": "t-layers", "effort": "low", "without": NO_MCR},
}
PLOTTED = {"input": "x", "Tpar": "*", "merge": "+", "default": "o", "t-layers": "^", "t-depth": "s"}
Runs = dict[str, dict[str, dict[str, Any]]]  # by column and circuit


def depth(text: str) -> int:
    circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    return circuit.depth(lambda item: item.name in ("t", "tdg"))


def measure(source: Path, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The figures of the input, and of the result."""
    result = mcr_egraph.optimize(source, **options)
    if not (verdict := mcr_egraph.verify(source, result.circuit, certificate=result.certificate)):
        raise SystemExit(f"{source}: {verdict}")
    before = {"T": result.t_count_before, "depth": result.t_depth_before, "layers": result.t_layers_before}
    after = {"T": result.t_count, "depth": depth(result.circuit), "layers": result.t_layers}
    ratio = max(result.two_qubit_count, 1) / max(result.two_qubit_count_before, 1)
    after |= {"weight": result.pauli_weight, "2q": ratio, "s": result.statistics.seconds}
    return before | {"weight": result.pauli_weight_before, "2q": 1, "s": 0}, after


def tpar() -> dict[str, dict[str, Any]]:
    lines = (common.HERE / "tpar.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["circuit"]: {"T": int(row["t_count"] or 0) or None, "depth": int(row["t_depth"])} for row in rows}


def by_circuit(runs: Runs, name: str) -> dict[str, Any]:
    line = {"circuit": name}
    for column in (column for column in PLOTTED if column in runs):
        own = runs[column].get(name, {})
        line[column] = " / ".join(
            str(own[key]) if own[key] is not None else "-" for key in ("T", "depth", "layers") if key in own
        )
    return line


def totals(column: str, runs: list[dict[str, Any]]) -> dict[str, Any]:
    sums = {key: sum(run[key] or 0 for run in runs) for key in ("T", "depth", "layers", "weight")}
    ratio, seconds = statistics.geometric_mean(run["2q"] for run in runs), sum(run["s"] for run in runs)
    return {"setting": column, **sums, "2q": f"{ratio:.2f}", "s": f"{seconds:.1f}"}


def plot(runs: Runs, names: list[str], path: Path) -> None:
    shared = [name for name in names if runs["Tpar"].get(name, {}).get("T")]
    figure, (each, together) = common.figure(2, 10, 4.2)
    for column, marker in PLOTTED.items():
        if points := [runs[column][name] for name in shared or names if name in runs.get(column, {})]:
            xs, ys = ([point[key] for point in points] for key in ("depth", "T"))
            style = {"marker": marker, "color": f"C{list(PLOTTED).index(column)}"}
            each.scatter(xs, ys, s=24, alpha=0.75, label=column, **style)
            label = f"{column}: {sum(ys):,} T, depth {sum(xs):,}"
            together.scatter(sum(xs), sum(ys), s=70, alpha=0.75, label=label, **style)
    each.set(xscale="log", yscale="log", xlabel="T-depth", ylabel="T-count", title="Each circuit")
    together.set(xlabel="T-depth", ylabel="T-count", title=f"The sum of the {len(shared or names)} circuits")
    together.margins(0.2)
    together.set_xlim(left=0)
    together.set_ylim(bottom=0)
    each.legend()
    together.legend(loc="lower right")
    figure.savefig(path)


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help="circuits (default: the core ones)")
    parser.add_argument("--columns", nargs="+", choices=COLUMNS, default=list(COLUMNS))
    parser.add_argument("--jobs", type=int, help="processes of each search (default: one for each core)")
    arguments = parser.parse_args()
    core = [name for name, row in common.published().items() if row.core]
    files, store = common.circuit_files(arguments.circuits, arguments.names, core), arguments.out / "depth.json"
    runs: Runs = json.loads(store.read_text()) if store.exists() else {"input": {}}
    for column in arguments.columns:
        for name in (name for name in files if name not in runs.setdefault(column, {})):
            runs["input"][name], runs[column][name] = measure(files[name], jobs=arguments.jobs, **COLUMNS[column])
            print(name, column, runs[column][name], flush=True)
            store.write_text(json.dumps(runs))
    runs = {column: own for column, own in runs.items() if own.keys() >= files.keys()}
    common.report(arguments.out / "depth_totals.csv", [totals(c, [own[n] for n in files]) for c, own in runs.items()])
    runs["Tpar"] = tpar()
    common.report(arguments.out / "depth.csv", [by_circuit(runs, name) for name in files])
    plot(runs, list(files), arguments.out / "depth.png")


if __name__ == "__main__":
    common.run(main)
