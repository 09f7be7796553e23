"""All that is known at a place in an OpenQASM file. The other modules read the statements, each of some kinds."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NoReturn

from mcr_egraph._formats.builder import Builder
from mcr_egraph._formats.qasm.arithmetic import UNKNOWN, Wrapped
from mcr_egraph._formats.qasm.casts import literal
from mcr_egraph._formats.qasm.definitions import standard_gates
from mcr_egraph._formats.qasm.expressions import Expressions, Formula, constant
from mcr_egraph._formats.qasm.gateset import Definition
from mcr_egraph._formats.qasm.names import CLASSICAL, QUBITS, ROUTINE, Name, Names
from mcr_egraph._formats.qasm.tokens import Tokens
from mcr_egraph._limits import MAX_NESTING, MAX_UNROLLED
from mcr_egraph._pbc.program import OPAQUE, Fence, Program


@dataclass
class Foresight:
    """What a reader has to know before the file tells it. If it learns more, it reads the file again.

    Attributes:
        width: How many qubits there are in the end.
        variables: Where those variables are declared that are assigned to. The others are constants.
        rolled: Where those loops start that are kept, although their rounds are known.
        later: Global names that an earlier block uses for something else.
        names: All global names, if a kept statement has a word that is declared only later.
    """

    width: int = 0
    variables: set[int] = field(default_factory=set)
    rolled: set[int] = field(default_factory=set)
    later: set[str] = field(default_factory=set)
    names: Names | None = None
    stale: bool = False


@dataclass
class Round:
    """A loop that is being read: where it starts, whether it is expanded, whether it measures, and whether it jumps."""

    start: int
    expanded: bool
    measures: bool = False
    jumps: bool = False


class State(Expressions):
    """A reader's place in a file.

    Attributes:
        builder: That of the circuit, or of the body that is being read.
        edits: The spans of this statement that have to be written otherwise, with their text.
        mentioned: The qubits that this statement names.
        annotation: The lines that stand before this statement. It is then kept as it is.
        verbatim: Whether every gate is kept as it is.
        expanding: How many loops and subroutines are being expanded.
        outermost: Whether no block that is kept stands around this statement.
        repeats: How often the loops around will have this statement read.
        unrolled: How many statements they have had read.
        quick: What was worked out for a piece of text that may come again.
    """

    def __init__(self, tokens: Tokens, version: int, builder: Builder, foresight: Foresight) -> None:
        self.released = builder.reading.certificate_1
        super().__init__(tokens, version == 3 and not self.released, not builder.reading.before_3)
        self.version, self.builder, self.foresight = version, builder, foresight
        self.names = Names(tokens, foresight.names)
        self.own: dict[str, Definition] = {}
        self.gates = ChainMap(self.own, dict(standard_gates()))
        self.called: set[str] = set()
        self.spelled: set[str] = set()
        self.includes: list[str] = []
        self.bits = self.physical = 0
        self.local_names: set[str] = set()
        self.narrowest: int | None = None  # the fewest qubits that a fence on all of them had
        self.edits: list[tuple[int, int, str | Callable[[], str]]] = []
        self.mentioned: list[int] = []
        self.annotation = ""
        self.verbatim = self.verbatim_box = False
        self.loops: list[Round] = []
        self.depth = self.expanding = self.unrolled = 0
        self.repeats = 1
        self.outermost = True
        self.calling: list[Any] = []
        self.quick: dict[Any, Any] = {}
        self._tuples: dict[tuple[int, ...], tuple[int, ...]] = {}

    def statement(self) -> None:
        raise NotImplementedError

    def statements(self, closing: str) -> None:
        raise NotImplementedError

    @property
    def scanning(self) -> bool:
        """Whether a statement means what the same text has meant before."""
        return not (self.names.shadows or self.verbatim or self.annotation)

    def known(self) -> Formula | None:
        tokens, word = self.tokens, self.tokens.text
        if word == "durationof" and tokens.peek() == b"(":
            tokens.take()
            tokens.take()
            self.body()
            tokens.expect(")")
            return constant(UNKNOWN)
        name = self.names.find(word)
        if self.in_call and (name.kind == QUBITS if name else word.startswith("$")):
            self.qubit_operand()
            return constant(UNKNOWN)
        if name is None or name.kind == QUBITS:
            return None
        self.use(name)
        if name.kind == ROUTINE:
            tokens.expect("(")
            self.in_call += 1
            tokens.separated(self.value, ")")
            self.in_call -= 1
            self.mentioned += self.everything() if name.value and name.value.wide else ()
        if self.in_phase and isinstance(name.value, Wrapped) and name.value.value.terms:
            return constant(name.value.value)
        return constant(name.value if name.kind == CLASSICAL else UNKNOWN)

    def qubit_operand(self) -> Any:
        raise NotImplementedError

    def use(self, name: Name) -> None:
        """Take the current token, which is this name."""
        start, end, word = self.tokens.start, self.tokens.end, self.tokens.take()
        if name.text is None and name.kind == QUBITS:
            self.edits.append((start, end, lambda: self._alias(word, name)))
        elif name.text is None:
            indexed = self.tokens.text == "["
            self.edits.append((start, end, lambda: self._literal(name.value, indexed)))
        elif name.text != word:
            self.edits.append((start, end, name.text))

    def _literal(self, value: Any, indexed: bool) -> str:
        text = literal(value, self.needs_types or (self.widths and isinstance(value, Wrapped)))
        return f"int[64]({text})" if indexed and not text.startswith(("int", "uint", "angle")) else text

    def _alias(self, word: str, name: Name) -> str:
        if name.text is None:
            name.text = self.names.fresh(word)
            labels = [self.builder.qubits[qubit].rstrip("]").partition("[") for qubit in name.members or ()]
            parts = [f"{register}[{index}:{index}]" if index else register for register, _, index in labels]
            self.names.top[name.text] = Name(QUBITS, name.text, tuple(name.members or ()))
            self.names.header.append((None, f"let {name.text} = {' ++ '.join(parts)};"))
        return name.text

    def rendered(self, start: int, end: int | None = None) -> str:
        """The text from this position of the statement to the last token taken, as the output needs it."""
        data, pieces, end = self.tokens.data, [], end or self.tokens.previous_end
        for first, last, text in sorted(self.edits, key=lambda edit: (edit[0], -edit[1])):
            if start <= first and last <= end:
                pieces += [data[start:first].decode(), text if isinstance(text, str) else text()]
                start = last
        return "".join(pieces) + data[start:end].decode()

    def annotated(self, text: str) -> str:
        text, self.annotation = self.annotation + text, ""
        return text

    def keep(self, name: str, text: str, qubits: Iterable[int] | None = None, held_t: int = 0) -> None:
        """Keep a statement as an opaque fence: on these qubits, or else on those that it names."""
        text, qubits = self.annotated(text), dict.fromkeys(self.mentioned if qubits is None else qubits)
        self.builder.add_fence(Fence(OPAQUE, name, self.shared(qubits), self.names.meaning(text), text, held_t=held_t))

    def shared(self, numbers: Iterable[int]) -> tuple[int, ...]:
        """One tuple for all that are equal, as many fences on a wide register would otherwise fill the memory."""
        result = tuple(numbers)
        return self._tuples.setdefault(result, result)

    def everything(self) -> Sequence[int]:
        width = max(self.foresight.width, len(self.builder.qubits))
        self.narrowest = width if self.narrowest is None else self.narrowest
        return range(width)

    def assigned(self, word: str, name: Name) -> None:
        if name.origin is None:
            raise ValueError(f"{word} is a constant, and cannot be assigned to")
        if name.value is not UNKNOWN:
            self.foresight.variables.add(name.origin)
            self.foresight.stale, name.value, name.text = True, UNKNOWN, name.text or word

    def local_name(self, word: str) -> str:
        """What the output calls a variable that is not global."""
        if self.expanding or self.names.find(word) or word in self.gates or word in self.foresight.later:
            return self.names.fresh(word)
        self.local_names.add(word)
        return word

    def roll(self, loop: Round) -> NoReturn:
        """Give up this reading, and keep the loop in the next."""
        self.foresight.rolled.add(loop.start)
        self.foresight.stale = True
        raise ValueError("this loop cannot be expanded")

    def spend(self, statements: int, ahead: int = 0) -> None:
        """Count statements that expansion reads anew, and refuse it if these and those `ahead` are too many."""
        self.unrolled += statements
        if self.unrolled + ahead > MAX_UNROLLED:
            for loop in [loop for loop in self.loops if loop.expanded and loop.measures][:1]:  # it takes shots
                self.roll(loop)
            raise ValueError(f"loops and subroutines expand to more than the limit of {MAX_UNROLLED:,} statements")

    @contextmanager
    def nested(self, builder: Builder | None = None, alone: bool = False) -> Iterator[None]:
        """A scope, whose gates go to this builder, or else to the same one under new names."""
        if self.depth == MAX_NESTING:
            raise ValueError(f"conditions, loops and subroutines nest deeper than the limit of {MAX_NESTING}")
        outer = self.builder, self.edits, self.mentioned, self.annotation, self.expanding, self.outermost
        needs_types = self.needs_types
        self.builder, self.annotation = builder or self.builder, ""
        self.expanding += builder is None
        self.outermost &= builder is None
        self.depth += 1
        with self.names.scope(alone):
            yield
        self.builder, self.edits, self.mentioned, self.annotation, self.expanding, self.outermost = outer
        self.depth, self.needs_types = self.depth - 1, needs_types

    def block(self) -> None:
        """Read one statement, or several in braces."""
        if self.tokens.accept("{"):
            self.statements("}")
        else:
            self.statement()

    def body(self) -> tuple[Program, set[int]]:
        """Read a block as a circuit of its own. Returns it with its qubits."""
        child = self.builder.child()
        with self.nested(child):
            self.block()
        return self.as_body(child)

    def as_body(self, child: Builder) -> tuple[Program, set[int]]:
        return child.program(f"qasm{self.version}", self.tokens.source), child.touched()

    def new_bits(self, size: int | None) -> range:
        first = self.bits
        self.bits += 1 if size is None else size
        return range(first, self.bits)
