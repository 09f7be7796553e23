"""Reads what introduces a name: includes, gates, registers, aliases, inputs, constants and variables."""

from typing import Any

from mcr_egraph._formats.qasm import dialects, loops
from mcr_egraph._formats.qasm.arithmetic import FINE_ANGLE, UNKNOWN, Narrow, Whole, Wrapped
from mcr_egraph._formats.qasm.definitions import gates_of, parse_definition, standard_gates
from mcr_egraph._formats.qasm.names import CLASSICAL, QUBITS, Name
from mcr_egraph._formats.qasm.operands import operand
from mcr_egraph._formats.qasm.state import State
from mcr_egraph._formats.qasm.subroutines import assign, declare_variable, only_global
from mcr_egraph._formats.qasm.tokens import words_of
from mcr_egraph._limits import MAX_QUBITS
from mcr_egraph._pbc.values import symbol


def include(state: State) -> None:
    only_global(state)
    state.tokens.take()
    quoted = state.tokens.take()
    if quoted[1:-1] not in dialects.INCLUDES:
        known = ", ".join(dialects.INCLUDES[:3])
        raise ValueError(f"cannot include {quoted[:80]}: paste its gates in; only {known} are known")
    state.tokens.expect(";")
    state.includes.append(quoted[1:-1])
    quantinuum = any(file in dialects.QUANTINUUM for file in state.includes)
    state.gates.maps[1] = dict(gates_of("hqslib1.inc") if quantinuum else standard_gates())


def gate(state: State) -> None:
    only_global(state)
    start = state.tokens.start
    defined = parse_definition(state, state.gates, lambda block: loops.in_gate(state, block))
    word, text = defined.name, state.tokens.since(start)
    if word in state.own or word in state.called or word in ("barrier", "measure", "reset"):
        raise ValueError(f"gate {word} is already defined")
    state.called.update(head.gate.name for head, _ in defined.body or () if head.gate.standard)
    spelled = None if state.released else dialects.spelled_gate(text, state.version)
    state.own[word] = spelled or defined
    state.spelled.update([spelled.name] if spelled else ())
    state.names.define(word, state.annotated(text), always=False)


def _global(state: State, word: str, name: Name) -> None:
    state.names.declare(word, name)
    if word in state.local_names and word not in state.foresight.later:
        state.foresight.later.add(word)
        state.foresight.stale = True


def _size(size: Any, word: str) -> int | None:
    if size is UNKNOWN:
        raise ValueError(f"the size of {word} must be a constant")
    return size


def qubits(state: State) -> None:
    only_global(state)
    tokens, start, builder = state.tokens, state.tokens.start, state.builder
    size = state.width() if tokens.take() == "qubit" else None
    word = tokens.name()
    size = _size(state.width() if size is None else size, word)
    tokens.expect(";")
    if state.physical:
        raise ValueError(f"{word} is declared after a physical qubit, such as $0, is used: declare it first")
    members = range(len(builder.qubits), len(builder.qubits) + min(1 if size is None else size, MAX_QUBITS + 1))
    _global(state, word, Name(QUBITS, word, members, size is None))
    for index in range(len(members)):
        builder.add_qubit(word if size is None else f"{word}[{index}]")
    builder.registers[word] = members
    state.names.header.append((None, state.annotated(tokens.since(start))))


def alias(state: State) -> None:
    """``let name = a ++ b[0:2];``, or with a set in braces, as Qiskit writes it."""
    tokens, start = state.tokens, state.tokens.start
    tokens.take()
    word = tokens.name()
    tokens.expect("=")
    begin, braces = tokens.start, tokens.accept("{")
    first = state.names.find(tokens.text)
    kind = CLASSICAL if first and first.kind == CLASSICAL else QUBITS
    parts = tokens.separated(lambda: operand(state, kind), "}") if braces else [operand(state, kind)]
    while tokens.accept("+"):
        tokens.expect("+")
        parts.append(operand(state, kind))
    tokens.expect(";")
    vague = any(part.vague or part.members is None or len(part.members) > MAX_QUBITS for part in parts)
    members = None if vague and kind == CLASSICAL else tuple(each for part in parts for each in part.members or ())
    name = Name(kind, word, members, len(parts) == 1 and parts[0].single and not braces, vague, origin=start)
    if members and not vague and len(set(members)) < len(members):
        raise ValueError(f"{word} holds a {'qubit' if kind == QUBITS else 'bit'} twice")
    if not state.depth and not vague:
        _global(state, word, name)
        state.names.header.append((None, state.annotated(tokens.since(start))))
        if kind == QUBITS and members:
            state.builder.registers[word] = members
            for index, qubit in enumerate(members):
                state.builder.buffer.teach_qubit((word if name.single else f"{word}[{index}]").encode(), qubit)
        return
    if kind == QUBITS and not vague:
        name.text = parts[0].text if len(parts) == 1 and not braces else None
    else:
        name.text = state.local_name(word) if state.depth else word
        state.keep("let", f"let {name.text} = {state.rendered(begin)}")
    state.names.declare(word, name)


