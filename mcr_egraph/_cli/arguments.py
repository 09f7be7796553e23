"""The arguments of every command. This imports nothing heavy, so that ``--help`` answers at once."""

import io
import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr, suppress
from typing import Any

from mcr_egraph import __version__
from mcr_egraph._cli.options import (
    add_command,
    add_output_options,
    add_reading_options,
    add_search_options,
    add_seed,
    add_worker_options,
    count,
)
from mcr_egraph._cli.rule_arguments import add_rules

_QUBIT_NAMES = re.compile(r"[\w$\[\], ]+")


def parse(words: Sequence[str]) -> Namespace:
    """The value of ``--zero`` may be left out, so a file after it must not be taken for one."""
    if _with_bare_zero(words, files=True) != _with_bare_zero(words, files=False):
        # A word names a file, but could name a register: it does, unless the command then lacks an input.
        with redirect_stderr(io.StringIO()), suppress(SystemExit):
            return parser().parse_args(_with_bare_zero(words, files=False))
    return parser().parse_args(_with_bare_zero(words, files=True))


def _with_bare_zero(words: Sequence[str], files: bool) -> list[str]:
    """Put ``--zero=all`` first for each ``--zero`` that no qubits follow. With `files`, a file names no qubits."""
    end = words.index("--") if "--" in words else len(words)
    bare = [
        index
        for index, (word, after) in enumerate(zip(words[:end], [*words[1:], ""], strict=False))
        if word == "--zero" and (not _QUBIT_NAMES.fullmatch(after) or (files and os.path.exists(after)))
    ]
    rest = [word for index, word in enumerate(words) if index not in bare]
    return [*rest[:1], *["--zero=all"] * bool(bare), *rest[1:]]


def parser() -> ArgumentParser:
    top = ArgumentParser(prog="mcr-egraph", description="Remove T gates from quantum circuits, and check the result.")
    top.add_argument("--version", action="version", version=f"mcr-egraph {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in _optimize, _verify, _compare, _unoptimize, add_rules, _draw:
        add(commands)
    return top


def _optimize(commands: Any) -> None:
    command = add_command(
        commands,
        "optimize",
        "remove T gates from circuit files",
        "Without -o it only prints the figures. Ctrl-C gives the best circuit so far.",
    )
    command.add_argument("inputs", nargs="+", metavar="IN", help="circuit files, folders, or - for a pipe")
    add_output_options(command, "; for several inputs, a folder")
    add_search_options(command)
    add_worker_options(command)
    command.add_argument(
        "--certificate", metavar="FILE", help="write the steps of the run; for several inputs, a folder"
    )
    command.add_argument("--stats", action="store_true", help="also print what each rule did")
    command.add_argument("--json", action="store_true", help="print the figures as JSON, a line for each input")


def _verify(commands: Any) -> None:
    command = add_command(
        commands,
        "verify",
        "tell whether two circuits are equal up to global phase",
        "Exit status: 0 equivalent or within, 1 different, 3 unknown, 2 bad input.",
    )
    command.add_argument("original", metavar="IN")
    command.add_argument("optimized", metavar="OUT")
    command.add_argument("--certificate", metavar="FILE", help="as optimize wrote it; decides at any width")
    command.add_argument(
        "--within",
        type=float,
        metavar="E",
        help="accept an approximation whose certificate shows an error of at most E",
    )
    add_reading_options(command)
    command.add_argument("--json", action="store_true", help="print the answer as JSON")


def _compare(commands: Any) -> None:
    command = add_command(commands, "compare", "run several optimizers on the same circuits")
    command.add_argument("inputs", nargs="*", metavar="IN", help="circuit files or folders")
    command.add_argument(
        "--optimizer",
        "--optimizers",
        dest="optimizers",
        action="append",
        metavar="NAME|TEMPLATE",
        help="default (or egraph), egraph-low, egraph-high, egraph-t-depth, egraph-t-layers, saturate, greedy, merge, "
        "pyzx, pytket, tzap, qiskit, or several with commas; or 'NAME=command {in} {out}'; may be repeated "
        "(default: all installed whose name has no hyphen)",
    )
    command.add_argument(
        "--family",
        choices=("swap", "noswap", "xy-chain", "xy-lattice"),
        help="generate circuits: unoptimized with or without swaps, or kicked XY",
    )
    command.add_argument(
        "--sizes",
        type=count,
        nargs="+",
        default=[2, 3, 4],
        metavar="N",
        help="the family's qubits, or sides of the lattice (default: 2 3 4)",
    )
    command.add_argument("--samples", type=count, default=1, metavar="N", help="unoptimized circuits of each size")
    command.add_argument("--original-t", type=int, default=0, metavar="T", help="the files' least T-count, for p")
    command.add_argument("--timeout", type=float, default=300, metavar="SECONDS", help="for each run (default: 300)")
    command.add_argument("--csv", metavar="FILE", help="write the rows there, and skip those that it already has")
    add_seed(command)
    add_worker_options(command)


def _unoptimize(commands: Any) -> None:
    command = add_command(
        commands, "unoptimize", "add T gates that only MCR can remove", "Without -o it prints the circuit."
    )
    start = command.add_mutually_exclusive_group(required=True)
    start.add_argument("input", nargs="?", metavar="IN", help="a circuit file, or - for a pipe")
    start.add_argument("-n", "--qubits", type=count, metavar="N", help="start from one rotation about Z…Z")
    add_output_options(command)
    command.add_argument("--rounds", type=int, metavar="N", help="identities to insert (default: qubits squared)")
    command.add_argument("--no-swap", dest="swap", action="store_false", help="only insert, as for Table II")
    add_seed(command)


def _draw(commands: Any) -> None:
    command = add_command(commands, "draw", "draw a circuit or a run as SVG")
    command.add_argument(
        "picture",
        choices=("layers", "rewrite", "egraph", "history"),
        help="T layers; a step before and after; a short circuit's e-graph; T-count by time",
    )
    command.add_argument("input", metavar="IN")
    command.add_argument("-o", "--output", required=True, metavar="OUT.svg")
    command.add_argument("--step", type=int, default=0, metavar="N", help="the rewrite to draw (default: 0)")
    add_search_options(command)
