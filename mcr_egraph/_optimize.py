"""The main call: read, merge, search, synthesize, check."""

import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from mcr_egraph._egraph.library import BASIC, RuleChoice, choose_rules, listed
from mcr_egraph._errors import InputError
from mcr_egraph._formats.circuits import like, load
from mcr_egraph._formats.program import Program
from mcr_egraph._pbc.gates import is_rotation, stretches, two_qubit_count, with_stretches
from mcr_egraph._result import Result, RuleStatistics, Statistics, counts
from mcr_egraph._search.greedy import compile_greedily
from mcr_egraph._search.moves import PASSES
from mcr_egraph._search.schedule import Search
from mcr_egraph._stretch import Stretch
from mcr_egraph._synthesis.cheapest import Synthesizer
from mcr_egraph._verify.certificate import Proof
from mcr_egraph._verify.nullity import nullity
from mcr_egraph._workers import Stop, Workers, catching_ctrl_c, interrupted

STRATEGIES = ("egraph", "greedy", "merge")
EFFORTS = ("default", "high")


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
    started = time.time()
    check_options(strategy, effort, seed, time_limit, iterations)
    names = [str(name) for name in listed(without)]
    chosen = choose_rules(rules, [name for name in names if name not in PASSES])
    chosen = tuple(rule for rule in chosen if padding or not (rule.shipped and rule.uphill))
    passes = frozenset(PASSES if effort == "high" else ()) - set(names)
    stop = Stop(None if time_limit is None else started + time_limit)
    workers = Workers(jobs, executor)
    before = load(circuit)
    with catching_ctrl_c(), workers:
        merging = set(BASIC) <= {rule.name for rule in chosen}
        parts = [Stretch(gates, merging) if len(gates) else None for gates in stretches(before.gates)]
        live = [part for part in parts if part]
        merged = time.time() - started, sum(len(part.packed.rotations) for part in live)
        search = Search(chosen, passes, int(seed), stop, workers, progress or (lambda count: None))
        if strategy != "merge":
            greedy = partial(compile_greedily, iterations=iterations, padding=padding)
            search_for = partial(search.patches, [part.packed.rotations for part in live])
            patches = search_for(method=greedy) if strategy == "greedy" else search_for(high=effort == "high")
            stopped = "interrupt" if interrupted() else "time limit" if stop() else None
            _synthesize(live, patches, int(seed), effort, stop)
        gates = with_stretches(before.gates, [part.result() if part else before.gates[:0] for part in parts])
        after = replace(before, gates=gates)
        return Result(
            like(circuit, after),
            **counts(after),
            **counts(before, "_before"),
            lower_bound=_lower_bound(after, live),
            statistics=_statistics(search, before, live, merged, started, None if strategy == "merge" else stopped),
            _before=before,
            _after=after,
            _proofs=tuple(Proof(part.partners, part.patches) if part else Proof(gates[:0, 0], []) for part in parts),
        )


def check_options(strategy: str, effort: str, seed: int, time_limit: float | None, iterations: int | None) -> None:
    if strategy not in STRATEGIES:
        raise InputError(f"unknown strategy {strategy!r}: choose {', '.join(STRATEGIES)}")
    if effort not in EFFORTS:
        raise InputError(f"unknown effort {effort!r}: choose {', '.join(EFFORTS)}")
    if effort == "high" and strategy != "egraph":
        raise InputError(f"high effort belongs to the egraph strategy, not to {strategy}")
    if not isinstance(seed, int | np.integer):
        raise InputError(f"the seed must be a whole number, not {seed!r}")
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be a number of seconds, at least 0, not {time_limit!r}")
    if iterations is not None and (strategy != "greedy" or iterations < 0):
        raise InputError("iterations belong to the greedy strategy, and are at least 0")


def _synthesize(parts: list[Stretch], patches: list[list[Any]], seed: int, effort: str, stop: Stop) -> None:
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
    if len(parts) > 1 or program.held_t:
        return None
    return nullity(parts[0].packed.rotations) if parts else 0


def _statistics(
    search: Search, before: Program, parts: list[Stretch], merged: tuple[float, int], started: float, stopped: str | None
) -> Statistics:
    matches, uses, saved = Counter[str](), Counter[str](), Counter[str]()
    for part in parts:
        uses.update(part.uses)
        saved.update(part.saved)
    shapes = search.tally.shapes
    for shape in shapes.values():
        matches.update(shape.matches)
    restless = {name for (_, uphill), shape in shapes.items() if not uphill for name in shape.unsaturated}
    messages = [
        f"rule {rule.name} {'grows its term, so it never saturates' if rule.uphill else 'did not saturate'}: "
        "the e-graph stopped at its budget"
        for rule in search.rules
        if not rule.shipped and (rule.name in restless or (rule.uphill and matches[rule.name]))
    ]
    names = dict.fromkeys([*(rule.name for rule in search.rules), *sorted(search.passes), *+uses])
    gains = sorted(gain for part in parts for gain in part.gains)
    counts_after = accumulate((-gain for _, gain in gains), initial=merged[1])
    times = [merged[0], *(max(merged[0], found_at - started) for found_at, _ in gains)]
    history = [(0.0, int(np.count_nonzero(is_rotation(before.gates)))), *zip(times, counts_after, strict=True)]
    seconds = time.time() - started
    return Statistics(
        rules={name: RuleStatistics(matches[name], uses[name], saved[name]) for name in names},
        windows=search.tally.windows,
        shapes=len(shapes),
        cache_hits=search.tally.windows - len(shapes),
        e_nodes=sum(shape.nodes for shape in shapes.values()),
        budgets_hit=sum(bool(shape.unsaturated) for shape in shapes.values()),
        moves=search.tally.moves,
        seconds=seconds,
        history=(*history, (seconds, sum(len(part.packed.rotations) for part in parts))),
        stopped=stopped,
        messages=tuple(messages),
    )
