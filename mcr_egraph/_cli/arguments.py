"""The arguments of every command. This imports nothing heavy, so that ``--help`` answers at once."""

from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from mcr_egraph import __version__


def parser() -> ArgumentParser:
    top = ArgumentParser(prog="mcr-egraph", description="Remove T gates from quantum circuits, and check the result.")
    top.add_argument("--version", action="version", version=f"mcr-egraph {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in _optimize, _verify, _compare, _unoptimize, _rules, _draw:
        add(commands)
    return top


def _command(commands: Any, name: str, summary: str, details: str = "") -> ArgumentParser:
    description = f"{summary[0].upper()}{summary[1:]}. {details}"
    return commands.add_parser(name, help=summary, description=description, allow_abbrev=False)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is no whole number of at least 1")
    return int(text)


def _rule_options(command: ArgumentParser) -> None:
    command.add_argument(
        "--rules",
        action="append",
        metavar="FILE|NAME",
        help="add the rules of a .egg file, or use only the named shipped ones; may be repeated",
    )
    command.add_argument(
        "--without",
        action="append",
        default=[],
        metavar="NAME",
        help="leave out a rule, all rules with that word, or a pass; may be repeated",
    )


def _search_options(command: ArgumentParser) -> None:
    command.add_argument(
        "--strategy",
        choices=("egraph", "greedy", "merge"),
        default="egraph",
        help="greedy is the paper's MCR Compiler; merge only commutes and merges (default: egraph)",
    )
    command.add_argument(
        "--effort",
        choices=("default", "high"),
        default="default",
        help="high adds annealing, TODD, transport and flips, and takes up to minutes",
    )
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="end each search with the best so far")
    command.add_argument("--iterations", type=int, metavar="N", help="passes of the greedy strategy")
    command.add_argument("--no-padding", dest="padding", action="store_false", help="never use identity padding")
    _rule_options(command)
    _seed(command)


def _seed(command: ArgumentParser) -> None:
    command.add_argument("--seed", type=int, default=0, metavar="N", help="of the random choices (default: 0)")


def _worker_options(command: ArgumentParser) -> None:
    command.add_argument("--jobs", type=_count, metavar="N", help="local processes (default: one for each core)")
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster of this scheduler")


def _output_options(command: ArgumentParser, more: str = "") -> None:
    command.add_argument("-o", "--output", metavar="OUT", help=f"a .qasm, .qc or .pbc file, or - for a pipe{more}")
    command.add_argument("--format", choices=("qasm", "qc", "pbc"), help="default: by OUT's suffix, else the input's")


def _optimize(commands: Any) -> None:
    command = _command(
        commands,
        "optimize",
        "remove T gates from circuit files",
        "Without -o it only prints the figures. Ctrl-C gives the best circuit so far.",
    )
    command.add_argument("inputs", nargs="+", metavar="IN", help="OpenQASM, .qc or PBC files, folders, or - for a pipe")
    _output_options(command, "; for several inputs, a folder")
    _search_options(command)
    _worker_options(command)
    command.add_argument(
        "--certificate", metavar="FILE", help="write the steps of the run; for several inputs, a folder"
    )
    command.add_argument("--stats", action="store_true", help="also print what each rule did")
    command.add_argument("--json", action="store_true", help="print the figures as JSON, a line for each input")


def _verify(commands: Any) -> None:
    command = _command(
        commands,
        "verify",
        "tell whether two circuits are equal up to global phase",
        "Exit status: 0 equivalent, 1 different, 3 unknown, 2 bad input.",
    )
    command.add_argument("original", metavar="IN")
    command.add_argument("optimized", metavar="OUT")
    command.add_argument("--certificate", metavar="FILE", help="as optimize wrote it; decides at any width")
    command.add_argument("--json", action="store_true", help="print the answer as JSON")


def _compare(commands: Any) -> None:
    command = _command(commands, "compare", "run several optimizers on the same circuits")
    command.add_argument("inputs", nargs="*", metavar="IN", help="circuit files or folders")
    command.add_argument(
        "--optimizer",
        "--optimizers",
        dest="optimizers",
        action="append",
        metavar="NAME|TEMPLATE",
        help="egraph, egraph-high, greedy, merge, pyzx, pytket, tzap, qiskit, or several with commas; "
        "or 'NAME=command {in} {out}'; may be repeated (default: all installed but egraph-high)",
    )
    command.add_argument(
        "--family",
        choices=("swap", "noswap", "xy-chain", "xy-lattice"),
        help="generate circuits: unoptimized with or without swaps, or kicked XY",
    )
    command.add_argument(
        "--sizes",
        type=_count,
        nargs="+",
        default=[2, 3, 4],
        metavar="N",
        help="the family's qubits, or sides of the lattice (default: 2 3 4)",
    )
    command.add_argument("--samples", type=_count, default=1, metavar="N", help="unoptimized circuits of each size")
    command.add_argument("--original-t", type=int, default=0, metavar="T", help="the files' least T-count, for p")
    command.add_argument("--timeout", type=float, default=300, metavar="SECONDS", help="for each run (default: 300)")
    command.add_argument("--csv", metavar="FILE", help="write the rows there, and skip those that it already has")
    _seed(command)
    _worker_options(command)


def _unoptimize(commands: Any) -> None:
    command = _command(
        commands, "unoptimize", "add T gates that only MCR can remove", "Without -o it prints the circuit."
    )
    start = command.add_mutually_exclusive_group(required=True)
    start.add_argument("input", nargs="?", metavar="IN", help="a circuit file, or - for a pipe")
    start.add_argument("-n", "--qubits", type=_count, metavar="N", help="start from one rotation about Z…Z")
    _output_options(command)
    command.add_argument("--rounds", type=int, metavar="N", help="identities to insert (default: qubits squared)")
    command.add_argument("--no-swap", dest="swap", action="store_false", help="only insert, as for Table II")
    _seed(command)


def _rules(commands: Any) -> None:
    actions = _command(commands, "rules", "list or check rewrite rules").add_subparsers(dest="action", required=True)
    _rule_options(_command(actions, "list", "list the rules that a run would use"))
    check = _command(
        actions,
        "check",
        "compare both sides of each rule exactly",
        "Exit status 1 if a rule is unsound, or if nothing satisfies its guards.",
    )
    check.add_argument("files", nargs="*", metavar="FILE", help=".egg files (default: the shipped rules)")
    _seed(check)


def _draw(commands: Any) -> None:
    command = _command(commands, "draw", "draw a circuit or a run as SVG")
    command.add_argument(
        "picture",
        choices=("layers", "rewrite", "egraph", "history"),
        help="T layers; a step before and after; a short circuit's e-graph; T-count by time",
    )
    command.add_argument("input", metavar="IN")
    command.add_argument("-o", "--output", required=True, metavar="OUT.svg")
    command.add_argument("--step", type=int, default=0, metavar="N", help="the rewrite to draw (default: 0)")
    _search_options(command)
