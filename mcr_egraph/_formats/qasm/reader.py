"""Reads OpenQASM 2, and OpenQASM 3 without loops.

The compiled scanner takes every statement whose gate and qubits it has met before. Whatever it declines comes
here, so this is the only grammar, and the only source of messages.
"""

import re
from collections import ChainMap
from collections.abc import Sequence

import numpy as np

from mcr_egraph._errors import InputError
from mcr_egraph._formats.builder import OP_NAMES, PHASE_NAMES, Builder
from mcr_egraph._formats.qasm.definitions import check_arity, parse_definition, parse_head, standard_gates
from mcr_egraph._formats.qasm.expressions import Tokens, Value
from mcr_egraph._formats.qasm.gateset import Definition
from mcr_egraph._formats.reading import Reading
from mcr_egraph._limits import MAX_EXPANSIONS, MAX_NESTING, MAX_QUBITS
from mcr_egraph._pbc.gates import is_t
from mcr_egraph._pbc.program import BARRIER, OPAQUE, Fence, Program

_INCLUDES = ('"qelib1.inc"', '"stdgates.inc"')
_UNSUPPORTED = {"for", "while", "switch", "def", "defcal", "cal", "let", "box", "const", "extern", "output"}
_UNSUPPORTED |= {"int", "uint", "float", "angle", "bool", "complex", "array", "duration", "stretch", "pragma"}
_WORD = re.compile(r"[^\W\d]\w*")


def read_qasm(text: str, source: str, reading: Reading) -> Program:
    return _Reader(text, source, reading).program()


