"""Reads ``for`` loops. One whose rounds are known is expanded, unless it jumps or takes too many shots."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mcr_egraph._formats.qasm.arithmetic import UNKNOWN
from mcr_egraph._formats.qasm.blocks import add_block, checked_head
from mcr_egraph._formats.qasm.expressions import TYPES
from mcr_egraph._formats.qasm.names import CLASSICAL, ROUTINE, Name
from mcr_egraph._formats.qasm.state import Round, State
from mcr_egraph._limits import MAX_GATES, TooLarge

_SHRINKING = 2  # the rounds so far foretell the size of a loop, but may be this many times as large as the rest
# A loop that measures is kept if a round has this many statements, and all rounds this many. Such a loop repeats an
# experiment, so little would merge across its rounds, and reading them all would take long.
_LONG_SHOT, _ALL_SHOTS = 100, 50_000
_DECLARATIONS = {*TYPES, "let", "creg"}


class _Loop(NamedTuple):
    """The head of a loop, and where its body is. `values` is None unless the rounds are known."""

    start: int
    word: str
    kind: str
    size: Any
    values: Sequence[Any] | None
    body: int
    end: int
    words: frozenset[str]

    def value(self, state: State, number: int) -> Any:
        value = (self.values or ())[number]
        return state.cast(self.kind, self.size, value) if self.kind else value

    def expandable(self, state: State) -> bool:
        if self.values is None:
            return False
        numbers = (0, -1) if isinstance(self.values, range) and self.values else range(len(self.values))
        return all(self.value(state, number) is not UNKNOWN for number in numbers)


def for_loop(state: State) -> None:
    tokens, start = state.tokens, state.tokens.start
    word, kind, size, span = _variable(state)
    values, head_end = _values(state, kind), tokens.previous_end
    checked_head(state, start)
    loop = _Loop(start, word, kind, size, values, *_extent(state))
    kept = state.annotation or start in state.foresight.variables or start in state.foresight.rolled
    expanded = loop.expandable(state) and not kept
    state.loops.append(Round(start, expanded, "measure" in loop.words or any(_measures(state, w) for w in loop.words)))
    if expanded:
        same = _rounds(values) > 1 and word not in loop.words and not loop.words & _DECLARATIONS
        _unroll(state, loop, _repeated(state, loop) if same else 0, state.block)
    else:
        name = Name(CLASSICAL, state.local_name(word), origin=start)
        state.edits.append((*span, name.text or word))
        _keep(state, loop, state.rendered(start, head_end), name)
    state.loops.pop()


def _measures(state: State, word: str) -> bool:
    name = state.names.top.get(word)
    return name is not None and name.kind == ROUTINE and name.value is not None and name.value.measures


def _keep(state: State, loop: _Loop, head: str, variable: Name) -> None:
    child, needs_jump = state.builder.child(), loop.expandable(state) and not state.annotation
    with state.nested(child):
        state.names.declare(loop.word, variable)
        state.tokens.seek(loop.body)
        state.block()
        if needs_jump and not state.loops[-1].jumps:  # so that the output's loop is kept too, when that is read
            state.keep("continue", "continue;", state.everything())
    counted = {"unbounded": True} if loop.values is None else {"runs": _rounds(loop.values)}
    add_block(state, "for", [head, ""], [state.as_body(child)], **counted)


def in_gate(state: State, block: Callable[[], None]) -> None:
    """A loop in the definition of a gate, whose body `block` reads."""
    start = state.tokens.start
    word, kind, size, _ = _variable(state)
    loop = _Loop(start, word, kind, size, _values(state, kind), *_extent(state))
    if not loop.expandable(state) or word in state.parameters:
        raise ValueError("a loop in a gate definition needs a constant range and a variable of its own")
    _unroll(state, loop, 0, block)


def _variable(state: State) -> tuple[str, str, Any, tuple[int, int]]:
    """Read ``for type name in``. Returns the name, the type and its width, and the span of the name."""
    tokens = state.tokens
    tokens.take()
    kind, size = state.kind() if tokens.text in TYPES else ("", None)
    span, word = (tokens.start, tokens.end), tokens.name()
    tokens.expect("in")
    return word, kind, size, span


def _extent(state: State) -> tuple[int, int, frozenset[str]]:
    body = state.tokens.start
    if body not in state.quick:
        words = frozenset(state.tokens.skip_statement())
        state.quick[body] = body, state.tokens.previous_end, words
    return state.quick[body]


def _unroll(state: State, loop: _Loop, first: int, block: Callable[[], None]) -> None:
    rounds, repeats, tally = _rounds(loop.values), state.repeats, state.builder.buffer.tally
    unrolled, gates = state.unrolled, tally.size
    for number in range(first, rounds):
        state.spend(1, rounds - number)
        state.repeats = repeats * rounds if number == first else 1
        if (value := loop.value(state, number)) is UNKNOWN:
            raise ValueError(f"{loop.word} is of type {loop.kind}, and cannot take every value of its range")
        with state.nested():
            state.names.declare(loop.word, Name(CLASSICAL, None, value=value, origin=loop.start))
            state.tokens.seek(loop.body)
            block()
        done, left = number + 1 - first, repeats * rounds - number - 1
        work = (state.unrolled - unrolled) // done
        if state.loops and state.loops[-1].measures and work > _LONG_SHOT and work * rounds > _ALL_SHOTS:
            state.roll(state.loops[-1])
        state.spend(0, work * left // _SHRINKING)
        if (tally.size - gates) // done * left // _SHRINKING > MAX_GATES:
            raise TooLarge
    state.repeats = repeats
    state.tokens.seek(loop.end)


def _rounds(values: Any) -> int:
    return max(0, -((values.start - values.stop) // values.step)) if isinstance(values, range) else len(values)


def _values(state: State, kind: str) -> Sequence[Any] | None:
    tokens = state.tokens
    if tokens.accept("{"):
        return tokens.separated(lambda: state.value(in_angle=kind in ("float", "angle")), "}")
    if not tokens.accept("["):
        state.value()
        return None
    span = state.subscript()
    tokens.expect("]")
    if span is UNKNOWN:
        return None
    if not isinstance(span, slice) or span.start is None or span.stop is None:
        raise ValueError("the range of a loop is [first:last] or [first:step:last]")
    step = span.step or 1
    return range(span.start, span.stop + (1 if step > 0 else -1), step)


def _repeated(state: State, loop: _Loop) -> int:
    """Read a body that does not name the variable once, and repeat it. Returns how many rounds that has done.

    That is only one if a subroutine in it has declared something, which needs a new name each time.
    """
    outer, tally = state.builder, state.builder.buffer.tally
    invented, size = dict(state.names.invented), tally.size
    state.builder = child = outer.child()
    with state.nested():
        state.tokens.seek(loop.body)
        state.block()
    template = child.buffer.template()
    state.builder, template.size, tally.size = outer, tally.size - size, size
    rounds = _rounds(loop.values) if state.names.invented == invented else 1
    qubits = range(max(len(outer.qubits), state.foresight.width) if len(template.gates) else 0)
    if rounds > MAX_GATES or not outer.buffer.append(template, qubits, rounds):
        raise TooLarge
    if outer.buffer.idle is not None:
        outer.buffer.idle |= child.buffer.idle
    return rounds
