"""The compiler benchmark: Algorithm 3 of the MCR paper."""

import hashlib
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from mcr_egraph._api.circuits import load
from mcr_egraph._api.figures import counts, layering
from mcr_egraph._api.verify import verify
from mcr_egraph._benchmarks.optimizers import Optimizer, OptimizerChoice, built_in, resolve, timed
from mcr_egraph._benchmarks.plain import Plain, own_text, plain
from mcr_egraph._benchmarks.table import Comparison, Table
from mcr_egraph._errors import InputError
from mcr_egraph._files import PathLike
from mcr_egraph._formats.circuits import circuit_files, is_path
from mcr_egraph._pbc.symbols import keeping
from mcr_egraph._workers import Workers
from mcr_egraph._workers.children import Children

__all__ = ["Comparison", "compare"]

_children = Children(quiet=True)


class _Task(NamedTuple):
    row: Comparison
    given: Plain
    optimizer: Optimizer
    original: int
    timeout: float | None


def compare(
    circuits: PathLike | Iterable[Any] | Mapping[str, Any],
    optimizers: Iterable[OptimizerChoice] | Mapping[str, OptimizerChoice] | None = None,
    *,
    original_t: int | Mapping[str, int] = 0,
    timeout: float | None = 300,
    csv: PathLike | None = None,
    seed: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Comparison], None] | None = None,
) -> list[Comparison]:
    """Run optimizers on circuits, each in a process of its own, and check what they return.

    Each gets the same OpenQASM 2 text, on one register and without final measurements.

    Args:
        circuits: Files, folders or anything else that ``optimize`` takes; or a mapping from names to circuits.
        optimizers: Built-in names, command templates with ``{in}`` and ``{out}``, or callables from OpenQASM 2
            text to a circuit; or a mapping from names to those. By default, the built-in ones that are installed.
        original_t: The T-count before unoptimization, for p: one number, or one for each name.
        timeout: Seconds for one optimizer on one circuit.
        csv: A file that gets each row as it comes. Rows that it already has are not run again.
        seed: For this package's strategies.
        jobs: How many to run at once. By default one for each core; take 1 for the fairest times.
        executor: Where to run them in place of local processes.
        progress: Called with each new row.

    Returns:
        One row for each circuit and optimizer, in the order given.
    """
    if timeout is not None and not timeout > 0:
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    chosen = _optimizers(optimizers, seed)
    table = Table(csv)
    planned: dict[str, Comparison] = {}
    tasks = []
    for name, circuit in _named(circuits).items():
        original = original_t.get(name, 0) if isinstance(original_t, Mapping) else original_t
        blank, given, own = _prepared(name, circuit, bool(table.rows))
        for optimizer in chosen:
            key, former = (_key(name, text, original, optimizer) for text in (given.text, own))
            table.rekey(former, key)
            row = planned[key] = replace(blank, optimizer=optimizer.name, key=key)
            if _is_done(table.rows.get(key), timeout):
                planned[key] = replace(table.rows[key], circuit=name, optimizer=optimizer.name)
            elif given.text:
                tasks.append(_Task(row, given, optimizer, original, timeout))
    table.start()
    try:
        with Workers(jobs, executor) as workers:
            for _, row in workers.each(_measure, tasks, lost=_lost):
                planned[row.key] = row
                table.add(row)
                if progress:
                    progress(row)
    finally:
        _children.dismiss()
    table.finish(planned)
    return list(planned.values())


@keeping()
def _prepared(name: str, circuit: Any, resuming: bool) -> tuple[Comparison, Plain, str]:
    """A row with the input's figures, the text for the optimizers, and the text by which older rows are keyed."""
    try:
        program = load(circuit)
        given, before = plain(program), counts(program)
    except InputError as error:
        return Comparison(name, "", "bad input", detail=str(error)), Plain("", False), ""
    own = given.text
    if resuming:
        with suppress(InputError):
            own = own_text(program)
    blank = Comparison(name, "", "", before["t_count"], two_qubit_count_before=before["two_qubit_count"])
    layers, weight = layering(program)
    return (
        replace(blank, t_depth_before=before["t_depth"], t_layers_before=layers, pauli_weight_before=weight),
        given,
        own,
    )


def _key(name: str, text: str, original: int, optimizer: Optimizer) -> str:
    return hashlib.sha256(repr((name, text, original, optimizer.name, optimizer.recipe)).encode()).hexdigest()[:16]


def _named(circuits: Any) -> Mapping[str, Any]:
    if isinstance(circuits, Mapping):
        return circuits
    named: dict[str, Any] = {}
    for index, item in enumerate(
        circuits if isinstance(circuits, Iterable) and not isinstance(circuits, str) else [circuits]
    ):
        named |= (
            {os.fspath(path): path for path in circuit_files(item)} if is_path(item) else {f"circuit {index}": item}
        )
    return named


def _optimizers(choices: Any, seed: int) -> list[Optimizer]:
    if choices is None:
        return [
            resolve(None, name, seed) for name, item in built_in(seed).items() if item.installed and "-" not in name
        ]
    choices = [choices] if isinstance(choices, str) or callable(choices) else choices
    pairs = choices.items() if isinstance(choices, Mapping) else ((None, choice) for choice in choices)
    chosen = [resolve(name, choice, seed) for name, choice in pairs]
    if len({optimizer.name for optimizer in chosen}) < len(chosen):
        raise InputError(f"the optimizers need distinct names, not {', '.join(item.name for item in chosen)}")
    return chosen


def _is_done(row: Comparison | None, timeout: float | None) -> bool:
    if row is None or row.status in ("not installed", "bad input"):
        return False
    return row.status != "timeout" or (timeout is not None and timeout <= (row.seconds or 0))


def _lost(task: _Task, reason: str) -> Comparison:
    return replace(task.row, status="crash", detail=reason)


def _measure(task: _Task) -> Comparison:
    row, (text, only_gates), optimizer, original, timeout = task
    if not optimizer.installed:
        return replace(row, status="not installed", detail=f"there is no module {optimizer.module}")
    try:
        output, certificate, seconds = _children.call(partial(timed, optimizer, text), timeout)
    except TimeoutError:
        return replace(row, status="timeout", seconds=timeout, detail=f"no result within {timeout:g} s")
    except ChildProcessError as error:
        fair = only_gates or optimizer.ours
        return replace(row, status="crash" if fair else "unsupported", detail=str(error))
    program = load(output)
    after, verdict, before = (counts(program), verify(text, program, certificate=certificate), row.t_count_before or 0)
    return replace(
        row,
        status="ok",
        t_count=after["t_count"],
        reduction=round((before - after["t_count"]) / (before - original), 6) if before > original else None,
        two_qubit_count=after["two_qubit_count"],
        seconds=round(seconds, 4),
        equivalence=verdict.status,
        detail=verdict.reason,
        t_depth=after["t_depth"],
        **layering(program)._asdict(),
    )
