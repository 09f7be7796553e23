"""The saturate strategy beside greedy, and the time of saturation beside tzap's on tof_3, as whole processes.

`xy` is Table III with the paper's rules alone, `core` the core circuits with all shipped rules, and `window` a call of
saturate() on XX YY XY YX twice. It takes a few minutes.
"""

import os
import re
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import common
from speed import process, tzap_command

from mcr_egraph import kicked_xy, optimize

Row = dict[str, Any]

PARTS = ("xy", "core", "window")
GRAPHS = (6, 12, 18, 24, (2, 2), (3, 3), (4, 4), (5, 5))
WINDOW = """
from mcr_egraph import PBC, saturate
graph = saturate(PBC.from_paulis(['XX', 'YY', 'XY', 'YX'] * 2), exhaustive={})
assert graph.saturated and graph.extract().t_count == 0
"""


def xy() -> Iterator[Row]:
    for graph in GRAPHS:
        started = time.process_time()
        result = optimize(kicked_xy(graph), strategy="saturate", without="spider-nest", jobs=1)
        row = {"size": graph, "T before": result.t_count_before, "ideal": kicked_xy(graph, field=0).t_count}
        yield row | {"saturate": result.t_count, "CPU s": round(time.process_time() - started, 1)}


def beside(peer: list[Any], repeats: int, *command: Any) -> Row:
    runs = [(process(*peer)[0], process(sys.executable, *command)[0]) for _ in range(repeats)]
    tzap_seconds, seconds = map(statistics.median, zip(*runs, strict=True))
    return {"s": round(seconds, 2), "tzap s": round(tzap_seconds, 2), "time ratio": round(seconds / tzap_seconds, 1)}


def core(files: dict[str, Path], peer: list[Any], repeats: int, out: Path) -> Iterator[Row]:
    for name, file in files.items():
        times = beside(peer, repeats, "-m", "mcr_egraph", "optimize", file, "-o", out, "--strategy", "saturate")
        yield {
            "circuit": name,
            "greedy": optimize(file, strategy="greedy", jobs=1).t_count,
            "paper's rules": optimize(file, strategy="saturate", without="spider-nest", jobs=1).t_count,
            "saturate": len(re.findall(r"^t(?:dg)? ", out.read_text(), re.MULTILINE)),
            **times,
        }


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--names", nargs="+", default=(), help="circuits in the folder (default: the core ones)")
    parser.add_argument("--repeats", type=int, default=1)
    arguments = parser.parse_args()
    out, repeats = arguments.out, arguments.repeats
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # both programs may cache their bytecode, as installs do
    for part in arguments.parts:
        if part == "xy":
            common.report(out / "saturation_xy.csv", list(xy()))
            continue
        peer = tzap_command(common.circuit_files(arguments.circuits, ["tof_3"], ())["tof_3"], out / "tzap.qasm")
        if part == "window":
            rows = [{"exhaustive": all_, **beside(peer, repeats, "-c", WINDOW.format(all_))} for all_ in (False, True)]
        else:
            usual = [name for name, others in common.published().items() if others.core]
            files = common.circuit_files(arguments.circuits, arguments.names, usual)
            rows = list(core(files, peer, repeats, out / "ours.qasm"))
            total = {column: sum(row[column] for row in rows) for column in ("greedy", "paper's rules", "saturate")}
            rows.append({"circuit": "total", **total, "time ratio": max(row["time ratio"] for row in rows)})
        common.report(out / f"saturation_{part}.csv", rows)


if __name__ == "__main__":
    common.run(main)
