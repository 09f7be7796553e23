"""Kernels between text and gates. They know no gate: readers and writers hand them tables of names."""

import cython
import numpy as np
from cython.cimports.cpython.bytes import PyBytes_AS_STRING
from cython.cimports.libc.string import memchr, memcmp, memcpy
from cython.cimports.mcr_egraph._pbc.bits import CX, CZ, FENCE, Longs, Text, i64, longs, mix, u64

from mcr_egraph._limits import MAX_GATES
from mcr_egraph._pbc.gates import Gates

MAX_OPERANDS = cython.declare(i64, 8)


@cython.final
@cython.cclass
class _Table:
    """A hash table from a name and a tag to a number, which the scanner can ask without making an object."""

    names: list
    array: Gates
    entries: Longs  # address of the name, its length, tag, value
    slots: i64

    def __init__(self) -> None:
        self.names = []
        self.resize(64)

    @cython.cfunc
    def resize(self, slots: i64) -> cython.void:
        self.array, self.slots = np.zeros(4 * slots, np.int64), slots
        self.entries = longs(self.array)
        for name, tag, value in self.names:
            self.store(name, tag, value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def entry(self, name: Text, length: i64, tag: i64) -> Longs:
        code: u64 = tag
        i: i64
        for i in range(length):
            code = code * 131 + name[i]
        i = mix(code) & (self.slots - 1)
        while True:
            entry: Longs = self.entries + 4 * i
            if not entry[0] or (
                entry[1] == length and entry[2] == tag and not memcmp(cython.cast(Text, entry[0]), name, length)
            ):
                return entry
            i = (i + 1) & (self.slots - 1)

    @cython.cfunc
    def store(self, name: bytes, tag: i64, value: i64) -> cython.void:
        text: Text = cython.cast(Text, PyBytes_AS_STRING(name))
        entry: Longs = self.entry(text, len(name), tag)
        entry[0], entry[1], entry[2], entry[3] = cython.cast(i64, text), len(name), tag, value

    @cython.cfunc
    def add(self, name: bytes, tag: i64, value: i64) -> cython.void:
        self.names.append((name, tag, value))
        self.store(name, tag, value)
        if 2 * len(self.names) > self.slots:
            self.resize(4 * self.slots)


@cython.cfunc
@cython.exceptval(check=False)
def _skip(text: Text, at: i64, newlines: cython.bint) -> i64:
    while text[at] == 32 or text[at] == 9 or (newlines and text[at] == 10):
        at += 1
    return at


@cython.final
@cython.cclass
class GateBuffer:
    """Collects a circuit's gates, and scans on by itself through statements whose words it has been taught."""

    count = cython.declare(i64, visibility="readonly")
    room: i64
    array: Gates
    data: Longs
    table: _Table
    templates: list

    def __init__(self) -> None:
        self.array, self.table, self.templates = np.zeros((0, 4), np.int64), _Table(), []

    def teach_qubit(self, name: bytes, qubit: int) -> None:
        self.table.add(name, -1, qubit)

    def teach_gate(self, head: bytes, operands: int, template: Gates) -> None:
        """From now on, `head` before so many qubits stands for these gates, on qubits 0, 1, …"""
        self.table.add(head, operands, len(self.templates))
        self.templates.append(template)

    def append(self, template: Gates, qubits: list[int]) -> bool:
        """Add gates on ``qubits[q]`` in place of q. Returns False if that would pass the limit on gates."""
        operands = np.array(qubits, np.int64)
        return self.expand(template, longs(operands))

    def gates(self) -> Gates:
        return self.array[: self.count]

    @cython.cfunc
    def expand(self, template: Gates, qubits: Longs) -> cython.bint:
        size: i64 = len(template)
        if self.count + size > self.room:
            if self.count + size > MAX_GATES:
                return False
            self.room = min(2 * (self.count + size) + 64, MAX_GATES)
            grown = np.empty((self.room, 4), np.int64)
            grown[: self.count] = self.array[: self.count]
            self.array, self.data = grown, longs(grown)
        source: Longs = longs(template)
        gate: Longs = self.data + 4 * self.count
        _: i64
        for _ in range(size):
            gate[0], gate[3] = source[0], source[3]
            gate[1] = source[1] if source[0] == FENCE else qubits[source[1]]
            gate[2] = qubits[source[2]] if source[0] in (CX, CZ) else source[2]
            gate += 4
            source += 4
        self.count += size
        return True

    def scan(self, source: bytes, start: i64, qasm: cython.bint) -> int:
        """Read ``head a, b;`` statements, or for .qc ``head a b`` lines. Returns where the first other one starts."""
        text: Text = cython.cast(Text, PyBytes_AS_STRING(source))  # ends in a zero byte, which stops every loop
        qubits = cython.declare(i64[8])
        i: i64
        while True:
            start = _skip(text, start, True)
            if qasm and text[start] == 47 and text[start + 1] == 47:  # a comment
                end: Text = cython.cast(Text, memchr(text + start, 10, len(source) - start))
                start = end - text if end else len(source)
                continue
            at: i64 = start
            depth: i64 = 0
            while text[at] > 32 or (depth > 0 and text[at] == 32):
                depth += (text[at] == 40) - (text[at] == 41)
                at += 1
                if qasm and (text[at - 1] == 59 or (text[at - 1] == 41 and depth == 0)):
                    break
            head: i64 = at - start
            operands: i64 = 0
            while True:
                first: i64 = _skip(text, at, qasm)
                at = first
                while text[at] > 32 and not (qasm and text[at] in (44, 59)):
                    at += 1
                entry: Longs = self.table.entry(text + first, at - first, -1)
                if not entry[0] or operands == MAX_OPERANDS:
                    return start
                for i in range(operands):
                    if qubits[i] == entry[3]:
                        return start
                qubits[operands] = entry[3]
                operands += 1
                at = _skip(text, at, qasm)
                if text[at] == (59 if qasm else 10):
                    break
                if qasm and text[at] != 44:
                    return start
                at += qasm
            entry = self.table.entry(text + start, head, operands)
            if not entry[0] or not self.expand(self.templates[entry[3]], qubits):
                return start
            start = at + 1


def render(gates: Gates, kinds: Gates, heads: list[bytes], qubits: list[bytes], comma: bytes, end: bytes) -> bytes:
    """Write gate g as ``heads[kinds[g]]``, then its qubits and `end`. A fence is its head alone."""
    pieces: list = [*heads, *qubits, comma, end]
    lengths = np.array([len(piece) for piece in pieces], np.int64)
    starts, pool = np.cumsum(lengths) - lengths, b"".join(pieces)
    room = int(lengths[kinds].sum()) + len(gates) * (2 * max(map(len, qubits), default=0) + len(comma + end))
    result = bytearray(room + 1)
    out: cython.p_char = result
    text: cython.p_char = pool
    length: Longs = longs(lengths)
    start: Longs = longs(starts)
    kind: Longs = longs(kinds)
    gate: Longs = longs(gates)
    base: i64 = len(heads)
    last: i64 = len(pieces) - 1
    parts = cython.declare(i64[5])
    at: i64 = 0
    g: i64
    i: i64
    for g in range(len(gates)):
        parts[0], parts[1], parts[2], parts[3], parts[4] = (kind[g], base + gate[1], last - 1, base + gate[2], last)
        total: i64 = 1 if gate[0] == FENCE else 5 if gate[0] in (CX, CZ) else 3
        if total == 3:
            parts[2] = last
        for i in range(total):
            memcpy(out + at, text + start[parts[i]], length[parts[i]])
            at += length[parts[i]]
        gate += 4
    return out[:at]
