"""Time and memory of the whole process beside tzap's, how both grow with a circuit, and the speed of the walk.
Also `verify` beside the run that it checks, and circuits with many wide fences.

Run it on an idle machine. The two programs take turns, and each figure is the median of its repeats.
"""

import os
import re
import shutil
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

PARTS = ("core", "merge", "large", "multipliers", "growth", "moves", "window", "loading", "verify", "fences")
LARGE = ("hwb8", "hwb12")
FENCES = ("barrier", "reset", "delay[10ns]")
MULTIPLIERS = ("gf2^16_mult", "gf2^32_mult", "gf2^64_mult", "gf2^128_mult")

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
SATURATION = """
from mcr_egraph import PBC, saturate
assert saturate(PBC.from_paulis(['I' * k + 'Z' + 'I' * (9 - k) for k in range(10)])).saturated
"""
SMALL_RUN = """
import mcr_egraph, sys, time
mcr_egraph.optimize(sys.argv[1], jobs=1)
print(time.process_time())
"""
WHOLE_PACKAGE = """
import importlib, mcr_egraph._egraph.engine as engine
engine._load_alone = lambda: importlib.import_module('egglog.bindings')
"""


def process(*command: Any) -> tuple[float, ...]:
    """Seconds, and the peak megabytes of the process together with its workers."""
    done = subprocess.run([sys.executable, "-c", METER, *map(str, command)], capture_output=True, text=True, check=True)
    return tuple(map(float, done.stdout.split()))


def beside_tzap(label: str, source: Path, setting: str, out: Path, repeats: int) -> dict[str, Any]:
    """`setting` is the merge strategy, or an effort."""
    ours = ["--strategy", "merge"] if setting == "merge" else ["--effort", setting]
    commands = (
        tzap_command(source, out / "tzap.qasm"),
        [sys.executable, "-m", "mcr_egraph", "optimize", source, "-o", out / "ours.qasm", *ours],
    )
    runs = [[figure for command in commands for figure in process(*command)] for _ in range(repeats)]
    tzap_seconds, tzap_memory, seconds, memory = map(statistics.median, zip(*runs, strict=True))
    counts = [
        len(re.findall(r"^t(?:dg)? ", (out / f"{who}.qasm").read_text(), re.MULTILINE)) for who in ("ours", "tzap")
    ]
    row = {"circuit": label, "setting": setting, "T": counts[0], "tzap T": counts[1], "s": round(seconds, 2)}
    row |= {"tzap s": round(tzap_seconds, 2), "time ratio": round(seconds / tzap_seconds, 2)}
    row |= {"MB": round(memory), "tzap MB": round(tzap_memory)}
    print(*row.values(), flush=True)
    return row


def beside_its_run(label: str, source: Path, setting: str, out: Path, repeats: int) -> dict[str, Any]:
    """`verify` with the certificate of a run. It must answer "equivalent", or the measurement fails."""
    ours, certificate = [sys.executable, "-m", "mcr_egraph"], ["--certificate", out / "ours.cert"]
    commands = (
        [*ours, "optimize", source, "-o", out / "ours.qasm", "--effort", setting, *certificate],
        [*ours, "verify", source, out / "ours.qasm", *certificate],
    )
    runs = [[figure for command in commands for figure in process(*command)] for _ in range(repeats)]
    run_seconds, run_memory, seconds, memory = map(statistics.median, zip(*runs, strict=True))
    row = {"circuit": label, "setting": setting, "run s": round(run_seconds, 2), "verify s": round(seconds, 2)}
    row |= {"time ratio": round(seconds / run_seconds, 2), "run MB": round(run_memory), "verify MB": round(memory)}
    print(*row.values(), flush=True)
    return row


def fenced(fence: str, out: Path, qubits: int = 1000, layers: int = 3000) -> Path:
    """Layers of a T gate, a CNOT and that statement on all qubits."""
    lines = [f'OPENQASM 3.0; include "stdgates.inc"; qubit[{qubits}] q;\n']
    lines += (f"t q[{k % qubits}]; cx q[{k % qubits}], q[{(k + 1) % qubits}]; {fence} q;\n" for k in range(layers))
    (path := out / "fenced.qasm").write_text("".join(lines))
    return path


