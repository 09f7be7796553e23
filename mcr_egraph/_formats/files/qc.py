"""Reads and writes the ``.qc`` format: a ``.v`` line of qubits, then one gate a line between BEGIN and END."""

import re

import numpy as np

from mcr_egraph._errors import InputError, located
from mcr_egraph._formats.builder import Builder, classify
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import render
from mcr_egraph._pbc.angles import PI
from mcr_egraph._pbc.gates import CX, CZ, PHASE, Gates, H, X, Y, gate_array
from mcr_egraph._pbc.program import Program

_NOT, _Z = {1: "x", 2: "cx", 3: "ccx"}, {1: "z", 2: "cz", 3: "ccz"}
_GATES = {  # by name in lower case, then by the number of qubits
    **{"tof": _NOT, "x": _NOT, "not": _NOT, "cnot": _NOT, "z": _Z, "zd": _Z, "z*": _Z},
    **{"h": {1: "h"}, "y": {1: "y"}, "t": {1: "t"}, "t*": {1: "tdg"}, "swap": {2: "swap"}},
    **{"p": {1: "s"}, "p*": {1: "sdg"}, "s": {1: "s"}, "s*": {1: "sdg"}, "cx": {2: "cx"}, "cz": {2: "cz"}},
    **{"t1": {1: "x"}, "t2": {2: "cx"}, "t3": {3: "ccx"}, "ccx": {3: "ccx"}, "ccz": {3: "ccz"}},
}
_NAMES = {"h": "H", "x": "X", "z": "Z", "s": "P", "sdg": "P*", "t": "T", "tdg": "T*", "cx": "tof"}


def read_qc(text: str, source: str, reading: Reading) -> Program:
    data, reader, at = text.encode() + b"\n", _Reader(reading), 0
    while True:
        if reader.section == "body":
            at = reader.builder.buffer.scan(data, at, False)
        if at == len(data):
            break
        end = data.index(b"\n", at)
        words = data[at:end].decode().partition("#")[0].replace(",", " ").split()
        try:
            if words:
                reader.line(words[0], words[1:])
        except ValueError as error:
            raise located(source, data.count(b"\n", 0, at) + 1, str(error)) from None
        at = end + 1
    if reader.section != "tail":
        missing = "BEGIN" if reader.section == "head" else "END"
        raise located(source, text.rstrip().count("\n") + 1, f"the file ends without {missing}")
    return reader.builder.program("qc", source, reader.header)


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self.builder = Builder(reading)
        self.section = "head"
        self.header: list[str] = []
        self.qubits: dict[str, int] = {}

    def line(self, word: str, names: list[str]) -> None:
        if self.section == "tail" or (word.upper() == "BEGIN" and (names or self.section == "body")):
            raise ValueError("a file holds one BEGIN … END, with nothing after it; subcircuits are not supported")
        if self.section == "body":
            if word.upper() == "END" and not names:
                self.section = "tail"
            else:
                self.gate(word, names)
        elif word.upper() == "BEGIN" and self.qubits:
            self.section = "body"
        elif word.startswith("."):
            for name in names if word.lower() == ".v" else ():
                if name in self.qubits:
                    raise ValueError(f"qubit {name} is declared twice")
                self.qubits[name] = self.builder.add_qubit(name)
            self.header.append(" ".join([word, *names]))
        else:
            raise ValueError(f"expected {'BEGIN' if self.qubits else 'a .v line of qubits'}, found {word[:40]!r}")

    def gate(self, word: str, names: list[str]) -> None:
        forms = _GATES.get(word.lower())
        if forms is None:
            raise ValueError(f"unknown gate {word[:40]!r}")
        if len(names) not in forms:
            raise ValueError(f"gate {word} acts on {' or '.join(map(str, forms))} qubit(s), not {len(names)}")
        if unknown := [name for name in names if name not in self.qubits]:
            raise ValueError(f"qubit {unknown[0][:40]!r} is not in the .v line")
        template = self.builder.standard(forms[len(names)], (), len(names))
        self.builder.add(template, [self.qubits[name] for name in names])
        self.builder.buffer.teach_gate(word.encode(), len(names), template)


def write_qc(program: Program) -> str:
    gates = _without_cz(without_y(program.gates))
    kinds, names = classify(gates)
    if any(detail is not None for _, detail in names) or not program.qubits:
        what = "no circuit without qubits, no measurement, barrier or condition, and no angle finer than π/4"
        raise InputError(f"{program.source}: the .qc format holds {what}; write OpenQASM instead")
    qubits, header = program.qubits, program.header
    if program.kind != "qc":
        qubits = [re.sub(r"\[(\d+)]", r"_\1", name) for name in qubits]
        if len(set(qubits)) < len(qubits):
            qubits = [f"q_{index}" for index in range(len(qubits))]
        header = [" ".join([key, *qubits]) for key in (".v", ".i", ".o")]
    heads = [f"{_NAMES.get(name)} ".encode() for name, _ in names]
    body = render(gates, kinds, heads, [name.encode() for name in qubits], b" ", b"\n")
    return "\n".join([*header, "", "BEGIN", body.decode() + "END", ""])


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
