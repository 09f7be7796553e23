"""Reads what is kept with its bodies: conditions, ``while``, ``switch`` and ``box``."""

import re
from collections.abc import Sequence
from typing import Any

from mcr_egraph._controls import CONTROLLED
from mcr_egraph._formats.qasm.arithmetic import CONSTANTS
from mcr_egraph._formats.qasm.expressions import BUILT_IN, TYPES
from mcr_egraph._formats.qasm.operations import t_count
from mcr_egraph._formats.qasm.payloads import Around, Guard
from mcr_egraph._formats.qasm.state import Round, State
from mcr_egraph._formats.qasm.tokens import SPACE
from mcr_egraph._pbc.program import BLOCK, BOX, OPAQUE, Fence, Program

_GUARD = re.compile(rb"if~\(~([\w\x80-\xff]++)~==~(\d++)~\)~".replace(b"~", SPACE), re.DOTALL)
_WORD = re.compile(rb"[\w\x80-\xff]+")


def add_block(
    state: State, name: str, pieces: Sequence[str], bodies: Sequence[tuple[Program, set[int]]], **fields: Any
) -> None:
    """Add a fence whose bodies stand between these pieces of text."""
    pieces = (state.annotated(pieces[0]), *pieces[1:])
    qubits = tuple(sorted(set().union(*(touched for _, touched in bodies))))
    meaning = state.names.meaning(" {} ".join(pieces))
    programs = tuple(program for program, _ in bodies)
    state.builder.add_fence(
        Fence(BOX if name == "box" else BLOCK, name, qubits, meaning, Around(pieces), programs, **fields)
    )


def checked_head(state: State, start: int) -> str:
    if state.mentioned:
        raise ValueError("a condition or a range calls a subroutine on qubits: assign its result first")
    return state.rendered(start)


def _condition(state: State) -> tuple[str, Any]:
    """Read a keyword and an expression in parentheses. Returns their text, and the value."""
    tokens, start = state.tokens, state.tokens.start
    tokens.take()
    tokens.expect("(")
    word = tokens.text
    if word.isidentifier() and not (state.names.find(word) or word in BUILT_IN or word in TYPES or word in CONSTANTS):
        raise ValueError(f"there is no classical register {word[:40]!r}")
    value = state.value()
    tokens.expect(")")
    return checked_head(state, start), value


def conditional(state: State) -> None:
    tokens, start = state.tokens, state.tokens.start
    old = state.version == 2 and not (state.depth or state.annotation or state.released)
    guard = _GUARD.match(tokens.data, start) if old else None
    if guard and _guarded(state, guard):
        return
    text, value = _condition(state)
    if isinstance(value, int) and not (state.annotation or state.released):
        _branch(state, bool(value))
        if tokens.accept("else"):
            _branch(state, not value)
        return
    bare = tokens.text != "{"
    bodies = [state.body()]
    if tokens.accept("else"):
        bodies.append(state.body())
    if state.released:
        state.keep("if", tokens.since(start), state.everything(), sum(t_count(body) for body, _ in bodies))
    elif old and bare and len(bodies) == 1 and any(fence.kind != CONTROLLED for fence in bodies[0][0].fences):
        _add_guarded(state, text, *bodies[0], start)
    else:
        add_block(state, "if", [text, *["else"] * (len(bodies) - 1), ""], bodies)


def _branch(state: State, taken: bool) -> None:
    """A branch of a condition that is known already."""
    if not taken:
        state.tokens.skip_statement()
        return
    repeats, state.repeats = state.repeats, 1
    with state.nested():
        state.block()
    state.repeats = repeats


