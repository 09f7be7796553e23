"""Reads ``for`` loops. One whose rounds are known is expanded, unless it may be left early."""

from collections.abc import Sequence
from typing import Any

from mcr_egraph._formats.qasm.arithmetic import UNKNOWN, cast
from mcr_egraph._formats.qasm.blocks import add_block, checked_head
from mcr_egraph._formats.qasm.expressions import TYPES
from mcr_egraph._formats.qasm.gateset import TooLarge
from mcr_egraph._formats.qasm.names import CLASSICAL, Name
from mcr_egraph._formats.qasm.state import State
from mcr_egraph._limits import MAX_GATES

_SHRINKING = 2  # the first round foretells the size of a loop, but may be this many times the average one
_DECLARATIONS = {*TYPES, "let", "creg"}


def for_loop(state: State) -> None:
    tokens, start = state.tokens, state.tokens.start
    tokens.take()
    kind, size = state.kind() if tokens.text in TYPES else ("", None)
    first, last, word = tokens.start, tokens.end, tokens.name()
    tokens.expect("in")
    values = _values(state, kind)
    head_end, body = tokens.previous_end, tokens.start
    checked_head(state, start)
    if body not in state.quick:
        state.quick[body] = frozenset(tokens.skip_statement()), tokens.previous_end
    words, end = state.quick[body]

    def typed(value: Any) -> Any:
        return cast(kind, size, value) if kind and size is not UNKNOWN else value

    ends = [*values[:1], *values[-1:]] if isinstance(values, range) else values or ()
    known = values is not None and all(typed(value) is not UNKNOWN for value in ends)
    if (
        values is None
        or not known
        or state.annotation
        or start in state.foresight.variables
        or words & {"break", "continue"}
    ):
        name = Name(CLASSICAL, state.local_name(word), origin=start)
        state.edits.append((first, last, name.text or word))
        text = state.rendered(start, head_end)
        tokens.seek(body)
        state.loops += 1
        counted = {"unbounded": True} if values is None else {"runs": _rounds(values)}
        add_block(state, "for", [text, ""], [state.body({word: name})], **counted)
        state.loops -= 1
        return
    rounds, tally = _rounds(values), state.builder.buffer.tally
    if rounds > 1 and word not in words and not words & _DECLARATIONS and _repeated(state, body, rounds):
        rounds = 0
    repeats = state.repeats
    for number in range(rounds):
        unrolled, gates = state.unrolled, tally.size
        state.spend(1, rounds - number)
        state.repeats = repeats * rounds if number == 0 else 1
        with state.nested():
            state.names.declare(word, Name(CLASSICAL, None, value=typed(values[number]), origin=start))
            tokens.seek(body)
            state.block()
        if number == 0:
            state.spend(0, (state.unrolled - unrolled) * (repeats * rounds - 1) // _SHRINKING)
            if (tally.size - gates) * repeats * rounds // _SHRINKING > MAX_GATES:
                raise TooLarge
    state.repeats = repeats
    tokens.seek(end)


def _rounds(values: Sequence[Any]) -> int:
    return max(0, -((values.start - values.stop) // values.step)) if isinstance(values, range) else len(values)


def _values(state: State, kind: str) -> Sequence[Any] | None:
    tokens = state.tokens
    if tokens.accept("{"):
        return tokens.separated(lambda: state.formula(in_angle=kind in ("float", "angle"))({}), "}")
    if not tokens.accept("["):
        state.formula()
        return None
    span = state.subscript()
    tokens.expect("]")
    if span is UNKNOWN:
        return None
    if not isinstance(span, slice) or span.start is None or span.stop is None:
        raise ValueError("the range of a loop is [first:last] or [first:step:last]")
    step = span.step or 1
    return range(span.start, span.stop + (1 if step > 0 else -1), step)


def _repeated(state: State, body: int, rounds: int) -> bool:
    """Read a body that is the same in every round once, and repeat it. Returns False if it declares something."""
    outer, names, tally = state.builder, state.names, state.builder.buffer.tally
    invented, header, bits, size = dict(names.invented), len(names.header), state.bits, tally.size
    state.builder = child = outer.child()
    with state.nested():
        state.tokens.seek(body)
        state.block()
    state.builder, size = outer, tally.size - size
    template = child.buffer.template()
    template.size = size
    tally.size -= size
    if names.invented != invented:
        del names.header[header:]
        state.bits = bits
        return False
    if rounds > MAX_GATES or not outer.buffer.append(
        template, range(max(len(outer.qubits), state.foresight.width)), rounds
    ):
        raise TooLarge
    if outer.buffer.idle is not None:
        outer.buffer.idle |= child.buffer.idle
    return True
