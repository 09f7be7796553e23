"""Many circuits at once, one to a worker."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

from mcr_egraph._api.optimize import optimize
from mcr_egraph._api.result import Result
from mcr_egraph._egraph.library import with_files_read
from mcr_egraph._errors import CheckError, InputError
from mcr_egraph._formats.circuits import Source, is_path
from mcr_egraph._workers import Workers, catching_ctrl_c

Outcome = Result | InputError | CheckError


def optimize_many(
    circuits: Iterable[Any], *, jobs: int | None = None, executor: Executor | None = None, **options: Any
) -> list[Outcome]:
    """Optimize circuits side by side. One that is at fault does not stop the others.

    Args:
        circuits: Anything that ``optimize`` takes. Files are read here, so the workers need not see them.
        jobs: How many local processes to use. By default, one for each core.
        executor: Any ``concurrent.futures.Executor`` to use in their place, such as Dask's ``client.get_executor()``.
        **options: Those of ``optimize``. A time limit holds for each circuit.

    Returns:
        For each circuit in order, its :class:`Result`, or the error that ``optimize`` would have raised.
        A circuit whose worker dies is run again, and gets an ``InputError`` if that keeps happening. After Ctrl-C
        each result is the best so far.

    Example:
        >>> from mcr_egraph import PBC, optimize_many
        >>> good, bad = optimize_many([PBC.from_paulis(["Z", "Z"]), "qreg q[1]; tt q;"], strategy="merge", jobs=1)
        >>> good.t_count, str(bad)
        (0, "<text>: line 1: unknown gate 'tt'")
    """
    if is_path(circuits) or isinstance(circuits, str):
        raise InputError("optimize_many takes a list of circuits, not one")
    sources = [source_of(circuit) if is_path(circuit) else circuit for circuit in circuits]
    outcomes = dict(as_finished(sources, jobs, executor, options))
    return [outcomes[index] for index in range(len(sources))]


def source_of(path: Any, target: str = ".qasm") -> Source | InputError:
    try:
        return Source.of(path, target)
    except InputError as error:
        return error


def as_finished(
    circuits: Sequence[Any],
    jobs: int | None,
    executor: Executor | None,
    options: dict[str, Any],
    own: Sequence[dict[str, Any]] = (),
) -> Iterator[tuple[int, Outcome]]:
    """Yield each circuit's position and outcome. `own` may give each circuit further options."""
    if options.get("effort") == "max" and options.get("time_limit") is None and len(circuits) > 1:
        raise InputError("max effort never ends by itself, so several circuits need a time limit")
    options = options | {"rules": with_files_read(options.get("rules"))}
    check_options(options)
    tasks = list(zip(circuits, own or [{}] * len(circuits), strict=True))
    with catching_ctrl_c(), Workers(jobs, executor) as workers:
        yield from workers.each(partial(_attempt, options), tasks, lost=lambda task, reason: _lost(task[0], reason))


def check_options(options: dict[str, Any]) -> None:
    """Bad options stop the batch, not each circuit. Which qubits there are is the matter of each, though."""
    shared = {name: value for name, value in options.items() if name not in ("zero", "progress", "checkpoint")}
    shared["time_limit"] = min(shared.get("time_limit") or 0, 0)  # none to wait for, but a bad one stays bad
    optimize("OPENQASM 2.0;", jobs=1, **shared)


def _attempt(options: dict[str, Any], task: tuple[Any, dict[str, Any]]) -> Outcome:
    circuit, own = task
    try:
        return circuit if isinstance(circuit, InputError) else optimize(circuit, jobs=1, **options | own)
    except (InputError, CheckError) as error:
        return error
    except MemoryError:
        return _lost(circuit, "out of memory")


def _lost(circuit: Any, reason: str) -> InputError:
    return InputError(f"{circuit.name if isinstance(circuit, Source) else f'<{type(circuit).__name__}>'}: {reason}")
