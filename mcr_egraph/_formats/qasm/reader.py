"""Reads OpenQASM 2 and 3.

The compiled scanner takes every statement whose gate and qubits it has met before. Whatever it declines comes
here, so this folder holds the only grammar, and the only source of messages.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from mcr_egraph._errors import InputError
from mcr_egraph._formats.builder import Builder
from mcr_egraph._formats.qasm import blocks, declarations, dialects, loops, operations, quick, subroutines
from mcr_egraph._formats.qasm.definitions import gates_of
from mcr_egraph._formats.qasm.expressions import TYPES
from mcr_egraph._formats.qasm.names import CLASSICAL, ROUTINE, Name
from mcr_egraph._formats.qasm.operands import operand
from mcr_egraph._formats.qasm.state import Foresight, State
from mcr_egraph._formats.qasm.tokens import Tokens
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import Tally
from mcr_egraph._limits import MAX_GATES, TooLarge
from mcr_egraph._pbc.program import Program, Record

_UNMEASURED = 1_000_000  # a file that expands to this many more gates than it has bytes is measured first

_STATEMENTS: dict[str, Callable[[State], None]] = {
    **dict.fromkeys((*TYPES, "creg", "const", "input", "output"), declarations.classical),
    **dict.fromkeys(("qreg", "qubit"), declarations.qubits),
    **dict.fromkeys(("gate", "opaque"), declarations.gate),
    **dict.fromkeys(("def", "extern"), subroutines.definition),
    **dict.fromkeys(("reset", "barrier"), operations.reset_or_barrier),
    **dict.fromkeys(("delay", "nop"), operations.delay),
    **dict.fromkeys(("break", "continue", "end"), blocks.jump),
    **dict.fromkeys(("pragma", "#"), blocks.pragma),
    **{"include": declarations.include, "let": declarations.alias, "measure": operations.measure},
    **{"if": blocks.conditional, "while": blocks.while_loop, "switch": blocks.switch, "box": blocks.box},
    **{"{": blocks.scope, "for": loops.for_loop, "return": subroutines.give_back},
}
_PULSES = "pulse-level calibration is not supported, as the output has other gates than the calibrated ones"
_REFUSED = {
    **dict.fromkeys(("defcal", "cal", "defcalgrammar"), _PULSES),
    "kernel": "it is from a draft of OpenQASM 3, and is now 'extern'",
    "else": "it follows no 'if'",
    "OPENQASM": "the version comes first, and once",
}
_AFTER_TARGET = {"[", *subroutines.ASSIGNMENTS}
KEYWORDS = frozenset({*_STATEMENTS, *_REFUSED, "in", "case", "default", "inv", "pow", "ctrl", "negctrl"})


class _Unmeasured(Exception):
    """The circuit is far larger than its file, and may be past the limit."""


def read_qasm(text: str, source: str, reading: Reading) -> Program:
    data, foresight = text.encode(), Foresight()

    def read(limit: int, dry: bool = False) -> Program:
        while True:
            foresight.stale = False
            try:
                program = _Reader(Tokens(data, source), Builder(reading, Tally(limit, dry)), foresight).program()
            except InputError:
                if not foresight.stale:
                    raise
            if not foresight.stale:
                return program

    with suppress(_Unmeasured):
        return read(min(_UNMEASURED + len(data), MAX_GATES))
    read(MAX_GATES, dry=True)
    return read(MAX_GATES)


def _version(tokens: Tokens) -> int:
    if not tokens.text:
        raise tokens.fail("the file holds no circuit")
    if not tokens.accept("OPENQASM"):
        return 3 if re.search(rb"^\s*qubit\b|stdgates", tokens.data[:4096], re.MULTILINE) else 2
    if not re.fullmatch(r"[23](\.\d+)?", tokens.text):
        raise tokens.unexpected("the version 2.0 or 3.0")
    version = int(tokens.take()[0])
    tokens.expect(";")
    return version


class _Reader(State):
    def __init__(self, tokens: Tokens, builder: Builder, foresight: Foresight) -> None:
        super().__init__(tokens, _version(tokens), builder, foresight)
        if self.version == 3:
            self.gates.maps[1] = dict(gates_of("braket.inc"))  # until something is included

    def qubit_operand(self) -> Name:
        return operand(self)

    def program(self) -> Program:
        builder, names = self.builder, self.names
        self.statements("")
        if self.narrowest not in (None, len(builder.qubits)):
            self.foresight.width, self.foresight.stale = len(builder.qubits), True
        if names.declared_late and not self.foresight.stale:
            self.foresight.names, self.foresight.stale = names, True
        kind = f"qasm{self.version}"
        if opaque := {word for word, gate in self.own.items() if gate.body is None and not gate.primitive}:
            for part, _ in builder.program(kind, "").nested():
                names.needed.update(opaque.intersection(fence.name for fence in part.fences))
        taken = {*names.top, *names.needed}
        dialect = dialects.dialect(self.version, self.includes, self.called - self.own.keys() - self.spelled, taken)
        for word in dialects.SPELLED[self.version]:
            if (word := dialect.names.get(word, word)) in names.needed and word in self.own:
                position = self.tokens.data.find(names.definitions[word].encode())
                raise self.tokens.fail(f"rename this gate {word}: the output needs the standard one", max(position, 0))
        program = builder.program(kind, self.tokens.source, [dialect, *names.declarations()])
        return replace(program, record=Record(self.bits, tuple(builder.inputs), tuple(builder.outputs)))

    def statements(self, closing: str) -> None:
        tokens = self.tokens
        while True:
            if self.scanning and (position := quick.scan(self, tokens.start)) > tokens.start:
                tokens.seek(position)
            if tokens.text == closing:
                tokens.take()
                return
            if not tokens.text:
                raise tokens.unexpected("'}'")
            self.statement()

    def statement(self) -> None:
        tokens = self.tokens
        while tokens.text == "@":
            self.annotation += f"{tokens.rest_of_line()}\n"
        start, self.edits, self.mentioned, self.needs_types = tokens.start, [], [], False
        try:
            if self.expanding:
                self.spend(1)
            self._dispatch(tokens.text)
            self.annotation = ""
        except InputError:
            raise
        except RecursionError:
            raise tokens.fail("blocks, definitions and expressions nest too deeply together", start) from None
        except ArithmeticError as error:
            raise tokens.fail(f"an angle cannot be computed: {error}", start) from None
        except ValueError as error:
            if isinstance(error, TooLarge) and self.builder.buffer.tally.limit < MAX_GATES:
                raise _Unmeasured from None
            raise tokens.fail(str(error), start) from None

    def _dispatch(self, word: str) -> None:
        name = self.names.find(word)
        if name and name.kind == CLASSICAL and self.tokens.peek().decode(errors="replace") in _AFTER_TARGET:
            subroutines.assignment(self)
        elif name and name.kind == ROUTINE:
            subroutines.assign(self, "", None)
        elif word in _STATEMENTS and word not in self.own:
            _STATEMENTS[word](self)
        elif word in _REFUSED and word not in self.own:
            raise ValueError(f"{word!r} is refused: {_REFUSED[word]}")
        elif name and name.kind == CLASSICAL and word not in self.gates:
            subroutines.assign(self, "", None)
        elif not self.tokens.accept(";"):
            operations.gate_call(self)
