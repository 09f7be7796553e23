"""What each pass saves for a second of one core, within the default effort or another."""

import time
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import common

import mcr_egraph
from mcr_egraph._passes.interface import Context, Pass
from mcr_egraph._passes.trail import Trail
from mcr_egraph._search import exploration


@dataclass
class Meter:
    saved: int = 0
    seconds: float = 0
    work: int = 0


def metered(each: Pass, meters: dict[tuple[str, str], Meter]) -> Pass:
    def wrapped(method: Any) -> Any:
        def run(context: Context, trail: Trail, budget: int) -> Any:
            length, work, started = len(trail), context.work, time.process_time()
            answer = method(context, trail, budget)
            meter = meters[each.name, method.__name__.strip("_")]
            meter.saved += length - len(trail)
            meter.seconds += time.process_time() - started
            meter.work += context.work - work
            return answer

        return run if method else None

    return replace(each, episode=wrapped(each.episode), first=wrapped(each.first), opening=wrapped(each.opening))


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help="of circuits (default: the core ones)")
    parser.add_argument("--effort", default="default")
    arguments = parser.parse_args()
    core = [name for name, others in common.published().items() if others.core]
    meters: dict[tuple[str, str], Meter] = defaultdict(Meter)
    exploration.PASSES = tuple(metered(each, meters) for each in exploration.PASSES)
    for source in common.circuit_files(arguments.circuits, arguments.names, core).values():
        mcr_egraph.optimize(source, effort=arguments.effort, jobs=1)
    rows = [
        {
            "pass": name,
            "function": function,
            "T saved in all lanes": meter.saved,
            "s": round(meter.seconds, 2),
            "T for a second": round(meter.saved / max(meter.seconds, 1e-3)),
            "ns for a unit of work": round(meter.seconds * 1e9 / meter.work, 1) if meter.work else "",
        }
        for (name, function), meter in meters.items()
    ]
    common.report(arguments.out / "passes.csv", rows)


if __name__ == "__main__":
    common.run(main)
