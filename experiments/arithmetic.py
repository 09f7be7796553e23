"""T-counts on the standard arithmetic circuits, for each strategy and effort, and without each pass.

No column has a time limit, so all counts are the same on any machine. Runs are kept in the output folder: a later
call does only what is missing, and its table has all columns so far.
"""

import json
import statistics
import time
from pathlib import Path
from typing import Any

import common

import mcr_egraph

LARGE = ("ham15-high", "mod_adder_1024", "hwb8")
COLUMNS: dict[str, dict[str, Any]] = {
    "merge": {"strategy": "merge"},
    "greedy": {"strategy": "greedy"},
    "saturate": {"strategy": "saturate"},
    "low": {"effort": "low"},
    "no-mcr": {"without": ("mcr", "padding")},
    "no-todd": {"without": ("todd", "flips")},
    "no-transport": {"without": "transport"},
    "no-products": {"without": "products"},
    "default": {},
    "high": {"effort": "high"},
}
MAIN = ("default", "high")  # these also get their cost, and their confirmation
Runs = dict[str, dict[str, Any]]  # by column


def measure(source: Path, output: Path, **options: Any) -> dict[str, Any]:
    result = mcr_egraph.optimize(source, **options)
    output.write_text(result.circuit)
    output.with_suffix(".cert").write_text(result.certificate)
    ratio = result.two_qubit_count / max(result.two_qubit_count_before, 1)
    return {"input": result.t_count_before, "t": result.t_count, "ratio": ratio, "seconds": result.statistics.seconds}


def check(source: Path, output: Path) -> dict[str, Any]:
    from confirm import confirmed

    started = time.perf_counter()
    verdict = mcr_egraph.verify(source, output, certificate=output.with_suffix(".cert").read_text())
    if not verdict:
        raise SystemExit(f"{source}: {verdict}")
    return {"verify": time.perf_counter() - started, "confirmed": confirmed(source, output.read_text())}


def row(name: str, others: common.Published | None, runs: Runs) -> dict[str, Any]:
    line = {"circuit": name, "input": next(iter(runs.values()))["input"]}
    line |= {"best prior": others.prior, "best known": others.record} if others else {}
    line |= {column: runs[column]["t"] for column in COLUMNS if column in runs}
    for column in (column for column in MAIN if column in runs):
        line |= {f"2q {column}": f"{runs[column]['ratio']:.2f}", f"s {column}": f"{runs[column]['seconds']:.1f}"}
    methods = dict.fromkeys(runs[column]["confirmed"] for column in MAIN if "confirmed" in runs.get(column, {}))
    return line | ({"confirmed by": " / ".join(methods)} if methods else {})


def summary(column: str, runs: list[dict[str, Any]], others: list[common.Published]) -> str:
    pairs = list(zip(runs, others, strict=True))
    ratios = [run["ratio"] for run in runs if run["ratio"]] or [1]
    return (
        f"{column}: {sum(run['t'] for run in runs)} T on {len(runs)} core circuits; "
        f"above the best prior on {sum(run['t'] > other.prior for run, other in pairs)}; "
        f"above the best known on {sum(run['t'] > other.record for run, other in pairs)}, "
        f"below it on {sum(run['t'] < other.record for run, other in pairs)}; "
        f"two-qubit ratio {statistics.geometric_mean(ratios):.2f}; at most {max(run['seconds'] for run in runs):.1f} s"
    )


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help="of circuits (default: the core ones and three large ones)")
    parser.add_argument("--columns", nargs="*", choices=COLUMNS, default=list(COLUMNS), help="to run (default: all)")
    parser.add_argument("--again", action="store_true", help="run them even if their results are kept")
    parser.add_argument("--confirm", action="store_true", help="check default and high by certificate and other tools")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    published = common.published()
    usual = [name for name, others in published.items() if others.core or name in LARGE]
    files = common.circuit_files(arguments.circuits, arguments.names, usual)
    store, outputs = arguments.out / "arithmetic.json", common.folder(arguments.out / "arithmetic")
    kept: dict[str, Runs] = json.loads(store.read_text()) if store.exists() else {}
    for column in COLUMNS:
        for name, source in files.items():
            runs, output = kept.setdefault(name, {}), outputs / f"{name}.{column}.qasm"
            if column in arguments.columns and (arguments.again or column not in runs):
                runs[column] = measure(source, output, jobs=arguments.jobs, **COLUMNS[column])
                print(name, column, runs[column]["t"], f"{runs[column]['seconds']:.1f} s", flush=True)
            if arguments.confirm and column in MAIN and "confirmed" not in runs.get(column, ["confirmed"]):
                runs[column] |= check(source, output)
                print(name, column, runs[column]["confirmed"], flush=True)
            store.write_text(json.dumps(kept))
    common.report(arguments.out / "arithmetic.csv", [row(n, published.get(n), kept[n]) for n in files if kept[n]])
    for column in COLUMNS:
        if core := [name for name in files if name in published and published[name].core and column in kept[name]]:
            print(summary(column, [kept[name][column] for name in core], [published[name] for name in core]))


if __name__ == "__main__":
    common.run(main)
