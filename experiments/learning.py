"""Learns rules from four circuits, and measures them at low effort on the other core circuits.

The spider nests are left out, unless --with-nests is given.
"""

import common

import mcr_egraph

TEACHERS = ("hwb6", "mod_red_21", "csla_mux_3", "barenco_tof_5")


def main() -> None:
    parser = common.parser(__doc__, benchmarks=True)
    parser.add_argument("names", nargs="*", help="circuits to measure on (default: the other core ones)")
    parser.add_argument("--learn-from", nargs="+", default=TEACHERS, metavar="NAME", help="(default: %(default)s)")
    parser.add_argument("--with-nests", action="store_true", help="learn beside the shipped spider nests")
    parser.add_argument("--seeds", type=int, default=2, help="to average over (default: 2)")
    parser.add_argument("--jobs", type=int, help="local processes (default: one for each core)")
    arguments = parser.parse_args()
    core = [name for name, row in common.published().items() if row.core]
    teachers = common.circuit_files(arguments.circuits, arguments.learn_from, ())
    files = common.circuit_files(arguments.circuits, arguments.names, core)
    others = {name: path for name, path in files.items() if name not in teachers}
    without = [] if arguments.with_nests else ["spider-nest"]
    runs = {"seeds": arguments.seeds, "jobs": arguments.jobs}
    learned = mcr_egraph.learn_rules(teachers, without=without, **runs)
    learned.write(arguments.out / "learned.egg")
    print(learned, end="\n\n", flush=True)
    if learned:
        ablation = mcr_egraph.ablate(others, rules=learned, without="learned", always_without=without, **runs)
        ablation.write(arguments.out / "learning.csv")
        print(f"On {len(others)} other circuits:\n{ablation}\n\nwrote learned.egg and learning.csv in {arguments.out}")


if __name__ == "__main__":
    common.run(main)
