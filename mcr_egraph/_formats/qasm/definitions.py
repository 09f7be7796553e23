"""Parses OpenQASM gate definitions and the heads of gate calls, and holds the standard gates."""

from collections.abc import Collection, Mapping
from functools import cache
from operator import itemgetter
from pathlib import Path

from mcr_egraph._formats.qasm.expressions import Formula, Tokens, formula
from mcr_egraph._formats.qasm.gateset import Call, Definition
from mcr_egraph._formats.qasm.primitives import PRIMITIVES
from mcr_egraph._limits import MAX_NESTING

# The standard gate that is another one with a control. Any other would depend on a global phase.
_CONTROLLED = {
    **{name: f"c{name}" for name in ("x", "y", "z", "h", "s", "sdg", "sx", "p", "rx", "ry", "rz", "swap", "cx", "cz")},
    **{"ccx": "c3x", "c3x": "c4x", "U": "cu3", "phase": "cp", "u1": "cp", "CX": "ccx", "gphase": "p"},
}


@cache
def standard_gates() -> Mapping[str, Definition]:
    gates = {name: Definition(name, names, arity, None, make) for name, (names, arity, make) in PRIMITIVES.items()}
    gates["barrier"] = Definition("barrier", (), None)
    tokens = Tokens(Path(__file__).with_name("standard.inc").read_bytes(), "standard.inc")
    while tokens.text:
        gate = parse_definition(tokens, gates)
        gates[gate.name] = gate
    return gates


def parse_definition(tokens: Tokens, gates: Mapping[str, Definition]) -> Definition:
    """Read ``gate name(parameters) qubits { body }`` or ``opaque name(parameters) qubits;``."""
    start, opaque = tokens.start, tokens.take() == "opaque"
    name, parameters = tokens.name(), []
    if tokens.accept("(") and not tokens.accept(")"):
        parameters = _names(tokens)
        tokens.expect(")")
    qubits = {qubit: index for index, qubit in enumerate(_names(tokens))}
    if opaque:
        tokens.expect(";")
        return Definition(name, parameters, len(qubits))
    tokens.expect("{")
    body = []
    while not tokens.accept("}"):
        position = tokens.start
        gate, arguments = parse_head(tokens, gates, parameters)
        operands = _names(tokens) if tokens.text != ";" else []
        if unknown := [operand for operand in operands if operand not in qubits]:
            raise tokens.fail(f"{unknown[0]} is no qubit of gate {name}", position)
        check_arity(tokens, gate, len(operands), position)
        tokens.expect(";")
        body.append(Call(gate, arguments, [qubits[operand] for operand in operands]))
    return _bounded(tokens, Definition(name, parameters, len(qubits), body), start)


def _bounded(tokens: Tokens, gate: Definition, position: int) -> Definition:
    if gate.depth > MAX_NESTING:
        raise tokens.fail(f"gate {gate.name} nests deeper than the limit of {MAX_NESTING} definitions", position)
    return gate


def _names(tokens: Tokens) -> list[str]:
    names = {tokens.name(): None}
    while tokens.accept(","):
        if tokens.text in names:
            raise tokens.fail(f"{tokens.text} is repeated")
        names[tokens.name()] = None
    return list(names)


def check_arity(tokens: Tokens, gate: Definition, operands: int, position: int) -> None:
    if gate.arity not in (None, operands):
        raise tokens.fail(f"gate {gate.name} acts on {gate.arity} qubit(s), not {operands}", position)


def parse_head(
    tokens: Tokens, gates: Mapping[str, Definition], variables: Collection[str]
) -> tuple[Definition, list[Formula]]:
    """Read a gate's modifiers, name and angles."""
    position, modifiers = tokens.start, []
    while tokens.text in ("inv", "pow", "ctrl", "negctrl") and tokens.text not in gates:
        word, count = tokens.take(), 1
        if word != "inv" and tokens.accept("("):
            count = (-1 if word == "pow" and tokens.accept("-") else 1) * tokens.integer()
            tokens.expect(")")
        tokens.expect("@")
        modifiers.append((word, -1 if word == "inv" else count))
    name = tokens.name()
    if name not in gates:
        raise tokens.fail(f"unknown gate {name[:40]!r}", position)
    gate, arguments = gates[name], []
    if tokens.accept("(") and not tokens.accept(")"):
        arguments.append(formula(tokens, variables))
        while tokens.accept(","):
            arguments.append(formula(tokens, variables))
        tokens.expect(")")
    if len(arguments) != len(gate.parameters):
        raise tokens.fail(f"gate {name} takes {len(gate.parameters)} angle(s), not {len(arguments)}", position)
    return (_modified(tokens, gate, modifiers, position) if modifiers else gate), arguments


def _modified(tokens: Tokens, gate: Definition, modifiers: list[tuple[str, int]], position: int) -> Definition:
    standard, name = standard_gates(), gate.name
    power, controls = 1, []
    for word, count in modifiers:
        if word in ("inv", "pow"):
            power = max(-(1 << 40), min(power * count, 1 << 40))
            continue
        for _ in range(count):
            if gate is not standard.get(gate.name) or gate.name not in _CONTROLLED:
                raise tokens.fail(f"so many controls on gate {name} are not supported: decompose it first", position)
            gate = standard[_CONTROLLED[gate.name]]
            controls.append(word)
    if gate.arity is None or not gate.unitary:
        raise tokens.fail(f"gate {name} cannot take a modifier", position)
    flips = [Call(standard["x"], (), [qubit]) for qubit, word in enumerate(controls) if word == "negctrl"]
    call = Call(gate, [itemgetter(parameter) for parameter in gate.parameters], list(range(gate.arity)))
    return Definition(name, gate.parameters, gate.arity, [*flips, call, *flips], power=power)
