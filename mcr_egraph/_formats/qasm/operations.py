"""Reads what acts on qubits: gates, measurements, resets, barriers and delays."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from mcr_egraph import _controls as controls
from mcr_egraph._formats.qasm.definitions import checked_arity, parse_head
from mcr_egraph._formats.qasm.expander import fence_template
from mcr_egraph._formats.qasm.expressions import constant
from mcr_egraph._formats.qasm.gateset import Head, NotExpandable
from mcr_egraph._formats.qasm.names import CLASSICAL, Name
from mcr_egraph._formats.qasm.operands import operand, operands, width
from mcr_egraph._formats.qasm.payloads import Applied
from mcr_egraph._formats.qasm.state import State
from mcr_egraph._limits import TooLarge
from mcr_egraph._pbc.gates import Gates, is_t
from mcr_egraph._pbc.program import BARRIER, MEASURE, RESET, Fence, Program
from mcr_egraph._pbc.values import symbol

PHASE_OF_U = (
    "U is under a control or a root, where its phase shows. It is read as Qiskit's; the OpenQASM 3 specification "
    "has exp(iθ/2) times that, for which put gphase(θ/2) beside U(θ, φ, λ)"
)


def gate_call(state: State) -> None:
    tokens, start, builder = state.tokens, state.tokens.start, state.builder
    head = parse_head(state, state.gates)
    plain, timed = not state.edits, tokens.accept("[")
    if timed:
        tokens.separated(state.value, "]")
    names = operands(state)
    arity = checked_arity(tokens, head, len(names), start)
    state.called.add(head.gate.name)
    names, exact = names[:arity], not any(name.vague for name in names)
    rows = _rows(state, names) if exact else None
    whole = state.released and head.gate.body is None and not head.gate.unitary
    if rows is not None and not (timed or whole or state.annotation or state.verbatim):
        with suppress(NotExpandable):
            template, before = builder.expander.template(head, arity), len(builder.fences)
            if not builder.buffer.append(template, rows):
                raise TooLarge
            for number in range(before, len(builder.fences)):
                if builder.fences[number].kind == controls.CONTROLLED:
                    builder.fences[number] = controls.at_line(builder.fences[number], tokens.line(start))
            if state.version == 3 and head.shows_u and not any(PHASE_OF_U in text for text in builder.remarks):
                builder.remark(f"line {tokens.line(start)}: {PHASE_OF_U}")
            if plain and arity:
                builder.buffer.teach_gate(head.text.encode(), arity, template)
            return
    for formula in (*head.arguments, *head.powers):  # which tells whether their text needs types
        formula({})
    state.keep(head.gate.name, state.rendered(start), held_t=_held_t(state, head, arity) * width(names))


def _rows(state: State, names: list[Name]) -> Sequence[int] | Gates:
    """The qubits of a gate; for whole registers, those of each gate."""
    members: list[Any] = [name.members for name in names]
    if all(name.single for name in names):
        state.builder.check_distinct(qubits := [each[0] for each in members])
        return qubits
    rows = np.empty((width(names), len(names)), np.int64)
    for column, each in enumerate(members):
        rows[:, column] = np.arange(each.start, each.stop, each.step) if isinstance(each, range) else each
    if len(names) > 1:
        for row in rows[(np.diff(np.sort(rows, axis=1)) == 0).any(axis=1)][:1]:
            state.builder.check_distinct(row.tolist())
    return rows


def _held_t(state: State, head: Head, arity: int) -> int:
    """The T gates that a kept gate has, as far as they are known."""
    unknown = [constant(symbol(f"_{number}")) for number in range(len(head.arguments))]
    for arguments in head.arguments, unknown:
        with suppress(NotExpandable):
            template = state.builder.expander.template(head._replace(arguments=arguments), arity)
            return t_count(Program(template.gates, state.builder.qubits[:arity], "", "", fences=template.fences))
    return 0


def t_count(program: Program) -> int:
    return sum(
        runs * (int(np.count_nonzero(is_t(part.gates))) + sum(fence.held_t for fence in part.fences))
        for part, runs in controls.expand(program).nested()
    )


def measure(state: State) -> None:
    """``measure q;`` or ``measure q -> c;``"""
    start = state.tokens.start
    state.tokens.take()
    qubits = operand(state)
    end = state.tokens.previous_end
    bits = operand(state, CLASSICAL) if state.tokens.accept("->") else None
    target = state.rendered(end).partition("->")[2]
    state.tokens.expect(";")
    add_measurement(state, state.rendered(start), qubits, bits, target)


def add_measurement(state: State, text: str, qubits: Name, bits: Name | None, target: str) -> None:
    width([qubits, bits] if bits else [])
    if qubits.vague or state.annotation or (bits and bits.single and len(qubits.members or ()) > 1):
        state.keep("measure", text)
        return
    if bits and (bits.vague or bits.members is None or len(bits.members) != len(qubits.members or ())):
        meaning: tuple[Any, ...] = ("measure into", state.names.meaning(target))
    else:
        meaning = ("measure", state.shared(bits.members or ()) if bits else ())
    state.builder.add_fence(Fence(MEASURE, "measure", state.shared(qubits.members or ()), meaning, text))


def reset_or_barrier(state: State) -> None:
    start, word = state.tokens.start, state.tokens.take()
    names = operands(state)
    qubits = state.shared(dict.fromkeys(state.mentioned if names or word == "reset" else state.everything()))
    if word == "reset" and not names:
        raise ValueError("reset names no qubit")
    if state.annotation or any(name.vague for name in names):
        state.keep(word, state.rendered(start), qubits)
        return
    kind = RESET if word == "reset" else BARRIER
    if len(names) == len(qubits) > 0 and all(name.single for name in names):
        template = fence_template(Fence(kind, word, tuple(range(len(qubits))), (word,), Applied(word)))
        state.builder.add(template, list(qubits))
        if (word, len(qubits)) not in state.quick:
            state.quick[word, len(qubits)] = True
            state.builder.buffer.teach_gate(word.encode(), len(qubits), template)
    else:
        state.builder.add_fence(Fence(kind, word, qubits, (word,), state.rendered(start)))


def delay(state: State) -> None:
    """``delay[duration] qubits;`` or ``nop qubits;``"""
    start, word = state.tokens.start, state.tokens.take()
    if word == "delay":
        state.tokens.expect("[")
        state.value()
        state.tokens.expect("]")
    named = operands(state) or word == "nop"
    state.keep(word, state.rendered(start), None if named else state.everything())
