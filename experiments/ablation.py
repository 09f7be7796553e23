"""What each rule is worth on any circuits, at low effort: the T-count with all rules, and with each one left out."""

from pathlib import Path

import common

import mcr_egraph
from mcr_egraph._egraph.library import BASIC, choose_rules
from mcr_egraph._formats.circuits import circuit_files


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("circuits", nargs="+", help="files or folders")
    parser.add_argument("--rules", action="append", metavar="FILE", help="a .egg file of your own")
    parser.add_argument("--without", action="append", metavar="NAME", help="default: each rule, then all MCR rules")
    parser.add_argument("--effort", default="low", help="default: low, which is the rules alone")
    parser.add_argument("--seeds", type=int, default=3, help="to average over, as the search is random")
    arguments = parser.parse_args()
    files = [Path(file) for path in arguments.circuits for file in circuit_files(path)]
    names = arguments.without or [
        *(rule.name for rule in choose_rules(arguments.rules) if rule.name not in BASIC),
        "mcr",
    ]
    rows = []
    for name in [None, *names]:
        options = {"rules": arguments.rules, "without": [name] if name else [], "effort": arguments.effort}
        totals = dict.fromkeys(files, 0)
        for seed in range(arguments.seeds):
            for file, result in zip(files, mcr_egraph.optimize_many(files, seed=seed, **options), strict=True):
                if isinstance(result, Exception):
                    raise result
                totals[file] += result.t_count
        means = {file.name: round(total / arguments.seeds, 1) for file, total in totals.items()}
        rows.append(
            {"without": name or "nothing", "total T": round(sum(totals.values()) / arguments.seeds, 1), **means}
        )
    common.report(arguments.out / "ablation.csv", rows)
    figure, axes = common.figure(1, 7.5, 1.2 + 0.3 * len(names))
    lost = [row["total T"] - rows[0]["total T"] for row in rows[1:]]
    axes.bar_label(axes.barh(names, lost, color="#2680c2"), fmt="%+.1f", padding=3)
    axes.invert_yaxis()
    axes.margins(x=0.15)
    axes.set(xlabel=f"more T gates without it, beside {rows[0]['total T']:g} with all rules")
    figure.savefig(arguments.out / "ablation.png")


if __name__ == "__main__":
    common.run(main)
