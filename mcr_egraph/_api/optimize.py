"""The main call: read, merge, search, synthesize, check."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from mcr_egraph._api.circuits import knowing, load
from mcr_egraph._api.options import Zero, reading_for, start_of
from mcr_egraph._api.outcome import Request, result_of
from mcr_egraph._api.passes import Passes, named, with_functions, with_their_figures
from mcr_egraph._api.result import Result
from mcr_egraph._approximation.goal import FUSION, goal_for
from mcr_egraph._egraph.library import RuleChoice, listed
from mcr_egraph._errors import InputError
from mcr_egraph._passes.ledger import Ledger
from mcr_egraph._pbc.parts import other_rotations
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.symbols import keeping
from mcr_egraph._run.draft import KNOWN_STATES
from mcr_egraph._run.later import after_search
from mcr_egraph._run.numerical import before_search
from mcr_egraph._run.pipeline import Optimized, Run, rotations_in
from mcr_egraph._run.stages import exactly
from mcr_egraph._search.idle import idle_options
from mcr_egraph._search.options import choose_settings
from mcr_egraph._workers import Stop, Workers, catching_ctrl_c

PHASELESS = ("qasm2", "qc", "pbc", "tfc", "real", "quipper")  # for these the phase is worked out only on demand
SEARCH_SHARE = 0.7  # of a time limit that the search would use up, so that some is left for the words
ROUNDING_SHARE = 0.02  # of the error that an approximation may have, what the numerical passes before it may round


@keeping()
def optimize(
    circuit: Any,
    *,
    minimize: str = "t-count",
    strategy: str = "egraph",
    effort: str = "default",
    seed: int = 0,
    time_limit: float | None = None,
    rules: RuleChoice = None,
    passes: Passes = None,
    without: str | list[str] | tuple[str, ...] = (),
    jobs: int | None = None,
    executor: Executor | None = None,
    iterations: int | None = None,
    padding: bool = True,
    progress: Callable[[int], None] | None = None,
    layers: int | None = None,
    node_limit: int | None = None,
    zero: Zero = None,
    drop_barriers: bool = False,
    rotation_cost: float | None = None,
    epsilon: float | None = None,
    total_error: float | None = None,
    angle_tolerance: float | None = None,
    spare_qubits: int = 0,
    checkpoint: Callable[[Result], None] | None = None,
) -> Result:
    """Remove T gates from a circuit, without ancillas, and check the result.

    Args:
        circuit: A path, the text of a file, a :class:`PBC`, a ZX diagram, or a Qiskit, pytket, Cirq, PyZX or
            PennyLane circuit.
        minimize: ``"t-count"``; or ``"t-depth"`` or ``"t-layers"``, with the T-count second.
        strategy: ``"egraph"``; ``"saturate"`` for equality saturation of whole windows; ``"greedy"`` for the
            paper's MCR Compiler; ``"merge"`` to only commute and merge.
        effort: For ``"egraph"``. ``"low"`` uses the declared rules alone, ``"default"`` all passes for a moment,
            ``"high"`` for up to minutes, and ``"max"`` until the time limit or Ctrl-C.
        seed: The same circuit, options and seed give the same result, for any `jobs`, unless the run is stopped.
        time_limit: Seconds after which the search ends with the best circuit so far, as it does on Ctrl-C.
        rules: ``.egg`` files and :class:`Rules`, which are added; and names of shipped rules, if only those are meant.
        passes: Your own functions from a window, as a :class:`PBC`, to an equal PBC or None: a list, or a dict by name.
            Each result is proved, and kept if it gains. A wrong one stops the run.
        without: Names of rules, or of passes, to leave out. ``"mcr"`` names all with that word.
        jobs: How many processes may search at once. By default, one for each core.
        executor: Where to run the search in place of local processes, such as on a Dask cluster.
        iterations: The most rounds of ``"greedy"``, or of ``"saturate"`` among terms of equal length. By default,
            until they stop gaining or the budget is spent.
        padding: Whether identity padding may be used.
        progress: Called with the number of non-Clifford rotations whenever that falls.
        layers: For ``"saturate"``, how many T layers a window may span.
        node_limit: For ``"saturate"``, how many e-nodes the e-graph of a window may have.
        zero: The qubits that start in |0⟩: True for all, ``"declared"`` for the constants that the file declares,
            or names of registers and qubits, and numbers of qubits. The result is right only for such inputs.
        drop_barriers: Remove all barriers first.
        rotation_cost: How many T gates a rotation by another angle is worth. It turns the majority rule on.
        epsilon: End in pure Clifford+T, with at most this error in operator norm for each rotation that is left.
        total_error: End in pure Clifford+T, with at most this error in all.
        angle_tolerance: Take an angle that is this near to a multiple of π/4 as that multiple.
        spare_qubits: Add up to so many qubits, where that helps. They are borrowed in any state, and given back.
        checkpoint: At max effort, called from time to time with the best result so far.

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
    ledger, left_out = Ledger(), [str(name) for name in listed(without)]
    goal = goal_for(epsilon, total_error, FUSION not in left_out)
    functions = named(passes)
    settings = choose_settings(
        minimize=minimize,
        strategy=strategy,
        effort=effort,
        seed=seed,
        rules=rules,
        without=[name for name in left_out if name not in (KNOWN_STATES, FUSION, *functions)],
        iterations=iterations,
        padding=padding,
        layers=layers,
        node_limit=node_limit,
        rotation_cost=rotation_cost,
    )
    settings = with_functions(settings, functions, left_out)
    given = {"rules": rules, "checkpoint": checkpoint, "executor": executor}
    ledger.remarks += idle_options(settings, left_out, bool(goal), [name for name in given if given[name] is not None])
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be a number of seconds, at least 0, not {time_limit!r}")
    shares = 1, SEARCH_SHARE if goal and effort in ("high", "max") else 1
    end, stop = (Stop(None if time_limit is None else ledger.started + share * time_limit) for share in shares)
    workers = Workers(jobs, executor)
    reading = knowing(zero, circuit, reading_for(angle_tolerance, spare_qubits))
    program = load(circuit, reading)
    start, lenient = start_of(program, reading.zeros or zero), angle_tolerance is not None
    request = Request(circuit, program, start, bool(drop_barriers), goal, lenient, spare_qubits, end)
    ledger.mark(rotations := rotations_in(program))

    def merged(so_far: Program) -> None:
        ledger.mark(rotations - ledger.saved.total())
        if goal:  # symbols that cancel need no value
            goal.check_numeric(so_far)

    run = Run(
        settings, KNOWN_STATES not in left_out, program.kind not in PHASELESS, stop, workers, ledger, progress, merged
    )
    run.strict = goal is not None
    spare = spare_qubits if getattr(circuit, "layout", None) is None else 0

    def finished(found: Optimized, account: Ledger) -> Result:
        found = after_search(replace(run, ledger=account), prepared, found, goal, rotation_cost, spare)
        result = result_of(request, run if account is ledger else replace(run, progress=None), found, account)
        return with_their_figures(result, settings.functions)

    if checkpoint:
        run.checkpoint = lambda found, account: checkpoint(finished(found, account))
    with catching_ctrl_c(), workers:
        prepared = request.prepared
        limit = ROUNDING_SHARE * goal.error * (other_rotations(program) if epsilon else 1) if goal else math.inf
        return finished(exactly(run, before_search(run, prepared, angle_tolerance, limit)), ledger)
