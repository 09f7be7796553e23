"""The options that several commands have. This imports nothing heavy, so that ``--help`` answers at once."""

from argparse import ArgumentParser, ArgumentTypeError
from typing import Any


def add_command(commands: Any, name: str, summary: str, details: str = "") -> ArgumentParser:
    description = f"{summary[0].upper()}{summary[1:]}. {details}"
    return commands.add_parser(name, help=summary, description=description, allow_abbrev=False)


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is no whole number of at least 1")
    return int(text)


def add_rule_options(command: ArgumentParser) -> None:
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


def add_reading_options(command: ArgumentParser) -> None:
    command.add_argument(
        "--zero",
        action="append",
        nargs="?",
        const="all",
        metavar="QUBITS",
        help="assume that inputs start in |0>: all (the default), declared for those that the file calls constant, "
        "or registers and qubits with commas, as in 'anc,q[3]'",
    )
    command.add_argument("--drop-barriers", action="store_true", help="remove barriers first")
    command.add_argument(
        "--angle-tolerance",
        type=float,
        metavar="RADIANS",
        help="take an angle this near to a multiple of pi/4 as that multiple (default: 1e-11)",
    )
    command.add_argument(
        "--spare-qubits",
        type=int,
        default=0,
        metavar="N",
        help="let the output have up to N more qubits, which it borrows in any state and gives back (default: 0)",
    )


def add_search_options(command: ArgumentParser) -> None:
    command.add_argument(
        "--strategy",
        choices=("egraph", "saturate", "greedy", "merge"),
        default="egraph",
        help="egraph (the default) walks through rewrites; saturate takes the best term for whole windows; "
        "greedy is the paper's MCR Compiler; merge only commutes and merges",
    )
    command.add_argument(
        "--effort",
        choices=("low", "default", "high", "max"),
        default="default",
        help="of the egraph strategy: low uses the rules alone; default adds a short run of the other passes; "
        "high takes up to minutes; max goes on until --time-limit or Ctrl-C, and keeps -o up to date",
    )
    command.add_argument(
        "--minimize",
        choices=("t-count", "t-depth", "t-layers"),
        help="t-count (the default), or t-depth or t-layers with the T-count second",
    )
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="end each search with the best so far")
    command.add_argument("--iterations", type=int, metavar="N", help="the most rounds of greedy or saturate")
    command.add_argument("--layers", type=count, metavar="N", help="T layers in a window of the saturate strategy")
    command.add_argument("--node-limit", type=count, metavar="N", help="e-nodes at which saturate ends a window")
    command.add_argument(
        "--rotation-cost", type=float, metavar="N", help="T gates that a rotation by another angle is worth"
    )
    command.add_argument(
        "--epsilon",
        type=float,
        metavar="E",
        help="end in Clifford+T, with an error of at most E in operator norm for each other rotation",
    )
    command.add_argument(
        "--total-error", type=float, metavar="E", help="end in Clifford+T, with an error of at most E in all"
    )
    command.add_argument("--no-padding", dest="padding", action="store_false", help="never use identity padding")
    add_reading_options(command)
    add_rule_options(command)
    add_seed(command)


def add_seed(command: ArgumentParser) -> None:
    command.add_argument("--seed", type=int, default=0, metavar="N", help="of the random choices (default: 0)")


def add_worker_options(command: ArgumentParser) -> None:
    command.add_argument("--jobs", type=count, metavar="N", help="local processes (default: one for each core)")
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster of this scheduler")


def add_output_options(command: ArgumentParser, more: str = "") -> None:
    command.add_argument(
        "-o", "--output", metavar="OUT", help=f"a .qasm, .qc, .quipper or .pbc file, or - for a pipe{more}"
    )
    command.add_argument(
        "--format", choices=("qasm", "qc", "quipper", "pbc"), help="default: by OUT's suffix, else the input's"
    )
