"""The T-count against time at max effort, with a plot. Each result is confirmed by another tool.

Runs are kept in the output folder, and a later call does only those that are missing or were shorter.
"""

import json
import time
from pathlib import Path
from typing import Any

import common
from confirm import confirmed

import mcr_egraph

USUAL = ("hwb6", "adder_8", "qcla_mod_7", "gf2^8_mult", "hwb12")
MOMENTS = (1, 10, 60, 600)  # seconds, for the table


def measure(source: Path, output: Path, seconds: float, jobs: int | None) -> dict[str, Any]:
    """The history is that of the best count so far. The result's own is that of its lane, which may start late."""
    started, history = time.perf_counter(), []

    def note(count: int) -> None:
        history.append((time.perf_counter() - started, count))

    result = mcr_egraph.optimize(source, effort="max", time_limit=seconds, jobs=jobs, progress=note)
    note(result.t_count + result.rotation_count)
    output.write_text(result.circuit)
    return {"seconds": seconds, "t": result.t_count, "history": history}


def count_at(history: list[list[float]], seconds: float) -> object:
    return min((count for found, count in history if found <= seconds), default="")


def plot(runs: dict[str, Any], path: Path) -> None:
    published = common.published()
    figure, panels = common.figure(len(runs), 1 + 2.3 * len(runs), 2.9)
    for axes, (name, run) in zip(panels if len(runs) > 1 else [panels], runs.items(), strict=True):
        times, counts = zip(*run["history"], strict=True)
        axes.step(times, counts, where="post", color="#d6336c", label="max effort")
        if name in published:
            axes.axhline(published[name].record, color="black", linewidth=0.8, linestyle="--", label="best known")
        axes.yaxis.get_major_locator().set_params(integer=True)
        axes.set(xscale="log", xlabel="seconds", title=f"{name}: {run['t']}")
    figure.axes[0].set(ylabel="T-count")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(path)


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help=f"of circuits (default: {', '.join(USUAL)})")
    parser.add_argument("--seconds", type=float, default=600, help="for each")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    files = common.circuit_files(arguments.circuits, arguments.names, USUAL)
    store = arguments.out / "max_effort.json"
    kept = json.loads(store.read_text()) if store.exists() else {}
    for name, source in files.items():
        if name not in kept or kept[name]["seconds"] < arguments.seconds:
            kept[name] = measure(source, arguments.out / f"{name}.max.qasm", arguments.seconds, arguments.jobs)
            store.write_text(json.dumps(kept))
            print(name, kept[name]["t"], flush=True)
    rows = []
    for name, source in files.items():
        run = kept[name]
        if "confirmed" not in run:
            run["confirmed"] = confirmed(source, (arguments.out / f"{name}.max.qasm").read_text())
            store.write_text(json.dumps(kept))
        counts = {f"{moment} s": count_at(run["history"], moment) for moment in MOMENTS if moment < run["seconds"]}
        rows.append({"circuit": name, **counts, f"{run['seconds']:g} s": run["t"], "confirmed by": run["confirmed"]})
    plot({name: kept[name] for name in files}, arguments.out / "max_effort.png")
    common.report(arguments.out / "max_effort.csv", rows)


if __name__ == "__main__":
    common.run(main)
