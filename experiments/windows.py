"""T-count and e-nodes of saturation against the T layers of its windows, beside greedy and the walk.

Each point leaves the plateau out, so it has only what single windows and carrying gain. The level lines are whole
strategies. All keep to the paper's rules. It takes a few minutes.
"""

import time
from pathlib import Path
from typing import Any

import common

import mcr_egraph

LAYERS = (1, 2, 3, 4, 6, 8)
STRATEGIES: dict[str, dict[str, Any]] = {
    "greedy": {"strategy": "greedy"},
    "walk": {"effort": "low", "without": "spider-nest"},
    "saturate": {"strategy": "saturate", "without": "spider-nest"},
}
COLOURS = {"greedy": "#2680c2", "walk": "#3f9142", "saturate": "#7b4fb5"}
COLUMNS = {"T": "T-count, in all", "e-nodes": "e-nodes built"}


def measure(family: str, circuits: list[mcr_egraph.PBC]) -> list[dict[str, Any]]:
    ways = [("windows", STRATEGIES["saturate"] | {"layers": layers, "iterations": 0}) for layers in LAYERS]
    rows: list[dict[str, Any]] = [{"circuits": family, "method": "merge", "T": sum(pbc.t_count for pbc in circuits)}]
    for name, options in [*ways, *STRATEGIES.items()]:
        started = time.process_time()
        results = [mcr_egraph.optimize(pbc, jobs=1, **options) for pbc in circuits]
        row = {"circuits": family, "method": name, "layers": options.get("layers", "")}
        row |= {"T": sum(each.t_count for each in results), "e-nodes": sum(each.statistics.e_nodes for each in results)}
        rows.append(row | {"seconds": round(time.process_time() - started, 2)})
        print(*rows[-1].values(), flush=True)
    return rows


def plot(rows: list[dict[str, Any]], path: Path) -> None:
    from matplotlib.figure import Figure

    families = list(dict.fromkeys(row["circuits"] for row in rows))
    figure = Figure(figsize=(8, 2.8 * len(families) + 0.5), layout="constrained", dpi=110)
    for family, part in zip(families, figure.subfigures(len(families), 1, squeeze=False)[:, 0], strict=True):
        own = [row for row in rows if row["circuits"] == family]
        points = [row for row in own if row["method"] == "windows"]
        part.suptitle(f"{family}: {own[0]['T']} T after merging")
        for (column, title), axes in zip(COLUMNS.items(), part.subplots(1, len(COLUMNS)), strict=True):
            axes.plot(LAYERS, [row[column] for row in points], "o-", color="#d6336c", label="without the plateau")
            for dash, row in enumerate(row for row in own if row["method"] in COLOURS):
                style = {"color": COLOURS[row["method"]], "linestyle": (2 * dash, (4, 3)), "label": row["method"]}
                axes.axhline(row[column], **style)
            axes.set(xlabel="T layers of a window", ylabel=title, xticks=LAYERS)
            axes.set_yscale("log" if column == "e-nodes" else "linear")
            axes.autoscale(axis="y")  # to the level lines too
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path)
    print(f"wrote {path}")


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help="circuits in the folder (default: the core ones, or else all)")
    arguments = parser.parse_args()
    core = [name for name, row in common.published().items() if row.core]
    files = common.circuit_files(arguments.circuits, arguments.names, core).values()

    def merged(circuit: Any) -> mcr_egraph.PBC:
        return mcr_egraph.optimize(circuit, strategy="merge").pbc

    given = list(map(merged, files))
    table = [merged(mcr_egraph.unoptimize(qubits, seed=seed)) for qubits in range(2, 5) for seed in range(2)]
    rows = measure(f"Table I, {len(table)} circuits", table) + measure(f"Benchmarks, {len(given)} circuits", given)
    common.report(arguments.out / "windows.csv", [{**dict.fromkeys(rows[1], ""), **row} for row in rows])
    plot(rows, arguments.out / "windows.png")


if __name__ == "__main__":
    common.run(main)
