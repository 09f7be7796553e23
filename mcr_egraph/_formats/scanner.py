"""The kernel that collects gates, and scans text for them. It knows no gate: a reader teaches it the names."""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.cpython.bytes import PyBytes_AS_STRING
from cython.cimports.libc.string import memchr, memcmp
from cython.cimports.mcr_egraph._pbc.bits import CX, CZ, FENCE, Longs, Text, i64, longs, mix, u64

from mcr_egraph._limits import FENCE_WEIGHT, MAX_GATES
from mcr_egraph._pbc.angles import PI, Angle, angle, total
from mcr_egraph._pbc.gates import Gates, gate_array
from mcr_egraph._pbc.program import Fence

MAX_OPERANDS = cython.declare(i64, 8)
_FULL_TURN = cython.declare(i64, 2 * PI)
_NO_PHASE, _NO_GATES = Angle(0), gate_array()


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
class Template:
    """Gates on qubits 0, 1, …, with all that reading them adds to a circuit.

    Attributes:
        gates: ``(FENCE, k, 0, 0)`` among them stands for ``fences[k]``.
        phase: The operation is exp(i phase) times the gates.
        slack: What rounding took off the angles.
        near: How many angles are nearly Clifford+T, of which the farthest is off by `distance`.
        size: What counts towards the limit on gates.
    """

    gates = cython.declare(object, visibility="readonly")
    phase = cython.declare(object, visibility="readonly")
    fences = cython.declare(tuple, visibility="readonly")
    slack = cython.declare(cython.double, visibility="readonly")
    near = cython.declare(i64, visibility="readonly")
    distance = cython.declare(cython.double, visibility="readonly")
    size = cython.declare(i64, visibility="public")
    length: i64
    data: Longs
    turns: i64
    rest: cython.double
    symbolic: cython.bint

    def __init__(
        self,
        gates: Gates,
        phase: Angle = _NO_PHASE,
        fences: Sequence[Fence] = (),
        slack: float = 0.0,
        near: int = 0,
        distance: float = 0.0,
    ) -> None:
        self.gates, self.phase, self.fences = np.ascontiguousarray(gates), phase, tuple(fences)
        self.slack, self.near, self.distance = slack, near, distance
        self.length, self.data = len(gates), longs(self.gates)
        self.size = self.length + (FENCE_WEIGHT - 1) * len(self.fences)
        self.turns, self.rest, self.symbolic = phase.turns, phase.rest, phase.symbolic


@cython.final
@cython.cclass
class Tally:
    """What a circuit and the bodies in it share: their size, and the words that the scanner knows.

    If it is `dry`, gates are counted and not stored.
    """

    size = cython.declare(i64, visibility="public")
    limit = cython.declare(i64, visibility="readonly")
    dry = cython.declare(cython.bint, visibility="readonly")
    table: _Table
    templates: list

    def __init__(self, limit: int = MAX_GATES, dry: bool = False) -> None:
        self.limit, self.dry, self.templates = limit, dry, []

    @cython.cfunc
    def words(self) -> _Table:
        if self.table is None:
            self.table = _Table()
        return self.table


