"""Whole programs, with measurements, resets, symbols and any angles: beside tzap, and beside merging alone.

The sections counts and time run on the OpenQASM 2 files of --circuits, such as those of QASMBench and
FTCircuitBench. tzap drops barriers, so --drop-barriers is on. The other sections make their own circuits.
Run it on an idle machine: times are whole processes, which take turns, and each is the median of its repeats.
"""

import math
import random
import re
import statistics
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import common
import tzap
from speed import process, tzap_command

import mcr_egraph
from mcr_egraph import PBC, Result, kicked_xy

Rows = Iterator[dict[str, Any]]
HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'


def optimize(circuit: Any, **options: Any) -> Result:
    return mcr_egraph.optimize(circuit, drop_barriers=True, **options)


def rotations(result: Result) -> int:
    return result.t_count + result.rotation_count


@cache
def by_tzap(program: str) -> int | None:
    """Its T-count, or None if it cannot read the program."""
    try:
        text = tzap.optimize_qasm(program, decompose_ccx=True).qasm
    except tzap.TzapError:
        return None
    return len(re.findall(r"^t(?:dg)? ", text, re.MULTILINE))


def files(arguments: Any) -> list[Path]:
    """Those in which merging leaves only Clifford+T. The others are for ``clifford_t.py``."""
    found = sorted(arguments.circuits.glob("*.qasm"))
    if not found:
        raise SystemExit(f"{arguments.circuits} holds no .qasm file: name a folder with --circuits")
    return [file for file in found if not optimize(file, strategy="merge").rotation_count]


def counts(arguments: Any) -> Rows:
    """T-count of programs in Clifford+T"""
    for file in files(arguments):
        merged, theirs = optimize(file, strategy="merge"), by_tzap(file.read_text())
        row = {"program": file.stem, "input": merged.t_count_before, "tzap": "not read" if theirs is None else theirs}
        yield row | {"merge": merged.t_count, "default": optimize(file).t_count}


def time(arguments: Any) -> Rows:
    """Merging the longest program"""
    file, out = max(files(arguments), key=lambda file: file.stat().st_size), arguments.out / "program.qasm"
    peer = tzap_command(file, out)
    runs = [(*process(*peer), *process(*command(file, out, "merge"))) for _ in range(arguments.repeats)]
    tzap_seconds, tzap_memory, seconds, memory = map(statistics.median, zip(*runs, strict=True))
    row = {"program": file.stem, "s": round(seconds, 2), "tzap s": round(tzap_seconds, 2)}
    yield row | {"time ratio": round(seconds / tzap_seconds, 2), "MB": round(memory), "tzap MB": round(tzap_memory)}


def command(file: Path, out: Path, strategy: str) -> list[Any]:
    return [sys.executable, "-m", "mcr_egraph", "optimize", file, "-o", out, "--drop-barriers", "--strategy", strategy]


def measured_rounds(rounds: int, qubits: int = 12) -> str:
    """Each round has a Toffoli gate on random qubits, then a measurement, a condition and a reset."""
    chance, lines = random.Random(0), [f"{HEAD}qreg q[{qubits}];\ncreg c[1];\nh q;"]
    for _ in range(rounds):
        a, b, c, d = (f"q[{qubit}]" for qubit in chance.sample(range(qubits), 4))
        lines.append(f"ccx {a},{b},{c};\nmeasure {c} -> c[0];\nif(c==1) z {d};\nreset {c};\nh {c};")
    return "\n".join(lines)


def ghz_chain(qubits: int) -> str:
    chain = "".join(f"cx q[{qubit}],q[{qubit + 1}];\n" for qubit in range(qubits - 1))
    return f"{HEAD}qreg q[{qubits}];\nh q[0];\n{chain}t q[{qubits - 1}];\n"


def scaling(arguments: Any) -> Rows:
    """Ten times the measurements, and ten times the width"""
    file, out = arguments.out / "scaled.qasm", arguments.out / "program.qasm"
    cases = ("measurements", measured_rounds, arguments.rounds), ("qubits of a GHZ chain with one T", ghz_chain, 1500)
    for (what, program, size), strategy in product(cases, ("merge", "egraph")):
        figures = []
        for times in 1, 10:
            file.write_text(program(times * size))
            figures.append(process(*command(file, out, strategy)))
        (seconds, memory), (more_seconds, more_memory) = figures
        row = {"size": f"{size:,} → {10 * size:,} {what}", "strategy": strategy}
        row |= {"s": f"{seconds:.2f} → {more_seconds:.2f}", "time ratio": round(more_seconds / seconds, 1)}
        yield row | {"MB": f"{memory:.0f} → {more_memory:.0f}", "memory ratio": round(more_memory / memory, 1)}


def random_program(seed: int, conditions: bool) -> str:
    chance = random.Random(seed)
    qubits = chance.randint(3, 6)
    lines = [f"{HEAD}qreg q[{qubits}];\ncreg c[1];"]
    for _ in range(chance.randint(20, 120)):
        a, b, c = (f"q[{qubit}]" for qubit in chance.sample(range(qubits), 3))
        gates = [f"{name} {a};" for name in ("t", "t", "tdg", "h", "h", "s", "x")]
        gates += [f"cx {a},{b};"] * 4 + [f"cz {a},{b};", f"ccx {a},{b},{c};"]
        others = [f"measure {a} -> c[0];", f"reset {a};"] + [f"if(c==1) {chance.choice(gates)}"] * conditions
        lines.append(chance.choice(others if chance.random() < 0.15 else gates))
    return "\n".join(lines)