def _guarded(state: State, guard: re.Match[bytes]) -> bool:
    """Read ``if`` statements of OpenQASM 2 as one block, as long as they put gates under the same condition.

    A measurement may change the condition, so it is not joined to anything.
    """
    tokens, start, condition = state.tokens, state.tokens.start, guard.groups()

    def guards_gate(match: re.Match[bytes]) -> bool:
        word = _WORD.match(tokens.data, match.end())
        gate = state.gates.get(word[0].decode()) if word else None
        return gate is not None and gate.unitary and match.groups() == condition

    if not guards_gate(guard):
        return False
    if condition not in state.quick:
        _condition(state)
        state.quick[condition] = f"if({guard[1].decode()}=={guard[2].decode()})"
    outer, child, following = state.builder, state.builder.child(), guard
    while True:
        stop = child.buffer.scan(tokens.data, following.end(), True, 1)
        tokens.seek(stop)
        if stop == following.end():
            state.builder = child
            state.statement()
            state.builder = outer
        match = _GUARD.match(tokens.data, tokens.start)
        if not (match and guards_gate(match)):
            break
        following = match
    if tokens.text == "else":  # of OpenQASM 3, so these are no guards
        outer.buffer.tally.size -= child.buffer.size
        tokens.seek(start)
        return False
    _add_guarded(state, state.quick[condition], *state.as_body(child), start)
    return True


def _add_guarded(state: State, text: str, body: Program, qubits: set[int], start: int) -> None:
    """Each operation of the body is written under its own ``if``, so it holds gates alone, or one other statement."""
    fences = [fence for fence in body.fences if fence.kind != CONTROLLED]
    if (fences and (len(body.gates) > 1 or fences[0].bodies or fences[0].name == "barrier")) or not qubits:
        whole = state.tokens.since(start)
        meaning = state.names.meaning(whole)
        fence = Fence(OPAQUE, "if", tuple(sorted(qubits)), meaning, whole, held_t=t_count(body))
    else:
        meaning = state.names.meaning(f"{text} {{}} ")
        fence = Fence(BLOCK, "if", tuple(sorted(qubits)), meaning, Guard(text), (body,))
    state.builder.add_fence(fence)


def while_loop(state: State) -> None:
    text, _ = _condition(state)
    state.loops.append(Round(state.tokens.start, False))
    add_block(state, "while", [text, ""], [state.body()], unbounded=True)
    state.loops.pop()


def switch(state: State) -> None:
    tokens, (text, _) = state.tokens, _condition(state)
    tokens.expect("{")
    pieces, bodies = [], []
    while not tokens.accept("}"):
        start = tokens.start
        if not tokens.accept("default"):
            tokens.expect("case")
            state.value()
            while tokens.accept(",") and tokens.text != "{":
                state.value()
        if tokens.text != "{":
            raise tokens.unexpected("'{'")
        pieces.append(checked_head(state, start))
        bodies.append(state.body())
    if bodies:
        add_block(state, "switch", [f"{text} {{\n{pieces[0]}", *(f"\n{piece}" for piece in pieces[1:]), "\n}"], bodies)


def box(state: State) -> None:
    tokens, start = state.tokens, state.tokens.start
    tokens.take()
    if tokens.accept("["):
        state.value()
        tokens.expect("]")
    if tokens.text != "{":
        raise tokens.unexpected("'{'")
    text, outer = checked_head(state, start), state.verbatim
    state.verbatim, state.verbatim_box = outer or state.verbatim_box, False
    body = state.body()
    state.verbatim = outer
    add_block(state, "box", [text, ""], [body])


def scope(state: State) -> None:
    """Statements in braces, with nothing before them."""
    if state.annotation:
        add_block(state, "box", ["", ""], [state.body()])
        return
    with state.nested():
        state.block()


def jump(state: State) -> None:
    """``break``, ``continue`` or ``end``."""
    word = state.tokens.take()
    if word != "end" and not state.loops:
        raise ValueError(f"{word!r} stands outside a loop")
    state.tokens.expect(";")
    if word != "end":
        state.loops[-1].jumps = True
        if state.loops[-1].expanded:
            state.roll(state.loops[-1])
    state.keep(word, f"{word};", state.everything())


def pragma(state: State) -> None:
    """It may mean anything, so nothing crosses it. Braket's ``verbatim`` keeps the gates of the next box."""
    if state.tokens.text == "#" and state.tokens.peek() != b"pragma":
        raise state.tokens.unexpected("a statement")
    text = state.tokens.rest_of_line()
    state.verbatim_box = text.split()[1:] == ["braket", "verbatim"]
    text = state.annotated(text)
    state.builder.add_fence(Fence(OPAQUE, "pragma", state.shared(state.everything()), tuple(text.split()), text))
