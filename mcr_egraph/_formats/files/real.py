"""Reads RevLib's ``.real``: lines that start with a point, then one gate a line between .begin and .end."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from mcr_egraph._errors import located
from mcr_egraph._formats.builder import Builder
from mcr_egraph._formats.files.netlist import Wires, add_gate, add_reversible, builders
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import Template
from mcr_egraph._limits import MAX_NESTING
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.values import Value

# These name or describe the lines, and change no gate.
_LABELS = (".version", ".model", ".inputs", ".outputs", ".garbage", ".inputbus", ".outputbus", ".state")
_QUANTUM = {"h": "h", "x": "x", "y": "y", "z": "z", "s": "s", "s+": "sdg"}
_ROTATION = re.compile(r"(q|r[xyz])([0-9]*):([-+]?[0-9]{1,30}(?:\.[0-9]{0,30})?)")  # MQT's: q2:4 is a controlled P(π/4)


def read_real(text: str, source: str, reading: Reading) -> Program:
    for builder in builders(reading, bool(re.search(r"(?i)\.(define|module)", text))):
        reader = _Reader(text)
        try:
            wires, constants = reader.circuit(builder, 0)
            for name in wires.numbers:
                builder.add_qubit(name)
            if extra := next(reader.lines, None):
                raise ValueError(f"expected nothing after .end, found {extra[0][:40]!r}")
        except ValueError as error:
            raise located(source, reader.number, str(error)) from None
    zeros, ones = ([qubit for qubit, mark in enumerate(constants) if mark == value] for value in "01")
    return replace(builder.program("real", source), zeros=zeros, ones=ones)


class _Reader:
    def __init__(self, text: str) -> None:
        self.number = 1
        self.lines = self._content(text)
        self.defined: dict[str, tuple[Template, int]] = {}  # each with its number of qubits

    def _content(self, text: str) -> Iterator[list[str]]:
        for number, line in enumerate(text.split("\n"), 1):
            if words := line.partition("#")[0].split():
                self.number = number
                yield words

    def until(self, last: str) -> Iterator[tuple[str, list[str]]]:
        for word, *names in self.lines:
            if word.lower() == last:
                if names:
                    raise ValueError(f"expected nothing after {last}, found {names[0][:40]!r}")
                return
            yield word, names
        raise ValueError(f"the file ends without {last}")

    def circuit(self, builder: Builder, depth: int) -> tuple[Wires, str]:
        """Read the file, or a module in it, up to its .end. Returns its lines and their constants."""
        wires, count, constants = Wires(), None, None
        for word, names in self.until(".begin"):
            key = word.lower()
            if key == ".variables":
                for name in names:
                    wires.declare(name)
            elif key == ".numvars":
                count = " ".join(names)
            elif key == ".constants":
                constants = "".join(names).strip('"')
                if odd := constants.strip("01-"):
                    raise ValueError(f"a constant is 0, 1 or -, not {odd[0]!r}")
            elif key in (".define", ".module") and names:
                self.define(builder.child(), key, names, depth)
            elif key not in _LABELS:
                raise ValueError(f"expected .begin or a known line that starts with a point, found {word[:40]!r}")
        if not wires.numbers:
            raise ValueError("no .variables line comes before .begin")
        if count is not None and count.lstrip("0") != str(len(wires.numbers)):
            raise ValueError(f".numvars is {count[:40]}, but .variables names {len(wires.numbers)}")
        if constants is not None and len(constants) != len(wires.numbers):
            raise ValueError(f".constants has {len(constants)} marks, but .variables names {len(wires.numbers)}")
        for word, names in self.until(".end"):
            self.gate(builder, word, *wires.operands(names, ".variables"))
        return wires, constants or ""

    def define(self, child: Builder, key: str, names: list[str], depth: int) -> None:
        if key == ".define":
            wires = Wires()
            for name in names[1:]:
                wires.declare(name)
            for word, operands in self.until(".enddefine"):
                if word.lower() not in (".cost", ".description"):
                    self.gate(child, word, *wires.operands(operands, ".define"))
        elif len(names) > 1:
            raise ValueError(f"module {names[0][:40]} is in another file, which is not supported: paste it in")
        elif depth == MAX_NESTING:
            raise ValueError(f"modules are nested deeper than the limit of {MAX_NESTING}")
        else:
            wires = self.circuit(child, depth + 1)[0]
        self.defined[names[0]] = child.template(), len(wires.numbers)

    def gate(self, builder: Builder, word: str, qubits: list[int], negative: set[int]) -> None:
        letters = word.lower().rstrip("0123456789")
        gate: str | Template
        if word in self.defined:
            gate, targets = self.defined[word]
        elif letters in _QUANTUM and word[len(letters) :] in ("", str(len(qubits))):
            gate, targets = _QUANTUM[letters], 1
        elif (turn := _ROTATION.fullmatch(word.lower())) and turn[2] in ("", str(len(qubits))):
            if not Fraction(turn[3]):
                raise ValueError(f"gate {word[:40]} divides π by zero")
            gate, targets = builder.standard(turn[1].replace("q", "p"), [Value(1 / Fraction(turn[3]))], 1), 1
        elif add_reversible(builder, word, qubits, negative, self.number):
            return
        else:
            raise ValueError(f"unknown gate {word[:40]!r} on {len(qubits)} qubit(s)")
        if len(qubits) < targets:
            raise ValueError(f"gate {word[:40]} acts on at least {targets} qubit(s), not {len(qubits)}")
        add_gate(builder, gate, targets, qubits, negative, self.number)
