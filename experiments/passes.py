"""What each pass is credited with beside the others, and what it saves by itself for a second of one core."""

import time
from collections import Counter
from typing import Any

import common

import mcr_egraph

PASSES = {"products": (), "transport": (), "walk": (), "todd": (), "flips": ("todd",)}  # with what each needs


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help="of circuits (default: the core ones)")
    parser.add_argument("--effort", default="default")
    arguments = parser.parse_args()
    core = [name for name, others in common.published().items() if others.core]
    files = common.circuit_files(arguments.circuits, arguments.names, core).values()

    def run(**options: Any) -> tuple[list[mcr_egraph.Result], float]:
        started = time.process_time()
        return [mcr_egraph.optimize(file, jobs=1, **options) for file in files], time.process_time() - started

    merged, credits = sum(result.t_count for result in run(strategy="merge")[0]), Counter[str]()
    for result in run(effort=arguments.effort)[0]:
        for name, figures in result.statistics.rules.items():
            credits[name if name in (*PASSES, "merge") else "walk"] += figures.saved
    rows = []
    for name, needed in PASSES.items():
        results, seconds = run(effort=arguments.effort, without=[own for own in PASSES if own not in (name, *needed)])
        saved = merged - sum(result.t_count for result in results)
        figures = {"T saved alone": saved, "s": round(seconds, 1), "T for a second": round(saved / seconds)}
        rows.append({"pass": " with ".join([name, *needed]), "T credited among all": credits[name], **figures})
    common.report(arguments.out / "passes.csv", rows)


if __name__ == "__main__":
    common.run(main)
