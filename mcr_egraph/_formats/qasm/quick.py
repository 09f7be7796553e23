"""Short cuts for the statements that large files are made of. They decline whatever is odd, or an error."""

import re
from collections.abc import Sequence

from mcr_egraph._formats.qasm.names import CLASSICAL, QUBITS
from mcr_egraph._formats.qasm.state import State
from mcr_egraph._pbc.program import MEASURE, Fence
from mcr_egraph._pbc.values import LARGEST, real

_MEMBER = rb"(\w+) ?\[([0-9]{1,9})\]"
_MEASUREMENT = re.compile(rb"measure %b ?-> ?%b;|%b ?= ?measure %b;" % ((_MEMBER,) * 4))
_ROTATION = re.compile(rb"(rx|ry|rz|p|u1)\((-?[0-9]+\.[0-9]+(?:e-[0-9]{1,2})?)\)")


def scan(state: State, position: int) -> int:
    """Read on from here as far as the compiled scanner and the short cuts can. Returns where they stop."""
    buffer, data = state.builder.buffer, state.tokens.data
    while True:
        position = buffer.scan(data, position, True)
        if (match := _MEASUREMENT.match(data, position)) and _measured(state, match):
            position = match.end()
        elif not ((match := _ROTATION.match(data, position)) and _taught(state, match)):
            return position


def _measured(state: State, match: re.Match[bytes]) -> bool:
    text, parts = match[0], match.groups()
    if text not in state.quick:
        source, target = (parts[:2], parts[2:4]) if parts[0] else (parts[6:], parts[4:6])
        qubit, bit = _member(state, QUBITS, *source), _member(state, CLASSICAL, *target)
        if not (qubit and bit):
            return False
        state.quick[text] = Fence(MEASURE, "measure", tuple(qubit), ("measure", tuple(bit)), text.decode())
    return state.builder.buffer.add_fence(state.quick[text])


def _member(state: State, kind: str, register: bytes, index: bytes) -> Sequence[int]:
    name = state.names.top.get(register.decode())
    if name is None or name.kind != kind or name.single or name.vague or name.members is None:
        return ()
    return name.members[int(index) : int(index) + 1]


def _taught(state: State, match: re.Match[bytes]) -> bool:
    """Teach the scanner a rotation by a plain number, unless it knows it and has stopped for another reason."""
    head, word, number = match[0], match[1].decode(), float(match[2])
    if head in state.quick or word in state.own or not 0 < abs(number) <= LARGEST:
        return False
    state.quick[head] = True
    state.called.add(word)
    state.builder.buffer.teach_gate(head, 1, state.builder.standard(word, [real(number)], 1))
    return True
