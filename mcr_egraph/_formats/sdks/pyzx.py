"""Converts to and from ``pyzx.Circuit``, whose angles count half turns. It has no global phase."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from pyzx import Circuit
from pyzx.circuit import gates

from mcr_egraph._decompositions.steps import RECORD, Gate, Kept, Step, all_gates
from mcr_egraph._formats.builder import each_gate
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.sdks.linear import fraction
from mcr_egraph._formats.sdks.lowering import changed_body, lowered
from mcr_egraph._formats.sdks.meaning import frozen
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.program import BLOCK, MEASURE, OPAQUE, RESET, Program, numbered
from mcr_egraph._pbc.values import Value

_ROTATIONS = {gates.ZPhase: "p", gates.XPhase: "rx", gates.YPhase: "ry"}
_FIXED = {gates.HAD: "h", gates.CNOT: "cx", gates.CZ: "cz"}
_WRITTEN = {"h": "HAD", "x": "NOT", "z": "Z", "s": "S", "t": "T", "cx": "CNOT", "cz": "CZ"}
_KINDS = {"Measurement": MEASURE, "Reset": RESET}
_ENDS = ("InitAncilla", "PostSelect")  # a wire starts or ends there, so no gate may cross them
_STATES = ("_initialize_qubits", "_postselect_qubits")  # which PyZX offers no way to read


def read(circuit: Circuit, reading: Reading) -> Program:
    width = max([circuit.qubits, *(gate.label + 1 for gate in circuit.gates if gate.name == "InitAncilla")])
    started, selected = (getattr(circuit, name, None) or () for name in _STATES)
    names, outcomes, steps = numbered(width), iter(selected), []
    for gate in circuit.gates:
        for step in _steps(gate, width, reading):
            if isinstance(step, Kept) and step.kind == MEASURE:
                step = step._replace(meaning=(step.meaning, next(outcomes, None)))
            steps.append(step)
    program = lowered(steps, names, reading, "pyzx", "<pyzx.Circuit>")
    return replace(program, zeros=[qubit for qubit, zero in enumerate(started) if zero])


def _steps(gate: Any, width: int, reading: Reading) -> list[Step]:
    certificate_1 = reading.certificate_1
    operands = [getattr(gate, field) for field in ("ctrl1", "ctrl2", "control", "target") if hasattr(gate, field)]
    qubits = [] if gate.name == "DiscardBit" else list(getattr(gate, "targets", operands))
    if not all(0 <= qubit < width for qubit in qubits):
        raise ValueError(f"{gate} is out of range: the circuit has {width} qubits")
    parts = [gate] if isinstance(gate, tuple(_ROTATIONS)) else gate.to_basic_gates()
    if type(gate) is gates.FSim and isinstance(gate.phi, int | float | Fraction) and not reading.before_3:
        parts = _fsim(gate)
    elif isinstance(gate, gates.ParityPhase) and not reading.before_3:  # one that is drawn as a gadget may stay whole
        parts = gates.ParityPhase(gate.phase, *gate.targets).to_basic_gates()
    steps: list[Step] = [step for part in parts if (step := _basic(part, certificate_1))]
    if len(steps) == len(parts):
        return steps
    if gate.name == "ConditionalGate" and not certificate_1:
        steps = _steps(gate.inner_gate, width, reading)
        if all_gates(steps):
            condition = gate.condition_register, gate.condition_value, gate.register_size
            qubits = sorted({qubit for step in steps for qubit in step.qubits})  # type: ignore[union-attr]
            return [Kept(BLOCK, gate.name, qubits, condition, gate.copy(), [steps], writes=[RECORD])]
    own = type(gate).__module__ == gates.__name__ and gate.name not in (*_ENDS, "ConditionalGate")
    kind, meaning = _KINDS.get(gate.name, OPAQUE), frozen(gate, _polynomials)
    return [Kept(kind, gate.name, qubits if own else range(width), meaning, gate.copy(), held=steps, writes=[RECORD])]


def _fsim(gate: Any) -> list[Any]:
    """As PyZX draws it. It has no basic gates for it."""
    pair, half = (gate.control, gate.target), gate.phi * Fraction(1, 2)
    parity = [gates.CNOT(*pair), gates.ZPhase(gate.target, half - Fraction(1, 2)), gates.CNOT(*pair)]
    return [*gates.SWAP(*pair).to_basic_gates(), *(gates.ZPhase(qubit, -half) for qubit in pair), *parity]


def _polynomials(value: Any) -> Any:
    return (str(value), sorted(v.name for v in value.free_vars() if v.is_bool)) if hasattr(value, "terms") else value


def _basic(gate: Any, certificate_1: bool) -> Gate | None:
    for kind, name in _ROTATIONS.items():
        if isinstance(gate, kind) and isinstance(gate.phase, int | float | Fraction):
            rounded = isinstance(gate.phase, float) and not certificate_1
            amount = fraction(float(gate.phase)) if rounded else Fraction(str(gate.phase))
            return Gate(name, [Value(amount)], [gate.target])
    if type(gate) in _FIXED:
        return Gate(_FIXED[type(gate)], [], [gate.target] if type(gate) is gates.HAD else [gate.control, gate.target])
    return None


def write(program: Program, original: Circuit) -> Circuit:
    circuit = Circuit(original.qubits, original.name, original.bits)
    for name in _STATES:
        if (states := getattr(original, name, None)) is not None:
            setattr(circuit, name, list(states))
    fill(circuit, program)
    return circuit


def half_turns(angle: Angle) -> Fraction:
    return Fraction(angle.half_turns) if angle.rest else Fraction(angle.turns, PI)


def fill(circuit: Circuit, program: Program) -> None:
    for name, detail, qubits in each_gate(program.gates):
        if isinstance(detail, int):
            kept, body = program.fences[detail].payload.operation, changed_body(program.fences[detail])
            circuit.gates += [kept.copy()] if body is None else _conditional(kept, body)
        elif isinstance(detail, Angle):
            circuit.add_gate("ZPhase", *qubits, half_turns(detail))
        elif name in ("sdg", "tdg"):
            circuit.add_gate(_WRITTEN[name[0]], *qubits, adjoint=True)
        else:
            for part in ("z", "x") if name == "y" else (name,):
                circuit.add_gate(_WRITTEN[part], *qubits)


def _conditional(kept: Any, body: Program) -> list[Any]:
    """Each gate of the body under the condition. PyZX draws no conditional H, so that becomes S √X S."""
    inner, parts = Circuit(len(body.qubits)), []
    fill(inner, body)
    for gate in inner.gates:
        s = gates.S(gate.target)
        parts += [s, gates.XPhase(gate.target, Fraction(1, 2)), s.copy()] if type(gate) is gates.HAD else [gate]
    return [gates.ConditionalGate(kept.condition_register, kept.condition_value, g, kept.register_size) for g in parts]
