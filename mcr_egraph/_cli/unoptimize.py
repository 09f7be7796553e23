"""``mcr-egraph unoptimize``"""

import sys
from argparse import Namespace

from mcr_egraph._api.circuits import load
from mcr_egraph._api.figures import counts
from mcr_egraph._benchmarks.unoptimize import unoptimize
from mcr_egraph._files import check_writable, write_atomically
from mcr_egraph._formats.circuits import Source, as_text, format_of


def run(arguments: Namespace) -> int:
    output = "-" if arguments.output is None else arguments.output
    check_writable(output)
    format_of("qasm", output)  # refuses a name such as x.tfc, whatever --format says
    target = f".{arguments.format}" if arguments.format else output
    start = arguments.qubits or Source.of(arguments.input, target)
    grown = unoptimize(start, rounds=arguments.rounds, swap=arguments.swap, seed=arguments.seed)
    program = load(grown)
    if not isinstance(grown, str):
        grown = as_text(program, format_of("qasm", target))
    write_atomically(output, grown)
    print(f"T-count {counts(program)['t_count']}", file=sys.stderr if output == "-" else sys.stdout)
    return 0
