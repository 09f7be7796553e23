"""Parses OpenQASM gate definitions and the heads of gate calls, and holds the standard gates."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

from mcr_egraph._formats.qasm import foreign
from mcr_egraph._formats.qasm.arithmetic import UNKNOWN
from mcr_egraph._formats.qasm.expressions import TYPES, Expressions, Formula, constant
from mcr_egraph._formats.qasm.gateset import Definition, Head
from mcr_egraph._formats.qasm.primitives import PRIMITIVES
from mcr_egraph._formats.qasm.tokens import Tokens, words_of
from mcr_egraph._limits import MAX_NESTING, MAX_QUBITS

_STATEMENTS = {"if", "for", "while", "switch", "box", "measure", "reset", "delay", "let", "const", "gate", *TYPES}


@cache
def standard_gates() -> Mapping[str, Definition]:
    gates = {
        name: Definition(name, names, arity, None, make, True) for name, (names, arity, make) in PRIMITIVES.items()
    }
    gates["barrier"] = Definition("barrier", (), None, standard=True)
    return library("standard.inc", gates)


@cache
def gates_of(file: str) -> Mapping[str, Definition]:
    """The standard gates, and those of ``braket.inc``, ``hqslib1.inc`` or ``mqt.inc``."""
    return library(file, standard_gates())


def library(file: str, known: Mapping[str, Definition]) -> dict[str, Definition]:
    """The known gates, and those that a file of this folder defines by them."""
    gates, parser = dict(known), Expressions(Tokens(Path(__file__).with_name(file).read_bytes(), file))
    while parser.tokens.text:
        gate = parse_definition(parser, gates)
        gate.standard, gates[gate.name] = True, gate
    return gates


def parse_definition(
    parser: Expressions, gates: Mapping[str, Definition], loop: Callable[[Callable[[], None]], None] | None = None
) -> Definition:
    """Read ``gate name(parameters) qubits { body }`` or ``opaque name(parameters) qubits;``. `loop` reads loops."""
    tokens = parser.tokens
    start, opaque, name = tokens.start, tokens.take() == "opaque", tokens.name()
    parameters = list(_names(tokens, ")")) if tokens.accept("(") else []
    qubits = _names(tokens, ";" if opaque else "{")
    if opaque:
        return Definition(name, parameters, len(qubits))
    body: list[tuple[Head, list[int]]] = []

    def statement() -> None:
        position = tokens.start
        if tokens.text == "for" and loop and "for" not in gates:
            return loop(lambda: block() if tokens.accept("{") else statement())
        if tokens.text in _STATEMENTS and tokens.text not in gates:
            raise tokens.fail(f"{tokens.text!r} cannot stand in a gate definition: use a subroutine, with 'def'")
        head, operands = parse_head(parser, gates), list(_names(tokens, ";"))
        operands = list(qubits) if head.text == "barrier" and not operands else operands
        if unknown := [operand for operand in operands if operand not in qubits]:
            raise tokens.fail(f"{unknown[0]} is no qubit of gate {name}", position)
        arity = checked_arity(tokens, head, len(operands), position)
        head = head._replace(varies=bool(parameters) and not set(parameters).isdisjoint(words_of(head.text)))
        body.append((head, [qubits[operand] for operand in operands][:arity]))

    def block() -> None:
        while not tokens.accept("}"):
            statement()

    parser.parameters = parameters
    block()
    parser.parameters = ()
    gate = Definition(name, parameters, len(qubits), body)
    if gate.depth > MAX_NESTING:
        raise tokens.fail(f"gate {name} nests deeper than the limit of {MAX_NESTING} definitions", start)
    return gate


def _names(tokens: Tokens, closing: str) -> dict[str, int]:
    names: dict[str, int] = {}

    def take() -> None:
        if tokens.text in names:
            raise tokens.fail(f"{tokens.text} is repeated")
        names[tokens.name()] = len(names)

    tokens.separated(take, closing)
    return names


def checked_arity(tokens: Tokens, head: Head, operands: int, position: int) -> int:
    """How many of the operands count. PennyLane writes some after ``gphase``, which do not."""
    gate, controls = head.gate, len(head.controls)
    if gate.standard and gate.name == "gphase" and operands >= controls:
        return controls
    if operands < controls if gate.arity is None else operands != gate.arity + controls:
        under = f" with {controls} control(s)" if controls else ""
        wanted = (1 if gate.arity is None else gate.arity) + controls
        raise tokens.fail(f"gate {gate.name}{under} acts on {wanted} qubit(s), not {operands}", position)
    return operands


def parse_head(parser: Expressions, gates: Mapping[str, Definition]) -> Head:
    """Read a gate's modifiers, name and angles."""
    tokens, position = parser.tokens, parser.tokens.start
    controls: list[bool] = []
    powers: list[Formula] = []
    while tokens.text in ("inv", "pow", "ctrl", "negctrl") and tokens.text not in gates:
        word, count = tokens.take(), 1
        if word == "pow":
            tokens.expect("(")
            powers.append(parser.formula(in_angle=True))
            tokens.expect(")")
        elif word == "inv":
            powers.append(constant(-1))
        else:
            if tokens.accept("("):
                count = parser.whole("the number of controls")
                tokens.expect(")")
            if count is UNKNOWN or not 0 <= count <= MAX_QUBITS - len(controls):
                raise tokens.fail(f"the number of controls must be a constant up to {MAX_QUBITS:,}", position)
            controls += [word == "ctrl"] * count
        tokens.expect("@")
    name = tokens.name()
    found = (gates[name], 0) if name in gates else foreign.of_mqt(name, gates_of("mqt.inc"), not parser.typed)
    if found is None:
        raise tokens.fail(foreign.REFUSED.get(name) or f"unknown gate {name[:40]!r}", position)
    gate, controls = found[0], controls + [True] * found[1]
    parser.in_phase = name == "gphase" and not (controls or powers or parser.parameters)
    arguments = tokens.separated(lambda: parser.formula(in_angle=True), ")") if tokens.accept("(") else []
    parser.in_phase = False
    if len(arguments) != len(gate.parameters):
        raise tokens.fail(f"gate {name} takes {len(gate.parameters)} angle(s), not {len(arguments)}", position)
    return Head(gate, arguments, tuple(controls), powers[::-1], tokens.since(position))