@cython.final
@cython.cclass
class GateBuffer:
    """Collects a circuit's gates, and scans on by itself through statements whose words it has been taught.

    `idle`, unless it is None, collects the qubits of templates without gates. The rest is as in :class:`Template`.
    """

    count = cython.declare(i64, visibility="readonly")
    size = cython.declare(i64, visibility="readonly")
    fences = cython.declare(list, visibility="readonly")
    slack = cython.declare(cython.double, visibility="public")
    near = cython.declare(i64, visibility="public")
    distance = cython.declare(cython.double, visibility="public")
    idle = cython.declare(set, visibility="public")
    tally = cython.declare(Tally, visibility="readonly")
    room: i64
    array: Gates
    data: Longs
    turns: i64
    rest: cython.double
    lost: cython.double  # what rounding took from the sum `rest`
    symbolic: list

    def __init__(self, tally: Tally | None = None) -> None:
        self.array, self.tally, self.fences, self.symbolic = _NO_GATES, tally or Tally(), [], []

    def teach_qubit(self, name: bytes, qubit: int) -> None:
        self.tally.words().add(name, -1, qubit)

    def teach_gate(self, head: bytes, operands: int, template: Template) -> None:
        """From now on, `head` before so many qubits stands for this template."""
        self.tally.words().add(head, operands, len(self.tally.templates))
        self.tally.templates.append(template)

    def append(self, template: Template, qubits: Sequence[int] | Gates, times: i64 = 1) -> bool:
        """Add a template on ``qubits[q]`` in place of q, some `times`; for a matrix of qubits, on each row in turn.

        Returns False if that would pass the limit on gates.
        """
        operands = np.ascontiguousarray(qubits, np.int64)
        rows: i64 = len(operands) if operands.ndim > 1 else 1
        arity: i64 = operands.shape[operands.ndim - 1]
        size = int(times) * int(rows) * max(template.size, times > 1)
        if self.tally.size + size > self.tally.limit:
            return False
        if self.tally.dry:
            self.tally.size += size
            self.size += size
            return True
        first: Longs = longs(operands)
        k: i64
        for k in range(times * rows):
            self.expand(template, first + k % rows * arity, arity)
        return True

    def add_fence(self, fence: Fence) -> bool:
        if not self.reserve(1, FENCE_WEIGHT):
            return False
        if not self.tally.dry:
            gate: Longs = self.data + 4 * self.count
            gate[0], gate[1], gate[2], gate[3] = FENCE, len(self.fences), 0, 0
            self.count += 1
            self.fences.append(fence)
        return True

    def gates(self) -> Gates:
        return self.array[: self.count]

    def phase(self) -> Angle:
        if not (self.rest or self.lost or self.symbolic):
            return angle(self.turns) if self.turns else _NO_PHASE
        numbers = Angle(self.turns, self.rest), Angle(0, self.lost)
        return total((part, 1) for part in (*numbers, *self.symbolic))

    def template(self) -> Template:
        result = Template(self.gates(), self.phase(), self.fences, self.slack, self.near, self.distance)
        result.size = self.size
        return result

    @cython.cfunc
    def reserve(self, length: i64, size: i64) -> cython.bint:
        if self.tally.size + size > self.tally.limit:
            return False
        self.tally.size += size
        self.size += size
        if self.count + length > self.room and not self.tally.dry:
            self.room = min(2 * (self.count + length), self.tally.limit)
            grown = np.empty((self.room, 4), np.int64)
            if self.count:
                grown[: self.count] = self.array[: self.count]
            self.array, self.data = grown, longs(grown)
        return True

    @cython.cfunc
    def expand(self, template: Template, qubits: Longs, arity: i64) -> cython.bint:
        if not self.reserve(template.length, template.size):
            return False
        if self.tally.dry:
            return True
        source: Longs = template.data
        gate: Longs = self.data + 4 * self.count
        k: i64
        for k in range(template.length):  # noqa: B007
            gate[0], gate[3] = source[0], source[3]
            if source[0] == FENCE:
                gate[1], fence = len(self.fences), template.fences[source[1]]
                places = []
                for qubit in fence.qubits:
                    places.append(qubits[qubit])
                self.fences.append(Fence(**{**fence.__dict__, "qubits": tuple(places)}))
            else:
                gate[1] = qubits[source[1]]
            gate[2] = qubits[source[2]] if source[0] in (CX, CZ) else source[2]
            gate += 4
            source += 4
        self.count += template.length
        if not template.length and self.idle is not None:
            for k in range(arity):
                self.idle.add(qubits[k])
        self.account(template)
        return True

    @cython.cfunc
    def account(self, template: Template) -> cython.void:
        self.slack += template.slack
        self.near += template.near
        self.distance = max(self.distance, template.distance)
        if template.symbolic:
            self.symbolic.append(template.phase)
            return
        if template.turns:
            self.turns = (self.turns + template.turns) % _FULL_TURN
        both: cython.double = self.rest + template.rest
        taken: cython.double = both - self.rest
        self.lost += (self.rest - (both - taken)) + (template.rest - taken)
        self.rest = both

    def scan(self, source: bytes, start: i64, qasm: cython.bint, most: i64 = -1) -> int:
        """Read ``head a, b;`` statements, or for .qc ``head a b`` lines. Returns where the first other one starts.

        It stops after `most` of them, if that is given.
        """
        table: _Table = self.tally.words()
        text: Text = cython.cast(Text, PyBytes_AS_STRING(source))  # ends in a zero byte, which stops every loop
        qubits = cython.declare(i64[8])
        i: i64
        while most:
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
                entry: Longs = table.entry(text + first, at - first, -1)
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
            entry = table.entry(text + start, head, operands)
            if not entry[0] or not self.expand(self.tally.templates[entry[3]], qubits, operands):
                return start
            start = at + 1
            most -= 1
        return start
