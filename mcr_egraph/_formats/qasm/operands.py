"""Reads qubits and bits: whole registers, indices, slices and sets."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from mcr_egraph._formats.qasm.arithmetic import UNKNOWN
from mcr_egraph._formats.qasm.names import CLASSICAL, QUBITS, Name
from mcr_egraph._formats.qasm.state import State

_RUN = re.compile(rb"(\w+)\[\d+\]((?:, ?\1\[(?:0|[1-9]\d{0,8})\](?=[,;])){8,}+)")
_INDEX = re.compile(rb"\[(\d+)")


def operand(state: State, kind: str = QUBITS) -> Name:
    """Read a name and its subscripts. The result has `text` only if it is all that the name stands for."""
    tokens, start, word, edits = state.tokens, state.tokens.start, state.tokens.text, len(state.edits)
    name = state.names.find(word)
    if name is None and kind == QUBITS and re.fullmatch(r"\$[0-9]{1,18}", word):
        name = _physical(state, word)
    if name is None or name.kind != kind:
        raise ValueError(f"there is no {kind} register {tokens.name()[:40]!r}")
    if kind == CLASSICAL:
        state.assigned(word, name)
    state.use(name)
    while tokens.accept("["):
        first = tokens.start
        subscripts = tokens.separated(state.subscript, "]")
        if len(state.edits) > edits and len(subscripts) == 1 and isinstance(subscripts[0], int):
            state.edits.append((first, tokens.previous_end, f"{subscripts[0]}]"))
        name = _selected(name, word, subscripts)
    if kind == QUBITS:
        state.mentioned += name.members or ()
        if len(state.edits) > edits and name.single and name.members and not name.vague:
            state.edits[edits:] = [(start, tokens.previous_end, state.builder.qubits[name.members[0]])]
    return name


def operands(state: State) -> list[Name]:
    """Read qubits up to the end of the statement."""
    return [name for run in state.tokens.separated(lambda: _run(state), ";") for name in run]


def _run(state: State) -> list[Name]:
    """Read an operand, and at once the many members of its register that may follow, as in an exported barrier."""
    tokens, start, word, edits = state.tokens, state.tokens.start, state.tokens.text, len(state.edits)
    first = operand(state)
    run = tokens.text == "," and first.single and len(state.edits) == edits and _RUN.match(tokens.data, start)
    if not (run and (register := state.names.find(word)) and (members := register.members)):
        return [first]
    indices = list(map(int, _INDEX.findall(run[2])))
    _selected(register, word, [max(indices)])  # refuses one that is out of range
    chosen = [members[index] for index in indices]
    state.mentioned += chosen
    tokens.seek(run.end())
    return [first, *map(_single, chosen)]


@cache
def _single(qubit: int) -> Name:
    return Name(QUBITS, None, (qubit,), single=True)


def width(names: Sequence[Name]) -> int:
    """How many times a statement applies: once for each member of its whole registers."""
    sizes = {len(name.members) for name in names if name.members is not None and not (name.single or name.vague)}
    if len(sizes) > 1:
        raise ValueError(f"the registers differ in size: {' and '.join(map(str, sorted(sizes)))}")
    return sizes.pop() if sizes else 1


def _physical(state: State, word: str) -> Name:
    """``$n`` is not declared, and is qubit n after those that are."""
    builder, number = state.builder, int(word[1:])
    while state.physical <= number:
        builder.add_qubit(f"${state.physical}")
        state.physical += 1
    qubit = len(builder.qubits) - state.physical + number
    name = state.names.top[word] = Name(QUBITS, word, (qubit,), single=True)
    return name


def _selected(name: Name, word: str, subscripts: list[Any]) -> Name:
    if name.members is None or name.vague:
        return Name(name.kind, None, name.members, vague=True)
    if len(subscripts) != 1:
        raise ValueError(f"{word} takes one index: write {word}[{{0, 1}}] for a set of them")
    members, (subscript,) = name.members, subscripts
    if subscript is UNKNOWN:
        return Name(name.kind, None, members, vague=True)

    def place(index: int) -> int:
        if name.single or not -len(members) <= index < len(members):
            size = "is no register" if name.single else f"has size {len(members)}"
            raise ValueError(f"{word}[{index}] is out of range: {word} {size}")
        return index % len(members)

    if isinstance(subscript, int):
        return Name(name.kind, None, (members[place(subscript)],), single=True)
    if isinstance(subscript, slice):
        step = subscript.step or 1
        ends = (0, -1) if step > 0 else (-1, 0)
        first = place(ends[0] if subscript.start is None else subscript.start)
        last = place(ends[1] if subscript.stop is None else subscript.stop)
        chosen = members[first : last + 1 : step] if step > 0 else members[first : last - 1 if last else None : step]
    else:
        chosen = tuple(members[place(index)] for index in subscript)
    if not chosen:
        raise ValueError(f"this slice of {word} is empty")
    return Name(name.kind, None, chosen)
