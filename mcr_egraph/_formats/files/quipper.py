"""Reads Quipper's ASCII format, with its ancillas, and with its subroutines expanded.

Each wire is a qubit. One that is not in use holds |0⟩, so ``QInit0`` and ``QTerm0`` are no gates, and their twins
for 1 are an X. The ancillas of a subroutine take such qubits, or else further ones after the last wire.
"""

from dataclasses import replace
from typing import NamedTuple

from mcr_egraph._errors import InputError, located
from mcr_egraph._formats.builder import Builder
from mcr_egraph._formats.files.netlist import add_gate, builders
from mcr_egraph._formats.files.quipper_gates import gate_of
from mcr_egraph._formats.files.quipper_syntax import Box, Circuit, Statement, circuits_of
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import Template
from mcr_egraph._limits import MAX_EXPANSIONS, MAX_NESTING, MAX_QUBITS, TooLarge
from mcr_egraph._pbc.program import Program


class _Routine(NamedTuple):
    """A subroutine on qubits 0, 1, …, of which the first are the controls of its call."""

    template: Template
    width: int
    inputs: list[int]
    outputs: list[int]


def read_quipper(text: str, source: str, reading: Reading) -> Program:
    """The header of the program holds its inputs and its outputs, as qubits."""
    circuits = circuits_of(text, source)
    main = circuits[None]
    for builder in builders(reading, len(circuits) > 1):
        scope = _Reader(circuits, source).run(builder, main, (), False)
    last = max(scope.qubits, default=-1)
    for wire in (*scope.qubits, *range(last + 1, last + 1 + scope.width - len(scope.qubits))):
        builder.add_qubit(str(wire))
    inputs, outputs = ([scope.qubits[wire] for wire in wires] for wires in (main.inputs, main.outputs))
    zeros = sorted(set(range(scope.width)) - set(inputs))
    return replace(builder.program("quipper", source, (inputs, outputs)), zeros=zeros)


class _Scope:
    """The wires of one circuit."""

    def __init__(self, circuit: Circuit, values: tuple[bool, ...], live: list[int]) -> None:
        wires = {*circuit.inputs, *circuit.outputs}
        wires.update(wire for statement in circuit.statements for wire in (*statement.wires, *statement.outputs))
        self.qubits = {wire: qubit for qubit, wire in enumerate(sorted(wires), len(values))}
        self.controls = dict(enumerate(values))
        self.width = len(values) + len(wires)
        self.live = set(live)

    def used(self, wires: list[int]) -> list[int]:
        if dead := [wire for wire in wires if wire not in self.live]:
            raise ValueError(f"wire {dead[0]} is neither an input nor initialised here")
        return [self.qubits[wire] for wire in wires]

    def exchange(self, ending: list[int], starting: list[int]) -> tuple[list[int], list[int]]:
        qubits = self.used(ending)
        self.live -= set(ending)
        if taken := self.live.intersection(starting):
            raise ValueError(f"wire {min(taken)} is initialised while it is in use")
        self.live |= set(starting)
        return qubits, self.used(starting)

    def spare(self, count: int, busy: set[int]) -> list[int]:
        """Qubits that hold |0⟩."""
        if not count:
            return []
        busy = busy | self.controls.keys() | {self.qubits[wire] for wire in self.live}
        self.width = max(self.width, len(busy) + count)
        return [qubit for qubit in range(self.width) if qubit not in busy][:count]


