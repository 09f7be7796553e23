"""Runs the same circuits under several sets of options."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._api.batch import as_finished, check_options
from mcr_egraph._api.result import Result
from mcr_egraph._bench.language import whole
from mcr_egraph._errors import InputError
from mcr_egraph._formats.circuits import Source, circuit_files, is_path

Options = dict[str, Any]


def named_circuits(circuits: Any) -> dict[str, Any]:
    """From one circuit or folder, several, or a dict of circuits by name. Files are read at once."""
    if isinstance(circuits, Mapping):
        pairs = [(str(name), circuit) for name, circuit in circuits.items()]
    else:
        several = isinstance(circuits, list | tuple | set | Iterator | type({}.values()))
        items = circuits if several else [circuits]
        items = [own for item in items for own in (circuit_files(item) if is_path(item) else [item])]
        pairs = [(Path(own).stem if is_path(own) else f"circuit {at}", own) for at, own in enumerate(items, 1)]
        if len(dict(pairs)) < len(pairs):
            pairs = [(os.fspath(own) if is_path(own) else name, own) for name, own in pairs]
    if not pairs:
        raise InputError("there are no circuits to run")
    return {name: Source.of(circuit) if is_path(circuit) else circuit for name, circuit in pairs}


def seeds_of(seeds: int | Iterable[int], options: Options) -> list[int]:
    if "seed" in options:
        raise InputError("give seeds, a number of them or a list, in place of seed")
    result = list(seeds) if isinstance(seeds, Iterable) else list(range(whole("seeds", seeds)))
    if not result or not all(isinstance(seed, int | np.integer) for seed in result):
        raise InputError(f"seeds takes a number of seeds or a list of whole numbers, not {seeds!r}")
    return result


@dataclass
class Runs:
    circuits: dict[str, Any]
    seeds: list[int]
    jobs: int | None
    executor: Executor | None

    def results(self, variants: Sequence[Options]) -> Iterator[tuple[tuple[int, int, int], Result]]:
        """Each with the numbers of its variant, circuit and seed, as they finish. The first error is raised."""
        for variant in variants:
            if variant.get("effort") == "max" and variant.get("time_limit") is None:
                raise InputError("max effort never ends by itself, so it needs a time limit here")
            check_options(variant)
        circuits = list(self.circuits.values())
        places = list(product(range(len(variants)), range(len(circuits)), range(len(self.seeds))))
        own = [variants[variant] | {"seed": self.seeds[seed]} for variant, _, seed in places]
        for index, outcome in as_finished([circuits[at] for _, at, _ in places], self.jobs, self.executor, {}, own):
            if isinstance(outcome, Exception):
                raise outcome
            if outcome.statistics.stopped == "interrupt":  # figures of searches that were cut short would mislead
                raise KeyboardInterrupt
            yield places[index], outcome

    def counts(self, variants: Sequence[Options]) -> tuple[NDArray[np.int64], bool]:
        """The non-Clifford rotations that are left, by variant, circuit and seed; and whether all are T gates."""
        counts, only_t = np.zeros((len(variants), len(self.circuits), len(self.seeds)), np.int64), True
        for place, result in self.results(variants):
            counts[place] = result.t_count + result.rotation_count
            only_t &= not result.rotation_count
        return counts, only_t
