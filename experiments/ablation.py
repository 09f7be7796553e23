"""What each rule is worth on any circuits, at low effort: the T-count with all rules, and with each one left out."""

from statistics import fmean

import common

import mcr_egraph


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("circuits", nargs="+", help="files or folders")
    parser.add_argument("--rules", action="append", metavar="FILE", help="a .egg file of your own")
    parser.add_argument("--without", action="append", metavar="NAME", help="default: each rule, then all MCR rules")
    parser.add_argument("--always-without", action="append", default=[], metavar="NAME", help="what no run uses")
    parser.add_argument("--effort", default="low", help="default: low, which is the rules alone")
    parser.add_argument("--seeds", type=int, default=3, help="to average over, as the search is random")
    arguments = parser.parse_args()
    options = {name: getattr(arguments, name) for name in ("rules", "without", "always_without", "effort", "seeds")}
    ablation = mcr_egraph.ablate(arguments.circuits, **options)
    rows = []
    for name, counts in ("nothing", ablation.baseline), *ablation.counts.items():
        means = {circuit: round(fmean(own), 1) for circuit, own in counts.items()}
        rows.append({"without": name, "total T": round(sum(map(fmean, counts.values())), 1), **means})
    names, lost = list(ablation.lost), list(ablation.lost.values())
    common.report(arguments.out / "ablation.csv", rows)
    figure, axes = common.figure(1, 7.5, 1.2 + 0.3 * len(names))
    axes.bar_label(axes.barh(names, lost, color="#2680c2"), fmt="%+.1f", padding=3)
    axes.invert_yaxis()
    axes.margins(x=0.15)
    axes.set(xlabel=f"more T gates without it, beside {rows[0]['total T']:g} with all rules")
    figure.savefig(arguments.out / "ablation.png")


if __name__ == "__main__":
    common.run(main)