class _Reader:
    def __init__(self, circuits: dict[Box | None, Circuit], source: str) -> None:
        self.circuits, self.source = circuits, source
        self.routines: dict[tuple[Box, tuple[bool, ...], bool], _Routine] = {}
        self.open: list[Box] = []
        self.shapes: dict[str, list[Box]] = {}
        for box in filter(None, circuits):
            self.shapes.setdefault(box[0], []).append(box)
        self.allowance = MAX_EXPANSIONS + 2 * sum(len(circuit.statements) for circuit in circuits.values())

    def run(self, builder: Builder, circuit: Circuit, values: tuple[bool, ...], inverse: bool) -> _Scope:
        """Add a circuit or its inverse, under controls that must hold these values."""
        first, last = (circuit.inputs, circuit.outputs)[:: -1 if inverse else 1]
        scope, line = _Scope(circuit, values, first), circuit.last_line
        try:
            for statement in circuit.statements[:: -1 if inverse else 1]:
                line = statement.line
                self.statement(builder, scope, statement, inverse)
            line = circuit.last_line
            if scope.live != set(last):
                raise ValueError(f"wire {min(scope.live ^ set(last))} is in use or an output, but not both")
            if scope.width > MAX_QUBITS:
                raise ValueError(f"the circuit has more than the limit of {MAX_QUBITS:,} qubits")
        except InputError:
            raise
        except (ValueError, ArithmeticError) as error:
            raise located(self.source, line, str(error)) from None
        return scope

    def statement(self, builder: Builder, scope: _Scope, statement: Statement, inverse: bool) -> None:
        self.allowance -= 1
        if self.allowance < 0:
            raise ValueError(
                f"controlled subroutines call for more than the limit of {MAX_EXPANSIONS:,} distinct gates"
            )
        own = dict(zip(scope.used(list(statement.controls)), statement.controls.values(), strict=True))
        controls = own if statement.bare else scope.controls | own
        if statement.word == "Subroutine":
            self.call(builder, scope, statement, controls, inverse)
        elif statement.word.startswith(("QInit", "QTerm")):
            if len(statement.wires) != 1 or own:
                raise ValueError(f"{statement.word} takes one wire and no control")
            starts = statement.word.startswith("QInit") != inverse
            scope.exchange([] if starts else statement.wires, statement.wires if starts else [])
            if statement.word.endswith("1"):
                add_gate(builder, "x", 1, [scope.qubits[statement.wires[0]]], (), statement.line)
        else:
            gate, targets = gate_of(builder, statement, statement.inverse != inverse)
            if targets != len(statement.wires):
                raise ValueError(f"gate {statement.name} acts on {targets} qubit(s), not {len(statement.wires)}")
            negative = {qubit for qubit, value in controls.items() if not value}
            add_gate(builder, gate, targets, [*controls, *scope.used(statement.wires)], negative, statement.line)

    def call(self, builder: Builder, scope: _Scope, call: Statement, controls: dict[int, bool], inverse: bool) -> None:
        routine = self.routine(builder, self.box(call), tuple(controls.values()), call.inverse != inverse)
        inputs, outputs = scope.exchange(*(call.wires, call.outputs)[:: -1 if inverse else 1])
        if (len(inputs), len(outputs)) != (len(routine.inputs), len(routine.outputs)):
            raise ValueError(f"subroutine {call.name[:40]!r} has another number of inputs or outputs")
        if call.times != 1 and routine.inputs != routine.outputs:
            raise ValueError("a repeated subroutine must give back the wires that it takes, in their order")
        places = dict(enumerate(controls)) | dict(zip(routine.inputs, inputs, strict=True))
        taken = set(inputs)
        for local, qubit in zip(routine.outputs, outputs, strict=True):
            if local not in places and qubit not in taken:
                places[local] = qubit
        others = [local for local in range(routine.width) if local not in places]
        places.update(zip(others, scope.spare(len(others), taken), strict=True))
        if not builder.buffer.append(routine.template, [places[local] for local in range(routine.width)], call.times):
            raise TooLarge
        held = [places[local] for local in routine.outputs]
        for index, qubit in enumerate(outputs):  # the caller may give the outputs other wires
            if (now := held[index]) != qubit:
                add_gate(builder, "swap", 2, [now, qubit], (), call.line)
                held = [now if other == qubit else other for other in held]

    def box(self, call: Statement) -> Box:
        """The shape matters only for a name that has several."""
        boxes = self.shapes.get(call.name, [])
        if len(boxes) != 1 and (call.name, call.detail) not in self.circuits:
            shape = f" with the shape {call.detail[:80] or 'left out'}" * bool(boxes)
            raise ValueError(f"subroutine {call.name[:40]!r} is not defined{shape}")
        return boxes[0] if len(boxes) == 1 else (call.name, call.detail)

    def routine(self, builder: Builder, box: Box, values: tuple[bool, ...], inverse: bool) -> _Routine:
        if (box, values, inverse) not in self.routines:
            if box in self.open or len(self.open) == MAX_NESTING:
                raise ValueError(f"subroutine {box[0][:40]!r} calls itself, or is nested deeper than {MAX_NESTING}")
            circuit, child = self.circuits[box], builder.child()
            self.open.append(box)
            scope = self.run(child, circuit, values, inverse)
            self.open.pop()
            ends = [[scope.qubits[wire] for wire in wires] for wires in (circuit.inputs, circuit.outputs)]
            self.routines[box, values, inverse] = _Routine(
                child.template(), scope.width, *ends[:: -1 if inverse else 1]
            )
        return self.routines[box, values, inverse]
