"""Version 2 of the PBC file format, which adds measurements, resets, conditions and symbols.

It is read by way of OpenQASM 3, line for line, so that its fences are those of any other program.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from mcr_egraph._errors import InputError
from mcr_egraph._formats.builder import each_gate
from mcr_egraph._formats.files.pbc import MAGIC, Lines, frame_lines
from mcr_egraph._formats.files.pbc_symbols import NAME, plain_names, renamed
from mcr_egraph._formats.qasm.definitions import standard_gates
from mcr_egraph._formats.qasm.reader import read_qasm
from mcr_egraph._formats.qasm.writer import RESERVED
from mcr_egraph._formats.reading import Reading
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._limits import MAX_GATES, TooLarge
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.rows import Packed
from mcr_egraph._surgery.operations import MEASURE, RESET, Computation, Step
from mcr_egraph._synthesis.ladder import ladders

KIND = "pbc2"
_WORD = re.compile(r"(?<![\w.])" + NAME.pattern)
_ANGLE = re.compile(r"[\w.+\-*/() ]+")
_INVERSES = {"s": "sdg", "sdg": "s"}
_Gate = tuple[str, list[int]]


def write_version_2(computation: Computation) -> str:
    names = plain_names(computation)
    lines = [f"{MAGIC} 2", f"qubits {computation.qubits}", f"bits {computation.bits}"]
    lines += [" ".join(["symbols", *names.values()])] * bool(names)
    lines += [_line(step, computation.qubits, names) for step in computation.steps]
    return "\n".join([*lines, *frame_lines(computation.frame), "end", ""])


def _line(step: Step, qubits: int, names: dict[str, str]) -> str:
    axis, angle = step.axis.text(qubits), renamed(step.angle, names)
    if step.kind == MEASURE:
        return f"measure {axis}" if step.bit is None else f"measure {axis} {step.bit}"
    if step.kind == RESET:
        return f"reset {axis} {step.correction.text(qubits)}"
    test = ",".join(f"{bit}={value:d}" for bit, value in step.condition)
    return f"if {test} {axis} {angle}" if test else f"{axis} {angle}"


def read_version_2(lines: Lines, reading: Reading) -> Program:
    """Read on from the line that follows ``qubits``."""
    statements = ['OPENQASM 3.0; include "stdgates.inc";']
    with lines.located():
        for text in _Translation(lines).statements():
            statements += [""] * (lines.number - len(statements))
            statements[-1] += text
    return replace(read_qasm("\n".join(statements), lines.source, reading), kind=KIND)


def names_as_read(written: dict[str, str]) -> dict[str, str]:
    """For each symbol with its name in a file, one that OpenQASM leaves free."""
    taken, names = {*written.values()}, {}
    for symbol, name in written.items():
        own = name
        while own in ("q", "c") or own in RESERVED or own in standard_gates() or (own != name and own in taken):
            own += "_"
        names[symbol] = own
        taken.add(own)
    return names


class _Translation:
    def __init__(self, lines: Lines) -> None:
        self.lines, self.bits, self.size = lines, 0, 0
        self.symbols: dict[str, str] = {}

    def statements(self) -> Iterator[str]:
        lines = self.lines
        self.bits = lines.number_after("bits")
        yield f"qubit[{lines.qubits}] q;" * bool(lines.qubits) + f"bit[{self.bits}] c;" * bool(self.bits)
        line = lines.following()
        if line.split()[0] == "symbols":
            yield self.declare(line.split()[1:])
            line = lines.following()
        while line not in ("clifford", "end"):
            yield self.step(*line.split())
            line = lines.following()
        frame = lines.ending(line)
        gates = each_gate(ladders(Packed(frame[:0], frame)))
        yield self.text([(name, qubits) for name, _, qubits in gates])

    def declare(self, names: list[str]) -> str:
        for name, count in Counter(names).items():
            if not NAME.fullmatch(name) or count > 1 or name == "pi":
                raise InputError(f"{name[:40]!r} cannot name a symbol, or names two")
        self.symbols = names_as_read({name: name for name in names})
        return "".join(f"input float[64] {own};" for own in self.symbols.values())

    def step(self, word: str, *rest: str) -> str:
        if word == "measure" and len(rest) in (1, 2):
            gates, qubit = _to_z(self.observable(rest[0]))
            return self.around(gates, "".join(f"{self.bit(bit)} = " for bit in rest[1:]) + f"measure q[{qubit}];")
        if word == "reset" and len(rest) == 2:
            axis, correction = map(self.observable, rest)
            if not axis.anticommutes(correction):
                raise InputError("the two axes of a reset must anticommute")
            gates, qubit = _to_z(axis)
            return self.around(gates + _to_x(correction, gates, qubit), f"reset q[{qubit}];")
        if word == "if" and len(rest) > 2:
            tests = [test.partition("=") for test in rest[0].split(",")]
            if any(value not in ("0", "1") for _, _, value in tests):
                raise InputError(f"expected a condition such as 0=1,2=0, found {rest[0][:40]!r}")
            if len({self.bit(bit) for bit, _, _ in tests}) < len(tests):
                raise InputError("a condition tests one bit twice")
            test = " && ".join("!" * (value == "0") + self.bit(bit) for bit, _, value in tests)
            return f"if ({test}) {{{self.rotation(*rest[1:])}}}"
        if word in ("measure", "reset", "if"):
            raise InputError(f"`{word}` has the wrong number of words after it")
        return self.rotation(word, *rest)

    def rotation(self, word: str, *words: str) -> str:
        axis, angle = self.lines.axis(word), " ".join(words)
        depths = [angle.count("(", 0, at) - angle.count(")", 0, at + 1) for at, c in enumerate(angle) if c == ")"]
        if not _ANGLE.fullmatch(angle) or min(depths, default=0) < 0 or "//" in angle or "/*" in angle:
            raise InputError(f"expected an angle, found {angle[:40]!r}")
        if not any(axis.unsigned):
            return ""
        if angle == "pi":
            return self.text([("ixzy"[_letter(axis, qubit)], [qubit]) for qubit in set_bits(axis.x | axis.z)])
        gates, qubit = _to_z(-axis if axis.sign else axis)
        angle = _WORD.sub(lambda match: self.symbols.get(match[0], match[0]), angle)
        return self.around(gates, f"rz({'-' * bool(axis.sign)}({angle})) q[{qubit}];")

    def observable(self, word: str) -> Pauli:
        if not any((axis := self.lines.axis(word)).unsigned):
            raise InputError("the identity cannot be measured")
        return axis

    def bit(self, word: str) -> str:
        if not (word.isascii() and word.isdigit() and len(word) < 19 and int(word) < self.bits):
            raise InputError(f"expected the number of one of the {self.bits} bits, found {word[:40]!r}")
        return f"c[{int(word)}]"

    def around(self, gates: list[_Gate], middle: str) -> str:
        return self.text(gates) + middle + self.text([(_INVERSES.get(name, name), on) for name, on in gates[::-1]])

    def text(self, gates: list[_Gate]) -> str:
        self.size += len(gates)
        if self.size > MAX_GATES:
            raise TooLarge
        return "".join(f"{name} {','.join(f'q[{qubit}]' for qubit in qubits)};" for name, qubits in gates)


def _letter(axis: Pauli, qubit: int) -> int:
    return (axis.x >> qubit & 1) + 2 * (axis.z >> qubit & 1)


def _to_z(axis: Pauli) -> tuple[list[_Gate], int]:
    """Gates that turn the axis into +Z on one qubit, and that qubit."""
    *others, last = set_bits(axis.x | axis.z)
    gates = [("sdg", [qubit]) for qubit in set_bits(axis.x & axis.z)] + [("h", [qubit]) for qubit in set_bits(axis.x)]
    return gates + [("cx", [qubit, last]) for qubit in others] + [("x", [last])] * bool(axis.sign), last


def _to_x(axis: Pauli, gates: list[_Gate], last: int) -> list[_Gate]:
    """Further gates that keep Z on the qubit, and turn what these make of the axis into ±X on it."""
    x, z = axis.unsigned
    for name, qubits in gates:
        first, second = 1 << qubits[0], 1 << qubits[-1]
        if name == "sdg":
            z ^= x & first
        elif name == "h":
            x, z = x ^ (x ^ z) & first, z ^ (x ^ z) & first
        elif name == "cx":
            x, z = x ^ second * bool(x & first), z ^ first * bool(z & second)
    rest = Pauli(x & ~(1 << last), z & ~(1 << last))
    more = [("c" + "ixzy"[_letter(rest, qubit)], [last, qubit]) for qubit in set_bits(rest.x | rest.z)]
    return more + [("s", [last])] * (z >> last & 1)
