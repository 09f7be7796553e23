"""Tables I, II and III of the MCR paper, with the e-graph beside the greedy MCR Compiler and other optimizers.

`egraph-low` is the declared rules alone, and `egraph` the default effort, with all passes.
`deep` is Table I's family beyond the paper: 12 and 16 qubits, and 3 qubits with 100 rounds. A stopped run resumes.
"""

import statistics
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import common

import mcr_egraph
from mcr_egraph import kicked_xy

# The paper's figures for its MCR Compiler: means of 100 samples for n = 2 to 9, and kicked XY.
PAPER = {
    "I": dict(zip((f"n{n}" for n in range(2, 10)), (1.00, 1.10, 1.00, 1.16, 1.20, 1.14, 1.80, 1.70), strict=True)),
    "II": {f"n{n}": 1.00 for n in range(2, 10)},
    "III": {"n6": 60, "n12": 264, "n18": 612, "n24": 1104, "2x2": 32, "3x3": 262, "4x4": 862, "5x5": 2132},
    "deep": {},
}
OURS = ("egraph-low", "egraph", "greedy", "merge")
PEERS = ("tzap", "pytket", "qiskit", "pyzx")
LABELS = {"egraph-low": "rules alone", "egraph": "default"}
COLOURS = {
    "merge": "#9aa5b1",
    "paper's compiler": "#f0b429",
    "greedy": "#2680c2",
    "egraph-low": "#d6336c",
    "egraph": "#7a1c3e",
}
PYZX_LIMIT = 335  # T gates; beyond them full_reduce takes minutes


def circuits(table: str, samples: int, quick: bool) -> list[tuple[str, mcr_egraph.PBC, int]]:
    if table == "III":
        chains, lattices = ((6, 12), (2, 3)) if quick else ((6, 12, 18, 24), (2, 3, 4, 5))
        graphs = {f"xy-chain_n{n}": n for n in chains} | {f"xy-lattice_{n}x{n}": (n, n) for n in lattices}
        return [(name, kicked_xy(graph), kicked_xy(graph, field=0).t_count) for name, graph in graphs.items()]
    if table == "deep":
        deep = [(f"swap_n3, 100 rounds_{i}", mcr_egraph.unoptimize(3, rounds=100, seed=i), 1) for i in range(samples)]
        return [*grown("swap", (12,) if quick else (12, 16), samples), *deep]
    return grown("swap" if table == "I" else "noswap", range(2, 5 if quick else 10), samples)


def grown(name: str, sizes: Iterable[int], samples: int) -> list[tuple[str, mcr_egraph.PBC, int]]:
    """The circuits of `mcr-egraph compare --family`."""
    seeds = {f"{name}_n{size}_{i}": (size, 1000 * i + size) for size in sizes for i in range(samples)}
    return [(key, mcr_egraph.unoptimize(n, swap=name == "swap", seed=seed), 1) for key, (n, seed) in seeds.items()]


def summary(table: str, rows: list[mcr_egraph.Comparison], originals: dict[str, int]) -> list[dict[str, Any]]:
    groups: dict[str, dict[str, list[mcr_egraph.Comparison]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if row.status == "ok":
            groups[row.circuit.split("_")[1]][row.optimizer].append(row)
    result = []
    for size, runs in groups.items():
        ours, greedy = runs["egraph-low"], runs["greedy"]
        line: dict[str, Any] = {"size": size, "T before": mean(row.t_count_before for row in ours)}
        line |= {"ideal": originals[ours[0].circuit]} if table == "III" else {}
        line |= {"paper's compiler": PAPER[table][size]} if PAPER[table] else {}
        line |= {name: mean(row.t_count for row in runs[name]) if runs[name] else "" for name in OURS + PEERS}
        line["low above greedy"] = sum(a.t_count > b.t_count for a, b in zip(ours, greedy, strict=True))
        line["time, low / greedy"] = round(sum(row.seconds for row in ours) / sum(row.seconds for row in greedy), 2)
        result.append(line)
    return result


def mean(values: Any) -> float:
    return round(statistics.mean(values), 2)


def plot(table: str, lines: list[dict[str, Any]], path: Path) -> None:
    figure, axes = common.figure(1, 7.5, 3.6)
    shown = ("merge",) * (table == "III") + ("paper's compiler", "greedy", "egraph-low", "egraph")
    names = [name for name in shown if name in lines[0]]
    step = 0.85 / len(names)
    for index, name in enumerate(names):
        heights = [line[name] / line.get("ideal", 1) for line in lines]
        places = [k + (index - len(names) / 2 + 0.5) * step for k in range(len(lines))]
        bars = axes.bar(places, heights, step, label=LABELS.get(name, name), color=COLOURS[name])
        if table != "III":
            axes.bar_label(
                bars, [f"{height:g}" if height > 1 else "" for height in heights], fontsize=7, rotation=90, padding=2
            )
    axes.axhline(1, color="black", linewidth=0.8, linestyle="--")
    axes.margins(y=0.15)
    if table == "III":
        axes.set_xticks(range(len(lines)), [line["size"] for line in lines])
        axes.set(ylabel="T-count / ideal", title="Table III: kicked XY, on chains and square lattices")
    else:  # merging alone is hundreds of times higher, so it stands below the axis as a number
        axes.set_xticks(range(len(lines)), [f"{line['size']}\n{line['merge']:.0f}" for line in lines])
        axes.set(xlabel="size, and the T-count after merging alone", ylabel="mean T-count")
        axes.set(title=f"Table {table}: the optimum is 1")
    figure.legend(loc="outside lower center", ncols=len(names), fontsize=9, frameon=False)
    figure.savefig(path)


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("table", choices=PAPER)
    parser.add_argument("--quick", action="store_true", help="the small sizes, with 2 samples, in seconds")
    parser.add_argument("--samples", type=int, help="of each size (default: the paper's 100)")
    parser.add_argument("--peer-samples", type=int, default=3, help="of those, how many the other tools get")
    arguments = parser.parse_args()
    table, stem = arguments.table, arguments.out / f"table_{arguments.table}"
    cases = circuits(table, arguments.samples or (2 if arguments.quick else 100), arguments.quick)
    originals = {name: original for name, _, original in cases}
    few = [case for case in cases if (0 if table == "III" else int(case[0].split("_")[2])) < arguments.peer_samples]
    rows = []
    for optimizers, chosen in (
        (OURS, cases),
        (PEERS[:-1], few),
        (PEERS[-1:], [case for case in few if case[1].t_count <= (100 if arguments.quick else PYZX_LIMIT)]),
    ):
        named = {name: pbc for name, pbc, _ in chosen}
        rows += mcr_egraph.compare(named, optimizers, original_t=originals, csv=f"{stem}_runs.csv", timeout=600)
    lines = summary(table, rows, originals)
    plot(table, lines, stem.with_suffix(".png"))
    common.report(stem.with_suffix(".csv"), lines)
    for outcome in sorted({(row.optimizer, row.equivalence or row.status) for row in rows}):
        print(*outcome, sum((row.optimizer, row.equivalence or row.status) == outcome for row in rows))


if __name__ == "__main__":
    common.run(main)
