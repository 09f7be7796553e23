"""Makes a program of steps."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from mcr_egraph import _controls as controls
from mcr_egraph._decompositions.steps import Gate, Kept, Modified, Step, qubits_of
from mcr_egraph._formats.builder import Builder
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import Template
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.gates import FENCE, gate_array, inverse, is_rotation, is_t, two_qubit_count
from mcr_egraph._pbc.program import Fence, Program, numbered


def lowered(
    steps: Sequence[Step],
    qubits: Sequence[str],
    reading: Reading,
    kind: str,
    source: str,
    *,
    physical: bool = False,
    unavailable: Collection[int] = (),
) -> Program:
    """The last two arguments limit which qubits controlled gates borrow, as in :func:`controls.expand`."""
    builder = Builder(reading)
    for name in qubits:
        builder.add_qubit(name)
    _add(builder, steps, range(len(qubits)), kind, source)
    program = builder.program(kind, source)
    program = controls.expand(
        program, physical, grow=False, unavailable=unavailable, spare=reading.spare_qubits, since_3=not reading.before_3
    )
    return replace(program, fences=[_with_costs(fence) for fence in program.fences])


def changed_body(fence: Fence) -> Program | None:
    """The body of a conditional gate; None if it costs what it did, so that the gate may stay as it was written."""
    return fence.bodies[0] if fence.bodies and _costs(fence.bodies[0]) != fence.payload.costs else None


def _costs(body: Program) -> tuple[int, int, int]:
    return int(is_t(body.gates).sum()), int(is_rotation(body.gates).sum()), two_qubit_count(body.gates)


def _with_costs(fence: Fence) -> Fence:
    return replace(fence, payload=fence.payload._replace(costs=_costs(fence.bodies[0]))) if fence.bodies else fence


def _add(builder: Builder, steps: Sequence[Step], place: Mapping[int, int] | range, kind: str, source: str) -> None:
    for step in steps:
        if isinstance(step, Gate):
            builder.add(builder.standard(step.name, step.values, len(step.qubits)), [place[q] for q in step.qubits])
            if step.slack:
                builder.add(Template(gate_array(), slack=step.slack), [])
        elif isinstance(step, Modified):
            targets = qubits_of(step._replace(controls=()))
            child = builder.child()
            _add(child, step.steps, {qubit: index for index, qubit in enumerate(targets)}, kind, source)
            template = _modified(child.template(), step, len(targets))
            builder.add(template, [place[qubit] for qubit in (*step.controls, *targets)], abs(step.power))
        else:
            builder.add_fence(_fence(builder, step, kind, source))


def _modified(inner: Template, step: Modified, targets: int) -> Template:
    """The template, inverted and controlled as the step says. Its controls come first."""
    gates, phase, fences, count = inner.gates, inner.phase, inner.fences, len(step.controls)
    if step.power < 0:
        gates, phase, fences = inverse(gates), Angle(0).plus(phase, -1), [*map(controls.inverted, fences[::-1])]
        gates[gates[:, 0] == FENCE, 1] = range(len(fences))
    if count:
        negative = [index for index, qubit in enumerate(step.controls) if qubit in step.negative]
        places = range(count), range(count, count + targets)
        fences = [controls.controlled(gates, phase, *places, negative=negative, inner=fences)]
        gates, phase = gate_array([(FENCE, 0, 0, 0)]), Angle(0)
    return Template(gates, phase, fences, inner.slack, inner.near, inner.distance)


def _fence(builder: Builder, kept: Kept, kind: str, source: str) -> Fence:
    bodies, held = [], 0
    for steps in kept.bodies:
        child = builder.child()
        _add(child, steps, range(len(builder.qubits)), kind, source)
        bodies.append(child.program(kind, source))
    if kept.held:
        width = max([len(builder.qubits), *(qubit + 1 for step in kept.held for qubit in qubits_of(step))])  # ancillas
        inside = lowered(kept.held, numbered(width), builder.reading._replace(spare_qubits=0), kind, source)
        held = sum(runs * (_costs(part)[0] + sum(f.held_t for f in part.fences)) for part, runs in inside.nested())
    if kept.inexact:
        builder.remark(f"{kept.name} has no exact expansion into gates, so it is left as it is")
    payload, runs = kept._replace(bodies=(), held=()), 1 if kept.runs is None else kept.runs
    described = kept.kind, kept.name, tuple(kept.qubits), kept.meaning, payload, tuple(bodies)
    return Fence(*described, runs=runs, held_t=held, unbounded=kept.runs is None)
