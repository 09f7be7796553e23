"""Time and memory of the whole process beside tzap's, how both grow with a circuit, and the speed of the walk.

Run it on an idle machine. The two programs take turns, and each figure is the median of its repeats.
"""

import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import common

import mcr_egraph
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import Walk
from mcr_egraph._search.options import choose_settings

# Run by a small process of its own, since a child of this large one would start with its memory.
METER = """
import os, subprocess, sys, time
def resident(pid):
    try:
        own = int(open(f'/proc/{pid}/statm').read().split()[1]) * os.sysconf('SC_PAGE_SIZE')
        tasks = os.listdir(f'/proc/{pid}/task')
        return own + sum(resident(c) for t in tasks for c in open(f'/proc/{pid}/task/{t}/children').read().split())
    except OSError:
        return 0
started, peak = time.perf_counter(), 0
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
    peak = max(peak, resident(child.pid))
    time.sleep(0.004)
print(time.perf_counter() - started, max(peak, ended[2].ru_maxrss * 1024) / 1e6)
sys.exit(ended[1] != 0)
"""


def process(*command: Any) -> tuple[float, ...]:
    """Seconds, and the peak megabytes of the process together with its workers."""
    done = subprocess.run([sys.executable, "-c", METER, *map(str, command)], capture_output=True, text=True, check=True)
    return tuple(map(float, done.stdout.split()))


def beside_tzap(label: str, source: Path, strategy: str, out: Path, repeats: int) -> dict[str, Any]:
    tools, runs = Path(sys.executable).parent, []
    for _ in range(repeats):
        theirs = process(tools / "tzap", source, "--decompose-ccx", "-o", out / "tzap.qasm")
        runs.append(
            (
                *theirs,
                *process(tools / "mcr-egraph", "optimize", source, "-o", out / "ours.qasm", "--strategy", strategy),
            )
        )
    tzap_seconds, tzap_memory, seconds, memory = map(statistics.median, zip(*runs, strict=True))
    counts = [
        len(re.findall(r"^t(?:dg)? ", (out / f"{who}.qasm").read_text(), re.MULTILINE)) for who in ("ours", "tzap")
    ]
    row = {"circuit": label, "strategy": strategy, "T": counts[0], "tzap T": counts[1], "s": round(seconds, 2)}
    row |= {"tzap s": round(tzap_seconds, 2), "time ratio": round(seconds / tzap_seconds, 2)}
    row |= {"MB": round(memory), "tzap MB": round(tzap_memory)}
    print(row, flush=True)
    return row


def repeated(source: Path, times: int, out: Path) -> Path:
    lines = source.read_text().splitlines(keepends=True)
    (path := out / f"{source.stem}_x{times}.qasm").write_text("".join(lines[:3] + lines[3:] * times))
    return path


def moves_per_second(source: Path) -> dict[str, Any]:
    """In episodes on random stretches, as the strategies run them."""
    rows = mcr_egraph.optimize(source, strategy="merge").pbc._packed.rotations
    context = Context(choose_settings(), "speed", lambda: False)

    def walk(episodes: int) -> None:
        for _ in range(episodes):
            start = context.chance.randint(0, max(0, len(rows) - 96))
            context.state(Walk).episode(Trail(rows[start : start + 96]), 0, 96, 3_000_000, 0.02, 2)

    walk(20)  # saturates the shapes
    moves, started = context.ledger.moves, time.perf_counter()
    walk(200)
    rate = (context.ledger.moves - moves) / (time.perf_counter() - started)
    return {"circuit": source.stem, "rotations": len(rows), "moves per second": int(round(rate, -3))}


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    out, repeats = arguments.out, arguments.repeats
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # both programs may cache their bytecode, as installs do
    peers = common.peers(arguments.data)
    file = {name: common.arithmetic(arguments.data, name) for name in peers}
    (out / "table_I_n9.qasm").write_text(mcr_egraph.unoptimize(9).to_qasm())
    cases = [("Table I, n = 9", out / "table_I_n9.qasm", "egraph")]
    for strategy in "merge", "egraph":
        cases += [(name, file[name], strategy) for name in ("hwb12", "gf2^128_mult", "hwb8")]
        cases.append(("hwb8, ten times over", repeated(file["hwb8"], 10, out), strategy))
    cases.append(("hwb12, ten times over", repeated(file["hwb12"], 10, out), "merge"))
    common.report(
        out / "speed.csv", [beside_tzap(*case, out, 1 if "hwb12, ten" in case[0] else repeats) for case in cases]
    )
    core = [beside_tzap(name, file[name], "egraph", out, 1) for name, row in peers.items() if row["core"] == "yes"]
    common.write_csv(out / "speed_core.csv", core)
    ratios = [row["time ratio"] for row in core]
    print(f"core circuits: time ratio {min(ratios)} to {max(ratios)}, median {statistics.median(ratios)}")
    common.report(out / "moves.csv", [moves_per_second(file[name]) for name in ("hwb6", "hwb8", "hwb10", "hwb12")])


if __name__ == "__main__":
    main()