def _input(state: State, word: str, kind: str, size: Any) -> Any:
    """The symbol that an input is, if angles can be linear in it."""
    if state.released:
        return UNKNOWN
    if kind == "angle" and (size is None or size >= FINE_ANGLE):
        return Wrapped(symbol(word))
    if kind == "float" and state.widths and size and size < 64:
        return Narrow(symbol(word), size)
    return symbol(word) if kind == "float" else Whole(word) if kind in ("int", "uint") else UNKNOWN


def classical(state: State) -> None:
    tokens, start = state.tokens, state.tokens.start
    if tokens.text in ("input", "output"):
        only_global(state)
    role = tokens.take() if tokens.text in ("const", "input", "output") else ""
    begin = tokens.start
    if role == "const" and tokens.peek() == b"=":
        raise ValueError(f"a constant needs a type, as in: const int {tokens.text[:40]} = ...")
    kind, size = ("bit", None) if tokens.accept("creg") else state.kind()
    spelling, word = state.rendered(begin), tokens.name()
    if kind == "bit" and size is None and (size := state.width()) is not None:
        spelling = f"bit[{size}]"
    size = _size(size, word)
    if kind == "bit" and (size or 0) >= 1 << 62:
        raise ValueError(f"{word} has too many bits")
    if role in ("input", "output") or tokens.text != "=":
        if role == "const":
            raise tokens.unexpected("'=' and the value of the constant")
        tokens.expect(";")
        if role or (kind == "bit" and not state.depth):
            _in_header(state, word, kind, size, role, tokens.since(start), start)
        else:
            _variable(state, word, kind, size, spelling, start)
        return
    tokens.take()
    begin = tokens.start
    if kind in ("array", "stretch") or role or not _is_operation(state):
        value = state.cast(kind, size, _initializer(state, kind))
        tokens.expect(";")
        value = UNKNOWN if start in state.foresight.variables else value
        if not state.depth and (value is not UNKNOWN or (role and _needs_only_header(state, begin))):
            _global(state, word, Name(CLASSICAL, word, value=value, origin=None if role else start))
            state.names.define(word, state.annotated(tokens.since(start)))
        elif value is not UNKNOWN:
            state.names.declare(word, Name(CLASSICAL, None, value=value, origin=None if role else start))
        elif role or kind in ("array", "stretch"):
            text = state.local_name(word) if state.depth else word
            state.keep(kind, f"{role} {spelling} {text} = {state.rendered(begin)}".lstrip())
            state.names.declare(word, Name(CLASSICAL, text, origin=None if role else start))
        else:
            rest = state.rendered(begin)
            state.keep("assignment", f"{_variable(state, word, kind, size, spelling, start).text} = {rest}")
    else:
        name = _variable(state, word, kind, size, spelling, start)
        assign(state, name.text or word, name)


def _needs_only_header(state: State, start: int) -> bool:
    names = state.names
    return all(word in names.definitions or word not in names.top for word in words_of(state.tokens.since(start)))


def _is_operation(state: State) -> bool:
    name = state.names.find(state.tokens.text)
    return state.tokens.text == "measure" or (name is not None and name.kind not in (CLASSICAL, QUBITS))


def _initializer(state: State, kind: str, depth: int = 0) -> Any:
    if kind == "array" and depth < 8 and state.tokens.accept("{"):
        state.tokens.separated(lambda: _initializer(state, kind, depth + 1), "}")
        return UNKNOWN
    return state.value(in_angle=kind in ("float", "angle"))


def _variable(state: State, word: str, kind: str, size: int | None, spelling: str, origin: int) -> Name:
    name = declare_variable(state, word, kind, size, spelling, origin)
    (state.names.declare if state.depth else lambda *given: _global(state, *given))(word, name)
    return name


def _in_header(state: State, word: str, kind: str, size: int | None, role: str, text: str, origin: int) -> None:
    name = Name(CLASSICAL, word, origin=origin)
    if kind == "bit":
        bits = state.new_bits(size)
        name.members, name.single = bits, size is None
        if role:
            (state.builder.inputs if role == "input" else state.builder.outputs).append(bits)
    elif role == "output":
        state.builder.outputs.append((word, kind, size))
    elif role == "input" and origin not in state.foresight.variables:
        name.value = _input(state, word, kind, size)
        state.builder.symbols[word] = kind
    _global(state, word, name)
    if kind == "bit" and not role:
        state.names.header.append((None, state.annotated(text)))
    else:
        state.names.define(word, state.annotated(text))
