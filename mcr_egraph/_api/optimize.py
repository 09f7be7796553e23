"""The main call: read, merge, search, synthesize, check."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from mcr_egraph._api.circuits import in_form_of, load
from mcr_egraph._api.result import Result, counts
from mcr_egraph._egraph.library import BASIC, RuleChoice
from mcr_egraph._errors import InputError
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._passes.nullity import nullity
from mcr_egraph._pbc.edits import Patch
from mcr_egraph._pbc.gates import is_rotation, stretches, two_qubit_count, with_stretches
from mcr_egraph._pbc.program import Program
from mcr_egraph._replay.certificate import Proof
from mcr_egraph._run.statistics import summarize
from mcr_egraph._run.stretch import Stretch
from mcr_egraph._search.options import choose_settings
from mcr_egraph._search.schedule import search
from mcr_egraph._synthesis.cheapest import Synthesizer
from mcr_egraph._workers import Stop, Workers, catching_ctrl_c, interrupted


def optimize(
    circuit: Any,
    *,
    strategy: str = "egraph",
    effort: str = "default",
    seed: int = 0,
    time_limit: float | None = None,
    rules: RuleChoice = None,
    without: str | list[str] | tuple[str, ...] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    iterations: int | None = None,
    padding: bool = True,
    progress: Callable[[int], None] | None = None,
) -> Result:
    """Remove T gates from a circuit, without ancillas, and check the result.

    Args:
        circuit: A path, OpenQASM or ``.qc`` text, a :class:`PBC`, or a Qiskit, pytket or PyZX circuit.
        strategy: ``"egraph"``; ``"greedy"`` for the paper's MCR Compiler; ``"merge"`` to only commute and merge.
        effort: ``"high"`` adds annealing, TODD, transport and flips to the e-graph strategy.
        seed: The same circuit, options and seed give the same result, for any `jobs`, unless the run is stopped.
        time_limit: Seconds after which the search ends with the best circuit so far, as it does on Ctrl-C.
        rules: ``.egg`` files, whose rules are added; and names of shipped rules, if only those are to be used.
        without: Names of rules, or of high effort's passes, to leave out. ``"mcr"`` names all with that word.
        jobs: How many processes may search at once. By default, one for each core.
        executor: Where to run the search in place of local processes, such as on a Dask cluster.
        iterations: For ``"greedy"``, how many passes to make. By default, until they stop gaining.
        padding: Whether identity padding may be used.
        progress: Called with the number of non-Clifford rotations whenever that falls.

    Returns:
        The result. The argument is left as it was.

    Raises:
        InputError: The circuit, a rule file or an option is at fault.
        CheckError: The run failed its own check, which is a bug.

    Example:
        >>> from mcr_egraph import PBC, optimize
        >>> pairs = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
        >>> optimize(pairs).t_count, optimize(pairs, strategy="merge").t_count
        (0, 8)
    """
    ledger = Ledger()
    settings = choose_settings(
        strategy=strategy,
        effort=effort,
        seed=seed,
        rules=rules,
        without=without,
        iterations=iterations,
        padding=padding,
    )
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be a number of seconds, at least 0, not {time_limit!r}")
    stop, stopped = Stop(None if time_limit is None else ledger.started + time_limit), None
    workers = Workers(jobs, executor)
    before = load(circuit)
    ledger.mark(int(np.count_nonzero(is_rotation(before.gates))))
    with catching_ctrl_c(), workers:
        merging = set(BASIC) <= {rule.name for rule in settings.rules}
        parts = [Stretch(gates, merging, ledger) if len(gates) else None for gates in stretches(before.gates)]
        live = [part for part in parts if part]
        ledger.mark(sum(len(part.packed.rotations) for part in live))
        if strategy != "merge":
            rotations = [part.packed.rotations for part in live]
            patches = search(rotations, settings, stop, workers, ledger, progress)
            stopped = "interrupt" if interrupted() else "time limit" if stop() else None
            _synthesize(live, patches, int(seed), effort, stop)
        nothing = before.gates[:0]
        after = replace(before, gates=with_stretches(before.gates, [p.result() if p else nothing for p in parts]))
        optimized, bound = in_form_of(circuit, after), _lower_bound(after, live)
        ledger.mark(sum(len(part.packed.rotations) for part in live))
        return Result(
            optimized,
            **counts(after),
            **counts(before, "_before"),
            lower_bound=bound,
            statistics=summarize(ledger, settings.rules, stopped),
            _before=before,
            _after=after,
            _proofs=tuple(Proof(p.partners, p.patches) if p else Proof(nothing[:, 0], []) for p in parts),
        )


def _synthesize(parts: list[Stretch], patches: list[list[Patch]], seed: int, effort: str, stop: Stop) -> None:
    """Small circuits get many tries, and large ones one, so that synthesis stays a small share of the time."""
    size = sum(len(part.packed.rotations) + two_qubit_count(part.gates) // 4 + part.qubits**2 // 8 for part in parts)
    allowance = 200_000 if effort == "high" else 12_000
    synthesizer = Synthesizer(seed, max(1, min(allowance // (size + 100), 400)), stop)
    for part, own in zip(parts, patches, strict=True):
        part.patch(own, synthesizer)
        if len(part.packed.rotations) + part.qubits**2 // 8 <= allowance:
            part.resynthesize(synthesizer)


def _lower_bound(program: Program, parts: list[Stretch]) -> int | None:
    """Only of a unitary: with a measurement or a barrier inside, the bound of each stretch proves nothing."""
    if len(parts) > 1 or any(fence.held_t for fence in program.fences):
        return None
    return nullity(parts[0].packed.rotations) if parts else 0
