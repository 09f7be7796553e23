"""The arguments of ``mcr-egraph rules``. This imports nothing heavy, so that ``--help`` answers at once."""

from argparse import ArgumentParser
from typing import Any

from mcr_egraph._cli.options import add_command, add_rule_options, add_seed, add_worker_options, count


def add_rules(commands: Any) -> None:
    command = add_command(commands, "rules", "list, check, derive, measure and find rewrite rules")
    actions = command.add_subparsers(dest="action", required=True)
    add_rule_options(add_command(actions, "list", "list the rules that a run would use"))
    check = add_command(
        actions,
        "check",
        "compare both sides of each rule exactly",
        "Exit status 1 if a rule is unsound, or if nothing satisfies its guards.",
    )
    check.add_argument("files", nargs="*", metavar="FILE", help=".egg files (default: the shipped rules)")
    add_seed(check)
    derive = add_command(
        actions,
        "derive",
        "say whether the shipped rules already give each rule, and by which steps",
        "Exit status 1 if a rule is unsound, or if nothing satisfies its guards.",
    )
    derive.add_argument("files", nargs="+", metavar="FILE", help=".egg files")
    derive.add_argument("--node-limit", type=count, metavar="N", help="e-nodes for each side (default: 100000)")
    add_rule_options(derive)
    for add in _ablate, _discover, _learn:
        add(actions)


def _ablate(actions: Any) -> None:
    command = add_command(actions, "ablate", "measure what is lost without each rule or pass")
    _add_runs(command, "low", 3)
    command.add_argument("--strategy", choices=("egraph", "saturate", "greedy"), help="default: egraph")
    command.add_argument("--rules", action="append", metavar="FILE|NAME", help="as for optimize; may be repeated")
    command.add_argument(
        "--without",
        action="append",
        default=[],
        metavar="NAME",
        help="what to leave out in turn, with commas for several at once; may be repeated (default: each in use)",
    )
    command.add_argument("--always-without", action="append", default=[], metavar="NAME", help="what no run uses")
    command.add_argument(
        "-o", "--output", action="append", default=[], metavar="OUT", help="a .csv table or .svg plot; may be repeated"
    )


def _discover(actions: Any) -> None:
    command = add_command(actions, "discover", "list all short identities, and print those that the rules do not give")
    command.add_argument("-n", "--qubits", type=count, default=2, metavar="N", help="2 (the default) or 3")
    command.add_argument("--length", type=count, metavar="N", help="rotations on a side (default: 6, or 4 on 3 qubits)")
    add_rule_options(command)
    command.add_argument("-o", "--output", metavar="OUT.egg", help="write the rules there, and do not print them")


def _learn(actions: Any) -> None:
    command = add_command(actions, "learn", "make rules of the steps that other passes take on circuits")
    _add_runs(command, "default", 2)
    command.add_argument("--limit", type=count, default=6, metavar="N", help="identities to measure (default: 6)")
    command.add_argument("--least-gain", type=float, metavar="N", help="of a rule that is kept (default: 0)")
    add_rule_options(command)
    command.add_argument("-o", "--output", metavar="OUT.egg", help="write the rules there, and do not print them")


def _add_runs(command: ArgumentParser, effort: str, seeds: int) -> None:
    command.add_argument("inputs", nargs="+", metavar="IN", help="circuit files or folders")
    command.add_argument("--seeds", type=count, default=seeds, metavar="N", help=f"runs of each (default: {seeds})")
    efforts = ("low", "default", "high", "max")
    command.add_argument("--effort", choices=efforts, default=effort, help=f"of the runs (default: {effort})")
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each run")
    add_worker_options(command)
