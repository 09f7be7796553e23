"""What the operations of every SDK are turned into: standard gates, modified gates, and operations that are kept."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from mcr_egraph._limits import MAX_GATES, MAX_NESTING, TooLarge
from mcr_egraph._pbc.values import Value

RECORD = "record"  # stands for all classical state, where an SDK does not say which bits an operation uses


class Gate(NamedTuple):
    """A standard gate of OpenQASM, with the matrix that Qiskit gives it, global phase included.

    Its `slack` is added to that of the program.
    """

    name: str
    values: Sequence[Value]
    qubits: Sequence[int]
    slack: float = 0.0


class Modified(NamedTuple):
    """A power of some unitary steps, under controls. Those among `negative` must be 0."""

    steps: Sequence["Step"]
    controls: Sequence[int] = ()
    negative: Sequence[int] = ()
    power: int = 1


class Kept(NamedTuple):
    """An operation that becomes a fence, and is its payload. The first five fields are those of the fence.

    Attributes:
        operation: What the writer needs. It can be pickled.
        bodies: The steps of each body.
        held: Steps inside an opaque operation, whose T gates count.
        reads: The classical bits that it only reads.
        writes: Those that it may change.
        runs: How often the bodies count; None for a loop whose rounds are not known.
        inexact: Whether it is kept because it has no exact expansion.
        costs: Of its first body, as that was read.
    """

    kind: str
    name: str
    qubits: Sequence[int]
    meaning: Hashable
    operation: Any
    bodies: Sequence[Sequence["Step"]] = ()
    held: Sequence["Step"] = ()
    reads: Sequence[Hashable] = ()
    writes: Sequence[Hashable] = ()
    runs: int | None = 1
    inexact: bool = False
    costs: tuple[int, ...] = ()


Step = Gate | Modified | Kept


class Unexpanded(Exception):
    """An operation must be kept whole. `held` are the steps in it."""

    def __init__(self, held: Sequence[Step] = (), inexact: bool = False) -> None:
        self.held = held
        self.inexact = inexact or any(isinstance(step, Kept) and step.inexact for step in held)

    def of(self, kept: Kept) -> list[Step]:
        return [kept._replace(held=self.held, inexact=self.inexact)]


def global_phase(value: Value) -> list[Step]:
    return [Gate("gphase", [value], [])] if value != Value() else []


def rounded_by(distance: float) -> list[Step]:
    """Says that the steps beside it are this far from their operation, in operator norm."""
    return [Gate("gphase", [Value()], [], 2 * distance)]  # the angle that moves a rotation so far


def all_gates(steps: Sequence[Step]) -> bool:
    return not any(isinstance(step, Kept) for step in steps)


def unitary(steps: list[Step]) -> list[Step]:
    """The steps, if they can take a control or a power."""
    if not all_gates(steps):
        raise Unexpanded(steps)
    return steps


def qubits_of(step: Step) -> list[int]:
    if isinstance(step, Modified):
        return list(dict.fromkeys([*step.controls, *(qubit for inner in step.steps for qubit in qubits_of(inner))]))
    return list(step.qubits)


def controlled(steps: Sequence[Step], controls: Sequence[int], states: Sequence[Any]) -> list[Step]:
    """The steps, where each control is in its state."""
    return [Modified(steps, controls, [qubit for qubit, state in zip(controls, states, strict=True) if not state])]


def flip(controls: Sequence[int], target: int, negative: Sequence[int] = ()) -> list[Step]:
    if len(controls) > 2 or negative:
        return [Modified([Gate("x", [], [target])], controls, negative)]
    return [Gate("c" * len(controls) + "x", [], [*controls, target])]


def permutation(moves: dict[int, int]) -> list[Step]:
    """Swaps that take the state of each qubit to the one that it maps to."""
    steps: list[Step] = []
    moves = dict(moves)
    for qubit in moves:
        while (target := moves[qubit]) != qubit:
            steps.append(Gate("swap", [], [qubit, target]))
            moves[qubit], moves[target] = moves[target], target
    return steps


def check_depth(depth: int) -> None:
    if depth > MAX_NESTING:
        raise ValueError(f"gates nest deeper than the limit of {MAX_NESTING} definitions")


def check_size(steps: int) -> None:
    if steps > MAX_GATES:
        raise TooLarge
