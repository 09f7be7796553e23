"""T-count, e-nodes and time of saturation against the size of its windows, beside greedy and the walk.

Each point takes windows of one size and splices in only what gains. The level lines are whole strategies, with the
rules alone. It takes some minutes. --full takes more of Table I, larger windows and the whole saturate strategy too,
and about an hour.
"""

import time
from pathlib import Path
from typing import Any

import common

import mcr_egraph
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.saturation.graphs import derived
from mcr_egraph._passes.saturation.sweeps import Sweeps
from mcr_egraph._passes.trail import Trail
from mcr_egraph._search.options import choose_settings

SIZES, LARGER = (4, 5, 6, 8, 10, 12), (14, 16)
STRATEGIES: dict[str, dict[str, Any]] = {
    "greedy": {"strategy": "greedy"},
    "walk, no padding": {"effort": "low", "padding": False},
    "walk": {"effort": "low"},
}
COLOURS = {"greedy": "#2680c2", "walk, no padding": "#f0b429", "walk": "#3f9142", "saturate": "#7b4fb5"}
COLUMNS = {"T": "T-count, in all", "e-nodes": "e-nodes built", "seconds": "CPU seconds"}


def by_windows(pbc: mcr_egraph.PBC, size: int) -> tuple[int, int]:
    settings = choose_settings(strategy="saturate", without="spider-nest", layers=size, node_limit=3000)
    context = Context(settings, "", lambda: False)
    trail, sweeps = Trail(pbc._packed.rotations), Sweeps(context)
    while sweeps.sweep(trail, size, 10**15):
        pass
    return len(trail), sum(figures.nodes for figures in context.ledger.shapes.values())


def by_strategy(pbc: mcr_egraph.PBC, options: dict[str, Any]) -> tuple[int, int]:
    result = mcr_egraph.optimize(pbc, jobs=1, without="spider-nest", **options)
    return result.t_count, result.statistics.e_nodes


def measure(family: str, circuits: list[mcr_egraph.PBC], full: bool) -> list[dict[str, Any]]:
    ways: list[tuple[str, Any, Any]] = [("windows", by_windows, size) for size in SIZES + LARGER * full]
    ways += [(name, by_strategy, options) for name, options in STRATEGIES.items()]
    ways += [("saturate", by_strategy, {"strategy": "saturate"})] * full
    rows: list[dict[str, Any]] = [{"circuits": family, "method": "merge", "T": sum(pbc.t_count for pbc in circuits)}]
    for name, way, argument in ways:
        derived.cache_clear()
        started = time.process_time()
        counts, nodes = zip(*(way(pbc, argument) for pbc in circuits), strict=True)
        figures = {"T": sum(counts), "e-nodes": sum(nodes), "seconds": round(time.process_time() - started, 2)}
        rows.append({"circuits": family, "method": name, "window": argument if name == "windows" else "", **figures})
        print(*rows[-1].values(), flush=True)
    return rows


def plot(rows: list[dict[str, Any]], path: Path) -> None:
    from matplotlib.figure import Figure

    families = list(dict.fromkeys(row["circuits"] for row in rows))
    figure = Figure(figsize=(10, 2.8 * len(families) + 0.5), layout="constrained", dpi=110)
    for family, part in zip(families, figure.subfigures(len(families), 1, squeeze=False)[:, 0], strict=True):
        own = [row for row in rows if row["circuits"] == family]
        points = [row for row in own if row["method"] == "windows"]
        part.suptitle(f"{family}: {own[0]['T']} T after merging")
        for (column, title), axes in zip(COLUMNS.items(), part.subplots(1, len(COLUMNS)), strict=True):
            sizes = [row["window"] for row in points]
            axes.plot(sizes, [row[column] for row in points], "o-", color="#d6336c", label="saturated windows")
            for dash, row in enumerate(row for row in own if row["method"] in COLOURS):
                style = {"color": COLOURS[row["method"]], "linestyle": (2 * dash, (4, 3)), "label": row["method"]}
                axes.axhline(row[column], **style)
            axes.set(xlabel="rotations in a window", ylabel=title, xticks=sizes)
            axes.set_yscale("log" if column == "e-nodes" else "linear")
            axes.autoscale(axis="y")  # to the level lines too
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(path)
    print(f"wrote {path}")


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help="circuits in the folder (default: the core ones, or else all)")
    parser.add_argument("--full", action="store_true", help="more of Table I, larger windows, the whole strategy")
    arguments = parser.parse_args()
    core = [name for name, row in common.published().items() if row.core]
    files = common.circuit_files(arguments.circuits, arguments.names, core).values()

    def merged(circuit: Any) -> mcr_egraph.PBC:
        return mcr_egraph.optimize(circuit, strategy="merge").pbc

    given = list(map(merged, files))
    widths, seeds = (range(2, 10), range(5)) if arguments.full else (range(2, 5), range(2))
    table = [merged(mcr_egraph.unoptimize(qubits, seed=seed)) for qubits in widths for seed in seeds]
    rows = measure(f"Table I, {len(table)} circuits", table, arguments.full)
    rows += measure(f"Benchmarks, {len(given)} circuits", given, arguments.full)
    common.report(arguments.out / "windows.csv", [{**dict.fromkeys(rows[1], ""), **row} for row in rows])
    plot(rows, arguments.out / "windows.png")


if __name__ == "__main__":
    common.run(main)
