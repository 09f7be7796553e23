"""Reads and writes ``.qc``: a ``.v`` line of qubits, then one gate a line between BEGIN and END.

The ``.tfc`` format of the Reversible Benchmarks is the same with commas, and is read here too.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcr_egraph._errors import located
from mcr_egraph._formats.builder import Builder, classify
from mcr_egraph._formats.files.netlist import Wires, add_gate, add_reversible, direct
from mcr_egraph._formats.files.writing import cannot_hold, comments, refuse_fences, refuse_symbols
from mcr_egraph._formats.qasm.expressions import parse_angle
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.renderer import render
from mcr_egraph._formats.spare import unused_name
from mcr_egraph._pbc.angles import PI
from mcr_egraph._pbc.gates import CX, CZ, PHASE, Gates, H, X, Y, gate_array, is_rotation, is_t
from mcr_egraph._pbc.meter import Meter
from mcr_egraph._pbc.program import Program

_GATES: dict[str, tuple[str, int | None]] = {  # the standard gate, and its controls: None for any number
    **dict.fromkeys(("tof", "x", "not", "cnot"), ("x", None)),
    **dict.fromkeys(("z", "zd", "z*"), ("z", None)),
    **{"h": ("h", 0), "y": ("y", 0), "t": ("t", 0), "t*": ("tdg", 0), "swap": ("swap", 0)},
    **{"p": ("s", 0), "p*": ("sdg", 0), "s": ("s", 0), "s*": ("sdg", 0)},
    **{
        "cx": ("x", 1),
        "cz": ("z", 1),
        "ccx": ("x", 2),
        "ccz": ("z", 2),
        "t1": ("x", 0),
        "t2": ("x", 1),
        "t3": ("x", 2),
    },
}
_ROTATION = re.compile(r"(r[xyz])\((.*)\)", re.IGNORECASE)
_NAMES = {"h": "H", "x": "X", "z": "Z", "s": "P", "sdg": "P*", "t": "T", "tdg": "T*", "cx": "tof"}


def read_qc(text: str, source: str, reading: Reading) -> Program:
    data, reader, at, counted, number = text.encode() + b"\n", _Reader(reading), 0, 0, 1
    while True:
        if reader.section == "body":
            at = reader.builder.buffer.scan(data, at, False)
        if at == len(data):
            break
        number, counted, end = number + data.count(b"\n", counted, at), at, data.index(b"\n", at)
        words = data[at:end].decode().partition("#")[0].replace(",", " ").split()
        try:
            if words:
                reader.line(words[0], words[1:], number)
        except (ValueError, ArithmeticError) as error:
            raise located(source, number, str(error).removeprefix(": line 1: ")) from None
        at = end + 1
    if reader.section != "tail":
        missing = "BEGIN" if reader.section == "head" else "END"
        raise located(source, text.rstrip().count("\n") + 1, f"the file ends without {missing}")
    zeros, ones = reader.constants()
    program = reader.builder.program("qc", source, [" ".join(words) for words in reader.header])
    return replace(program, zeros=zeros, ones=ones)


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self.builder = Builder(reading)
        self.section = "head"
        self.header: list[list[str]] = []
        self.wires = Wires()

    def line(self, word: str, names: list[str], number: int) -> None:
        if self.section == "tail" or (word.upper() == "BEGIN" and (names or self.section == "body")):
            raise ValueError("a file holds one BEGIN … END, with nothing after it; subcircuits are not supported")
        if self.section == "body":
            if word.upper() == "END" and not names:
                self.section = "tail"
            else:
                self.gate(word, names, number)
        elif word.upper() == "BEGIN" and self.wires.numbers:
            self.section = "body"
        elif word.startswith("."):
            for name in names if word.lower() == ".v" else ():
                self.wires.declare(name)
                self.builder.add_qubit(name)
            self.header.append([word, *names])
        else:
            expected = "BEGIN" if self.wires.numbers else "a .v line of qubits"
            raise ValueError(f"expected {expected}, found {word[:40]!r}")

    def gate(self, word: str, names: list[str], number: int) -> None:
        qubits, negative = self.wires.operands(names, ".v")
        if turn := _ROTATION.fullmatch(word):
            if len(names) != 1:
                raise ValueError(f"gate {turn[1]} acts on 1 qubit(s), not {len(names)}")
            with Meter() as meter:
                value = parse_angle(turn[2]).value
            self.builder.buffer.slack += meter.radians
            template = self.builder.standard(turn[1].lower(), [value], 1)
            add_gate(self.builder, template, 1, qubits, negative, number)
            return
        if word.lower() not in _GATES:
            if not add_reversible(self.builder, word, qubits, negative, number):
                raise ValueError(f"unknown gate {word[:40]!r}")
            return
        name, controls = _GATES[word.lower()]
        targets = 2 if name == "swap" else 1
        if not names or controls not in (None, len(names) - targets):
            expected = "at least 1" if controls is None else controls + targets
            raise ValueError(f"gate {word} acts on {expected} qubit(s), not {len(names)}")
        if name == "z" and qubits[-1] in negative:  # a Z is the same on each of its qubits
            qubits.sort(key=lambda qubit: qubit not in negative)
        add_gate(self.builder, name, targets, qubits, negative, number)
        if not negative and (whole := direct(self.builder, name, len(names) - targets, targets)):
            self.builder.buffer.teach_gate(word.encode(), len(names), whole)

    def constants(self) -> tuple[list[int], list[int]]:
        """The qubits that start in |0⟩ and in |1⟩: those that ``.i`` leaves out, with the values of ``.c``."""
        keys = [words[0].lower() for words in self.header]
        inputs, values = (
            [name for own, words in zip(keys, self.header, strict=True) if own == key for name in words[1:]]
            for key in (".i", ".c")
        )
        given = set(inputs)
        others = [qubit for name, qubit in self.wires.numbers.items() if name not in given]
        if ".i" not in keys:
            return [], []
        if (
            given - self.wires.numbers.keys()
            or set(values) - {"0", "1"}
            or ("1" in values and len(values) != len(others))
        ):
            self.builder.remark("the .i and .c lines do not fit the .v line, so no qubit counts as constant")
            return [], []
        ones = [qubit for qubit, value in zip(others, values, strict=False) if value == "1"]
        return sorted(set(others) - set(ones)), ones


def is_clifford_t(program: Program) -> bool:
    return np.array_equal(is_rotation(program.gates), is_t(program.gates))


def check_qc(program: Program) -> None:
    refuse_fences(program, "qc", barriers=False)


def write_qc(program: Program) -> str:
    refuse_fences(program, "qc")
    refuse_symbols(program, "qc")
    gates = _without_cz(without_y(program.gates))
    kinds, names = classify(gates)
    if others := [detail for _, detail in names if detail is not None]:
        raise cannot_hold(program, "qc", f"a rotation by {others[0]}, which is no multiple of π/4")
    if not program.qubits:
        raise cannot_hold(program, "qc", "a circuit without qubits")
    qubits, header = program.qubits, program.header
    if program.kind != "qc":  # Feynman takes only letters and digits
        qubits = [re.sub("[^A-Za-z0-9]", "", name) for name in qubits]
        if len(set(qubits)) < len(qubits) or any(re.search("^$|BEGIN|END", name) for name in qubits):
            qubits = [f"q{index}" for index in range(len(qubits))]
        zeros = set(program.zeros)
        inputs = [name for qubit, name in enumerate(qubits) if qubit not in zeros]
        header = [" ".join(words) for words in ([".v", *qubits], [".i", *inputs], [".o", *qubits])]
    elif program.spare:
        name = unused_name(" ".join(header))
        spare = [f"{name}{index}" for index in range(program.spare)]
        qubits, header = [*qubits[: -program.spare], *spare], _declaring(header, spare)
    heads = [f"{_NAMES.get(name)} ".encode() for name, _ in names]
    body = render(gates, kinds, heads, [name.encode() for name in qubits], b" ", b"\n")
    return "\n".join([*(f"# {line}" for line in comments(program)), *header, "", "BEGIN", body.decode() + "END", ""])


def _declaring(header: Sequence[str], names: list[str]) -> list[str]:
    """The header with more qubits, which are inputs and outputs."""
    last = {line.split()[0].lower(): number for number, line in enumerate(header)}
    lists = {last.get(key) for key in (".v", ".i", ".o", ".ol")}
    return [" ".join([line, *names]) if number in lists else line for number, line in enumerate(header)]


def without_y(gates: Gates) -> Gates:
    """Z and X in place of Y, which not every other tool knows."""
    ys = np.flatnonzero(gates[:, 0] == Y)
    result = gates.copy()
    result[ys, 0] = X
    return np.insert(result, ys, gate_array((PHASE, qubit, PI, 0) for qubit in gates[ys, 1]), axis=0)


def _without_cz(gates: Gates) -> Gates:
    czs = np.flatnonzero(gates[:, 0] == CZ)
    result, turns = gates.copy(), gate_array((H, qubit, 0, 0) for qubit in gates[czs, 2].repeat(2))
    result[czs, 0] = CX
    return np.insert(result, np.stack([czs, czs + 1], axis=1).ravel(), turns, axis=0)