def tzap_command(source: Path, output: Path) -> list[Any]:
    found = shutil.which("tzap", path=Path(sys.executable).parent) or shutil.which("tzap")
    if not found:
        raise SystemExit("tzap is not installed: pip install tzap")
    return [found, source, "--decompose-ccx", "-o", output]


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


def window(folder: Path, out: Path, repeats: int) -> dict[str, Any]:
    """A process that saturates ten commuting rotations, beside tzap on the smallest benchmark."""
    (source,) = common.circuit_files(folder, ["tof_3"], ()).values()
    peer = tzap_command(source, out / "tzap.qasm")
    runs = [(process(*peer)[0], process(sys.executable, "-c", SATURATION)[0]) for _ in range(repeats)]
    tzap_seconds, seconds = map(statistics.median, zip(*runs, strict=True))
    return {"s": round(seconds, 2), "tzap s": round(tzap_seconds, 2), "time ratio": round(seconds / tzap_seconds, 2)}


def loading(folder: Path, repeats: int) -> dict[str, Any]:
    """The CPU time of a small run, and of one that imports egglog's whole package and not only its core."""
    (source,) = common.circuit_files(folder, ["tof_3"], ()).values()

    def seconds(first: str) -> float:
        command = [sys.executable, "-c", first + SMALL_RUN, str(source)]
        return float(subprocess.run(command, capture_output=True, check=True).stdout)

    runs = [(seconds(""), seconds(WHOLE_PACKAGE)) for _ in range(repeats)]
    core, whole = map(statistics.median, zip(*runs, strict=True))
    return {"core s": round(core, 2), "package s": round(whole, 2), "share saved": round(1 - core / whole, 2)}


def cases(part: str, folder: Path, out: Path) -> list[tuple[str, Path, str]]:
    """The name, file and setting of each row of a part."""
    core = [name for name, others in common.published().items() if others.core]
    usual = {"core": core, "multipliers": MULTIPLIERS, "merge": (*LARGE, MULTIPLIERS[-1])}
    files = common.circuit_files(folder, (), usual.get(part, (*LARGE, MULTIPLIERS[-2]) if part == "verify" else LARGE))
    if part == "growth":
        name, file = next(iter(files.items()))
        longer = repeated(file, 10, out)
        return [(f"{name}, ten times over", longer, setting) for setting in ("merge", "default")]
    rows = [(name, file, "merge" if part == "merge" else "default") for name, file in files.items()]
    if part == "large":
        (out / "table_I_n9.qasm").write_text(mcr_egraph.unoptimize(9).to_qasm())
        rows.append(("Table I, n = 9", out / "table_I_n9.qasm", "default"))
    return rows


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    out = arguments.out
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # both programs may cache their bytecode, as installs do
    for part in arguments.parts:
        if part == "window":
            common.report(out / "speed_window.csv", [window(arguments.circuits, out, arguments.repeats)])
            continue
        if part == "loading":
            common.report(out / "speed_loading.csv", [loading(arguments.circuits, arguments.repeats)])
            continue
        if part == "fences":
            rows = [beside_its_run(fence, fenced(fence, out), "default", out, arguments.repeats) for fence in FENCES]
            common.report(out / "speed_fences.csv", rows)
            continue
        chosen = cases(part, arguments.circuits, out)
        if part == "moves":
            common.report(out / "speed_moves.csv", [moves_per_second(file) for _, file, _ in chosen])
            continue
        rows = [(beside_its_run if part == "verify" else beside_tzap)(*case, out, arguments.repeats) for case in chosen]
        common.report(out / f"speed_{part}.csv", rows)
        ratios = [row["time ratio"] for row in rows]
        print(f"{part}: time ratio {min(ratios)} to {max(ratios)}, median {statistics.median(ratios):.2f}")


if __name__ == "__main__":
    common.run(main)
