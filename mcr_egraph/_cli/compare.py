"""``mcr-egraph compare``"""

import sys
from argparse import Namespace
from itertools import count
from pathlib import Path
from typing import Any

from mcr_egraph._benchmarks.compare import compare
from mcr_egraph._benchmarks.families import family
from mcr_egraph._cli.common import cluster, progress_line
from mcr_egraph._errors import InputError
from mcr_egraph._files import check_apart
from mcr_egraph._formats.circuits import circuit_files
from mcr_egraph._pictures.tables import table

_HEAD = (
    "circuit",
    "optimizer",
    "T before",
    "T",
    "p",
    "2q before",
    "2q",
    "depth",
    "layers",
    "weight",
    "seconds",
    "result",
)


def run(arguments: Namespace) -> int:
    files = [file for path in arguments.inputs for file in circuit_files(path)]
    circuits: dict[str, Any] = {file: Path(file) for file in files}
    originals = dict.fromkeys(circuits, arguments.original_t)
    if arguments.family:
        for name, circuit, original in family(arguments.family, arguments.sizes, arguments.samples, arguments.seed):
            circuits[name], originals[name] = circuit, original
    if not circuits:
        raise InputError("give circuit files, a folder or --family")
    check_apart([arguments.csv] if arguments.csv else [], files)
    choices = arguments.optimizers and [
        choice for item in arguments.optimizers for choice in ([item] if "{" in item else item.split(","))
    ]
    done = count(1)
    with cluster(arguments.scheduler) as executor, progress_line() as show:
        rows = compare(
            circuits,
            choices,
            original_t=originals,
            timeout=arguments.timeout,
            csv=arguments.csv,
            seed=arguments.seed,
            jobs=arguments.jobs,
            executor=executor,
            progress=lambda row: show(f"{next(done)} done, last {row.optimizer} on {row.circuit}"),
        )
    lines = [
        (
            row.circuit,
            row.optimizer,
            row.t_count_before,
            row.t_count,
            _fixed(row.reduction),
            row.two_qubit_count_before,
            row.two_qubit_count,
            _change(row.t_depth_before, row.t_depth),
            _change(row.t_layers_before, row.t_layers),
            _change(row.pauli_weight_before, row.pauli_weight),
            _fixed(row.seconds),
            row.equivalence or f"{row.status}: {row.detail}",
        )
        for row in rows
    ]
    print(table([_HEAD, *lines], left=(0, 1, len(_HEAD) - 1)), file=sys.stderr if arguments.csv == "-" else sys.stdout)
    return 2 if any(row.status == "bad input" for row in rows) else 0


def _change(before: int | None, after: int | None) -> str | None:
    return None if after is None else f"{'-' if before is None else before}>{after}"


def _fixed(number: float | None) -> str | None:
    return None if number is None else f"{number:.3f}"
