"""Reads subroutines and assignments. A call is expanded where it is a statement, or all that is assigned."""

from typing import Any, NamedTuple

from mcr_egraph._formats.qasm.arithmetic import UNKNOWN
from mcr_egraph._formats.qasm.names import CLASSICAL, QUBITS, ROUTINE, Name
from mcr_egraph._formats.qasm.operands import operand
from mcr_egraph._formats.qasm.operations import add_measurement, t_count
from mcr_egraph._formats.qasm.state import State

ASSIGNMENTS = frozenset({"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "~=", "<<=", ">>=", "**="})


class Parameter(NamedTuple):
    word: str
    kind: str
    size: int | None
    spelling: str
    origin: int


class Routine(NamedTuple):
    """A subroutine.

    Attributes:
        parameters: In order.
        result: Its type, if it returns something.
        start: Where its body starts.
        simple: Whether it can be expanded: it takes no array, does not call itself, and returns only at its end.
        wide: Whether it may touch qubits that it is not given.
        measures: Whether it holds a measurement.
        cost: About how many statements it expands to, its loops aside.
    """

    parameters: list[Parameter]
    result: Parameter | None
    start: int
    simple: bool
    wide: bool
    measures: bool
    cost: int


class Call(NamedTuple):
    """A subroutine that is being expanded, and what takes its result."""

    routine: Routine
    target: str
    bits: Name | None


def only_global(state: State) -> None:
    if state.depth:
        raise ValueError(f"{state.tokens.text!r} can stand only outside all blocks")


def _parameter(state: State, named: bool = True) -> Parameter:
    tokens, start = state.tokens, state.tokens.start
    if tokens.text in ("readonly", "mutable", "const"):
        tokens.take()
    if tokens.text in ("qubit", "qreg", "creg"):
        kind, size = "bit" if tokens.take() == "creg" else "qubit", state.width()
    else:
        kind, size = state.kind()
    spelling, word = tokens.since(start), tokens.name() if named else "result"
    if named and size is None and (size := state.width()) is not None:
        spelling = f"{kind}[{size}]"
    if size is UNKNOWN:
        raise ValueError(f"the size of {word} must be a constant")
    return Parameter(word, kind, size, spelling, start)


def definition(state: State) -> None:
    """``def`` or ``extern``."""
    only_global(state)
    tokens, start = state.tokens, state.tokens.start
    defined, word = tokens.take() == "def", tokens.name()
    tokens.expect("(")
    parameters = tokens.separated(lambda: _parameter(state, defined), ")")
    result, routine = _parameter(state, False) if tokens.accept("->") else None, None
    if tokens.text != ("{" if defined else ";"):
        raise tokens.unexpected("'{'" if defined else "';'")
    body, words = tokens.start, tokens.skip_statement()
    if defined:
        own = {parameter.word for parameter in parameters}
        used = [state.names.top[each] for each in words if each in state.names.top and each not in own]
        inner = [name.value for name in used if name.kind == ROUTINE and name.value]
        wide = any(name.kind == QUBITS for name in used) or any(each.wide for each in inner)
        wide = wide or any(each == "end" or each.startswith("$") for each in words)
        returns = words.count("return")
        last = words.index("return") if returns else 0
        final = returns == 1 and words[last - 1] in ("{", "}", ";") and words[last:].index(";") + last == len(words) - 2
        simple = (final or not returns) and word not in words and all(each.kind != "array" for each in parameters)
        measures = "measure" in words or any(each.measures for each in inner)
        cost = words.count(";") + sum(each.cost for each in inner)
        routine = Routine(parameters, result, body, simple, wide, measures, cost)
    state.names.declare(word, Name(ROUTINE, word, value=routine))
    state.names.define(word, state.annotated(tokens.since(start)), always=False)


def declare_variable(state: State, word: str, kind: str, size: int | None, spelling: str, origin: int) -> Name:
    """Declare a variable in the output: in the header if it is bits outside every kept block, and else here."""
    name = Name(CLASSICAL, state.local_name(word) if state.depth else word, origin=origin)
    if kind == "bit" and state.outermost:
        name.members, name.single = state.new_bits(size), size is None
        state.names.header.append((None, state.annotated(f"{spelling} {name.text};")))
        if state.depth:
            state.names.top[name.text or word] = name
    else:
        state.keep(kind, f"{spelling} {name.text};", ())
    return name


def assignment(state: State) -> None:
    start = state.tokens.start
    bits = operand(state, CLASSICAL)
    target, sign = state.rendered(start), state.tokens.text
    if sign not in ASSIGNMENTS:
        raise state.tokens.unexpected("'='")
    state.tokens.take()
    assign(state, target, bits, sign, start)


def assign(state: State, target: str, bits: Name | None, sign: str = "=", start: int | None = None) -> None:
    """Read the rest of a statement, whose value goes to the target if there is one. `start` keeps its spelling."""
    tokens, begin = state.tokens, state.tokens.start

    def text() -> str:
        return (
            state.rendered(start) if start is not None else f"{target} {sign} " * bool(target) + state.rendered(begin)
        )

    if sign == "=" and tokens.accept("measure"):
        qubits = operand(state)
        tokens.expect(";")
        add_measurement(state, text(), qubits, bits, target)
        return
    name, held_t = state.names.find(tokens.text), 0
    if name is not None and name.kind == ROUTINE and name.value:
        routine, word = name.value, tokens.take()
        arguments = _arguments(state, word, routine)
        if tokens.text == ";" and sign == "=" and routine.simple and not state.annotation:
            _expand(state, Call(routine, target, bits), arguments)
            tokens.expect(";")
            return
        if all(call.routine is not routine for call in state.calling):
            child = state.builder.child()
            with state.nested(child):
                _expand(state, Call(routine, "", None), arguments)
            held_t = t_count(state.as_body(child)[0])
        tokens.seek(begin)
    state.value()
    tokens.expect(";")
    state.keep(name.text if name and name.kind == ROUTINE and name.text else "assignment", text(), held_t=held_t)


def _arguments(state: State, word: str, routine: Routine) -> list[tuple[Any, int, int]]:
    """What each argument is, with its span."""
    tokens, wanted = state.tokens, iter(routine.parameters)

    def argument() -> tuple[Any, int, int]:
        parameter, start = next(wanted, None), tokens.start
        if parameter is None:
            raise ValueError(f"{word} takes only {len(routine.parameters)} argument(s)")
        if parameter.kind != "qubit":
            before = len(state.mentioned)
            value = state.value(in_angle=parameter.kind in ("float", "angle"))
            if len(state.mentioned) > before:
                raise ValueError(f"an argument of {word} calls a subroutine on qubits: assign its result first")
            return state.cast(parameter.kind, parameter.size, value), start, tokens.previous_end
        given = operand(state)
        if not given.vague and len(given.members or ()) != (size := parameter.size or 1):
            raise ValueError(f"{parameter.word} of {word} is {size} qubit(s), not {len(given.members or ())}")
        return given, start, tokens.previous_end

    if tokens.accept("("):
        arguments = tokens.separated(argument, ")")
    else:  # as a gate is called
        arguments = [argument()] if tokens.text != ";" else []
        while tokens.accept(","):
            arguments.append(argument())
    if len(arguments) < len(routine.parameters):
        raise ValueError(f"{word} takes {len(routine.parameters)} argument(s), not {len(arguments)}")
    given = [value for value, _, _ in arguments if isinstance(value, Name) and not value.vague]
    state.builder.check_distinct([qubit for name in given for qubit in name.members or ()])
    return arguments


def _expand(state: State, call: Call, arguments: list[tuple[Any, int, int]]) -> None:
    tokens, back = state.tokens, state.tokens.previous_end
    state.spend(1, call.routine.cost * state.repeats)
    with state.nested(alone=True):
        for (word, kind, size, spelling, origin), (value, start, end) in zip(
            call.routine.parameters, arguments, strict=True
        ):
            if kind == "qubit" and value.vague:
                name = Name(QUBITS, state.names.fresh(word), value.members, vague=True)
                state.keep("let", f"let {name.text} = {state.rendered(start, end)};", value.members)
            elif kind == "qubit":
                single = size is None
                name = Name(QUBITS, value.text if single == value.single else None, value.members, single)
            elif value is not UNKNOWN and origin not in state.foresight.variables:
                name = Name(CLASSICAL, None, value=value, origin=origin)
            else:
                name, text = declare_variable(state, word, kind, size, spelling, origin), state.rendered(start, end)
                state.keep("assignment", f"{name.text} = {text};", ())
            state.names.declare(word, name)
        state.calling.append(call)
        tokens.seek(call.routine.start)
        state.block()
        state.calling.pop()
    tokens.seek(back)


def give_back(state: State) -> None:
    """``return``: an assignment to whatever takes the result, through a variable of the result's type."""
    if not state.calling:
        raise ValueError("'return' stands outside a subroutine")
    state.tokens.take()
    call, result = state.calling[-1], state.calling[-1].routine.result
    if state.tokens.accept(";"):
        return
    if call.target and result is not None and result.kind != "bit":
        name = declare_variable(state, *result)
        assign(state, name.text or "", name)
        state.keep("assignment", f"{call.target} = {name.text};", ())
    elif not call.target and state.tokens.peek() == b";" and state.tokens.text != "measure":
        state.formula()
        state.tokens.expect(";")
    else:
        assign(state, call.target, call.bits)