class _Reader:
    def __init__(self, text: str, source: str, reading: Reading) -> None:
        self.tokens = Tokens(text.encode(), source)
        self.builder = Builder(reading)
        self.own: dict[str, Definition] = {}
        self.gates = ChainMap(self.own, dict(standard_gates()))
        self.definitions: dict[str, tuple[str, int]] = {}  # the text and position of each
        self.declarations: list[str] = []
        self.quantum: dict[str, range | int] = {}  # a register's qubits, or a lone qubit
        self.classical: dict[str, range | int] = {}
        self.inputs: set[str] = set()
        self.called: set[str] = set()
        self.held = 0  # how many `if` enclose the statement, which is then checked but not expanded
        self.held_t = 0

    def program(self) -> Program:
        tokens = self.tokens
        version = "3" if re.search(rb"^\s*qubit\b|stdgates", tokens.data[:4096], re.MULTILINE) else "2"
        if not tokens.text:
            raise tokens.fail("the file holds no circuit")
        if tokens.accept("OPENQASM"):
            if not re.fullmatch(r"[23](\.\d+)?", tokens.text):
                raise tokens.unexpected("the version 2.0 or 3.0")
            version = tokens.take()[0]
            tokens.expect(";")
        while True:
            stop = self.builder.buffer.scan(tokens.data, tokens.start, True)
            if stop > tokens.start:
                tokens.seek(stop)
            if not tokens.text:
                header = [*self.needed_definitions(), *self.declarations]
                return self.builder.program(f"qasm{version}", tokens.source, header)
            self.statement()

    def needed_definitions(self) -> list[str]:
        """The definitions that the fences still call."""
        needed, kept = set(_WORD.findall(" ".join(fence.payload for fence in self.builder.fences))), []
        for name, (text, position) in reversed(self.definitions.items()):
            if name in needed:
                if name in (*OP_NAMES, *PHASE_NAMES.values()):
                    raise self.tokens.fail(f"rename this gate {name}: the output needs the standard one", position)
                needed.update(_WORD.findall(text))
                kept.append(text)
        return kept[::-1]

    def add_fence(self, statement: str) -> None:
        words, qubits = list(iter(Tokens(statement.encode(), "").take, "")), tuple(range(len(self.builder.qubits)))
        kind = BARRIER if words[0] == "barrier" else OPAQUE
        self.builder.add_fence(Fence(kind, words[0], qubits, words, statement, held_t=self.held_t))
        self.held_t = 0

    def since(self, start: int) -> str:
        return self.tokens.data[start : self.tokens.previous_end].decode()

    def statement(self) -> None:
        tokens, start, word = self.tokens, self.tokens.start, self.tokens.text
        try:
            if word in ("qreg", "creg", "qubit", "bit", "input", "gate", "opaque", "include") and not self.held:
                self.declaration()
            elif word in _UNSUPPORTED and word not in self.gates:
                raise ValueError(f"OpenQASM 3 {word!r} is not supported: unroll or decompose the circuit first")
            elif not tokens.accept(";") and not self.operation() and not self.held:
                self.add_fence(self.since(start))
        except InputError:
            raise
        except ArithmeticError as error:
            raise tokens.fail(f"an angle cannot be computed: {error}", start) from None
        except ValueError as error:
            raise tokens.fail(str(error), start) from None

    def declaration(self) -> None:
        tokens, start = self.tokens, self.tokens.start
        if tokens.text in ("gate", "opaque"):
            gate = parse_definition(tokens, self.gates)
            if gate.name in self.own or gate.name in self.called or gate.name in ("barrier", "measure", "reset"):
                raise ValueError(f"gate {gate.name} is already defined")
            self.own[gate.name], self.definitions[gate.name] = gate, (self.since(start), start)
            return
        word = tokens.take()
        if word == "include":
            if (file := tokens.take()) not in _INCLUDES:
                raise ValueError(f"cannot include {file[:80]}: paste its gates in; only {' and '.join(_INCLUDES)} work")
            tokens.expect(";")
            return
        if word == "input":
            tokens.name()
        size = None if word.endswith("reg") else self.index()
        name = tokens.name()
        size = self.index() if word.endswith("reg") else size
        tokens.expect(";")
        if name in self.quantum or name in self.classical or name in self.inputs:
            raise ValueError(f"{name} is already declared")
        if word == "input":
            self.inputs.add(name)
        elif word in ("creg", "bit"):
            self.classical[name] = 0 if size is None else range(size)
        elif size is None:
            self.quantum[name] = self.builder.add_qubit(name)
        else:
            first = len(self.builder.qubits)
            self.quantum[name] = range(first, first + size)
            for index in range(min(size, MAX_QUBITS + 1)):
                self.builder.add_qubit(f"{name}[{index}]")
        self.declarations.append(self.since(start))

    def index(self) -> int | None:
        if not self.tokens.accept("["):
            return None
        value = self.tokens.integer()
        self.tokens.expect("]")
        return value

    def operand(self, registers: dict[str, range | int]) -> range | int:
        tokens, quantum = self.tokens, registers is self.quantum
        if quantum and re.fullmatch(r"\$\d+", tokens.text) and tokens.text not in registers:
            registers[tokens.text] = self.builder.add_qubit(tokens.text)  # physical qubits are not declared
        name = tokens.take() if tokens.text in registers else tokens.name()
        if name not in registers:
            raise ValueError(f"there is no {'quantum' if quantum else 'classical'} register {name[:40]!r}")
        register, index = registers[name], self.index()
        if index is None:
            return register
        if isinstance(register, int) or index >= len(register):
            size = "is no register" if isinstance(register, int) else f"has size {len(register)}"
            raise ValueError(f"{name}[{index}] is out of range: {name} {size}")
        return register[index]

    def operands(self) -> list[range | int]:
        operands = [self.operand(self.quantum)] if self.tokens.text != ";" else []
        while self.tokens.accept(","):
            operands.append(self.operand(self.quantum))
        self.tokens.expect(";")
        return operands

    def operation(self) -> bool:
        """Read one operation. Returns False if it has to stay as it is written, as a fence."""
        tokens = self.tokens
        if tokens.accept("if"):
            self.conditional()
        elif tokens.accept("measure"):
            qubits = self.operand(self.quantum)
            _width([qubits, self.operand(self.classical)] if tokens.accept("->") else [])
            tokens.expect(";")
        elif tokens.text in self.classical and tokens.data[tokens.end : tokens.end + 80].lstrip()[:1] in b"[=":
            bits = self.operand(self.classical)
            tokens.expect("=")
            tokens.expect("measure")
            _width([bits, *self.operands()])
        elif tokens.text == "delay" and "delay" not in self.gates:
            tokens.take()
            self.skip("[", "]")
            self.operands()
        elif tokens.accept("reset") or tokens.accept("barrier"):
            self.operands()
        else:
            return self.gate_call()
        return False

    def skip(self, opening: str, closing: str) -> list[str]:
        """Pass over a bracket, and return the tokens in it."""
        self.tokens.expect(opening)
        inside, depth = [], 1
        while depth:
            if self.tokens.text in ("", ";"):
                raise self.tokens.unexpected(repr(closing))
            depth += (self.tokens.text == opening) - (self.tokens.text == closing)
            inside.append(self.tokens.take())
        return inside

    def conditional(self) -> None:
        for word in self.skip("(", ")"):
            if word.isidentifier() and word not in (*self.classical, *self.inputs, "true", "false"):
                raise ValueError(f"there is no classical register {word[:40]!r}")
        self.held += 1
        if self.held > MAX_NESTING:
            raise ValueError(f"conditions nest deeper than the limit of {MAX_NESTING}")
        self.block()
        if self.tokens.accept("else"):
            self.block()
        self.held -= 1

    def block(self) -> None:
        if not self.tokens.accept("{"):
            return self.statement()
        while not self.tokens.accept("}"):
            self.statement()

    def gate_call(self) -> bool:
        tokens, start = self.tokens, self.tokens.start
        gate, arguments = parse_head(tokens, self.gates, self.inputs)
        head, operands = self.since(start), self.operands()
        check_arity(tokens, gate, len(operands), start)
        self.called.add(gate.name)
        calls = [[item if isinstance(item, int) else item[k] for item in operands] for k in range(_width(operands))]
        for qubits in calls:
            self.builder.check_distinct(qubits)
        try:
            values = [argument({}) for argument in arguments]
        except KeyError:  # an `input`, whose value comes at run time
            return False
        if not gate.unitary and gate.body is None:
            return False
        if not gate.unitary and gate.calls * len(calls) > MAX_EXPANSIONS:
            raise ValueError(f"gate {gate.name} expands to more than the limit of {MAX_EXPANSIONS:,} statements")
        for qubits in calls:
            self.apply(gate, values, qubits)
        if gate.unitary and not self.held:
            template = self.builder.expander.template(gate, values, len(operands))
            self.builder.buffer.teach_gate(head.encode(), len(operands), template)
        return True

    def apply(self, gate: Definition, values: Sequence[Value], qubits: list[int]) -> None:
        if gate.unitary:
            template = self.builder.expander.template(gate, values, len(qubits))
            if self.held:
                self.held_t += int(np.count_nonzero(is_t(template.gates)))
            else:
                self.builder.add(template, qubits)
        elif gate.body is not None:
            for inner, arguments, places in gate.steps(values):
                self.apply(inner, arguments, [qubits[place] for place in places])
        elif not self.held:
            angles = f"({','.join(map(str, values))})" if values else ""
            self.add_fence(f"{gate.name}{angles} {','.join(self.builder.qubits[q] for q in qubits)};")


def _width(operands: list[range | int]) -> int:
    """How many times a statement applies: once for each bit of its whole registers."""
    sizes = {len(operand) for operand in operands if isinstance(operand, range)}
    if len(sizes) > 1:
        raise ValueError(f"the registers differ in size: {' and '.join(map(str, sorted(sizes)))}")
    return sizes.pop() if sizes else 1