def random_programs(arguments: Any) -> Rows:
    """Total T-count of seeded random programs"""
    for conditions in False, True:
        texts = [random_program(seed, conditions) for seed in range(arguments.programs)]
        theirs = list(map(by_tzap, texts))
        read = sum(count is not None for count in theirs)
        row = {"with": "measure, reset" + ", if" * conditions, "programs": len(texts), "read by tzap": read}
        row["tzap"] = sum(theirs) if read == len(texts) else ""
        for name, strategy in ("merge", "merge"), ("default", "egraph"):
            ours = [optimize(text, strategy=strategy).t_count for text in texts]
            above = sum(peer is not None and own > peer for own, peer in zip(ours, theirs, strict=True))
            row |= {name: sum(ours), f"{name} above tzap": above}
        yield row


def beside_merging(circuit: Any) -> dict[str, int]:
    merged = optimize(circuit, strategy="merge")
    before = merged.t_count_before + merged.rotation_count_before
    return {"input": before, "merge": rotations(merged), "default": rotations(optimize(circuit))}


def symbolic(arguments: Any) -> Rows:
    """Rotations of kicked XY, with symbols and with numbers"""
    for name, graph, sites in ("chain of 4", 4, 4), ("chain of 8", 8, 8), ("3 × 3", (3, 3), 9):
        row = {"graph": name, **beside_merging(kicked_xy(graph, coupling="J", field="h"))}
        row["default, with numbers"] = rotations(optimize(kicked_xy(graph, coupling=0.3, field=0.7)))
        yield row | {"with one field rotation a site": len(kicked_xy(graph, coupling=0.3, field=0)) + sites}


def axis(qubits: int, letter: str, *places: int) -> str:
    return "".join(letter if qubit in places else "I" for qubit in range(qubits))


def qaoa(arguments: Any, qubits: int = 10, layers: int = 4) -> Rows:
    """Rotations of QAOA for MaxCut on a ring with its diameters, with one γ and one β for each layer"""
    ring = [(site, (site + 1) % qubits) for site in range(qubits)]
    cost = [axis(qubits, "Z", *edge) for edge in ring + [(site, site + qubits // 2) for site in range(qubits // 2)]]
    mixers = {"X": [axis(qubits, "X", site) for site in range(qubits)]}
    mixers["XY ring"] = [axis(qubits, letter, *edge) for edge in ring for letter in "XY"]
    for name, mixer in mixers.items():
        angles = [f"{symbol}{k}" for k in range(layers) for symbol in ["gamma"] * len(cost) + ["beta"] * len(mixer)]
        yield {"mixer": name, **beside_merging(PBC.from_paulis((cost + mixer) * layers, angles))}


def te_pai_sample(delta: Fraction, seed: int, qubits: int = 6, gates: int = 300, steps: int = 1000) -> PBC:
    """A Heisenberg ring in random fields. Each small Trotter angle becomes 0, ±Δ or π, as in probabilistic angle
    interpolation. The time is such that about `gates` rotations are drawn."""
    fields, chance, step = random.Random(0), random.Random(seed), math.pi * delta
    terms = [(axis(qubits, "Z", site), fields.uniform(-1, 1)) for site in range(qubits)]
    terms += [(axis(qubits, letter, site, (site + 1) % qubits), 1.0) for site in range(qubits) for letter in "XYZ"]
    scale, drawn = gates * math.sin(step) / steps / sum(abs(weight) for _, weight in terms), []
    for pauli, weight in terms * steps:
        theta = abs(weight) * scale
        gap = math.sin((step - theta) / 2)
        odds = math.cos(theta / 2) * gap / math.sin(step / 2), math.sin(theta) / math.sin(step)
        odds += (math.sin(theta / 2) * gap / math.cos(step / 2),)
        (angle,) = chance.choices([0, delta if weight > 0 else -delta, Fraction(1)], odds)
        drawn += [(pauli, angle)] if angle else []
    return PBC.from_paulis(*zip(*drawn, strict=True))


def te_pai(arguments: Any) -> Rows:
    """Mean rotations of a TE-PAI ensemble"""
    for delta in Fraction(1, 4), Fraction(1, 64):
        rows = [beside_merging(te_pai_sample(delta, seed)) for seed in range(arguments.samples)]
        means = {column: round(statistics.mean(row[column] for row in rows), 1) for column in rows[0]}
        yield {"Δ": f"π/{delta.denominator}", "samples": arguments.samples, **means}


SECTIONS: dict[str, Callable[[Any], Rows]] = {
    section.__name__: section for section in (counts, time, random_programs, scaling, symbolic, qaoa, te_pai)
}


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--circuits", type=Path, help="a folder of programs; without it, their sections are left out")
    parser.add_argument("--rounds", type=int, default=1000, help="the smaller number of measurements (default: 1000)")
    parser.add_argument("--programs", type=int, default=20, help="random ones of each kind (default: 20)")
    parser.add_argument("--samples", type=int, default=10, help="of each TE-PAI ensemble (default: 10)")
    parser.add_argument("--repeats", type=int, default=3, help="of the time beside tzap's (default: 3)")
    arguments = parser.parse_args()
    possible = [name for name in SECTIONS if arguments.circuits or name not in ("counts", "time")]
    for name in set(arguments.sections) - set(possible):
        parser.error(f"{name} needs --circuits" if name in SECTIONS else f"there is no section {name}")
    for name in arguments.sections or possible:
        print(f"\n### {SECTIONS[name].__doc__}", flush=True)
        if rows := list(SECTIONS[name](arguments)):
            common.report(arguments.out / f"programs_{name}.csv", rows)


if __name__ == "__main__":
    main()
