"""The names that a file declares, and the text of the statements that are kept.

Loops and subroutines are expanded, so a statement in them cannot be kept as it is written: each local name in it
is noted as an *edit*, and replaced by its value, by the qubit that it stands for, or by a name that is new.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mcr_egraph._formats.qasm.arithmetic import UNKNOWN
from mcr_egraph._formats.qasm.tokens import Tokens, words_of

QUBITS, CLASSICAL, ROUTINE = "quantum", "classical", "subroutine"


@dataclass(eq=False)
class Name:
    """What a name stands for.

    Attributes:
        kind: ``QUBITS``, ``CLASSICAL`` or ``ROUTINE``.
        text: What the output calls it, or None if it has no name there.
        members: The positions of its qubits, or of its bits if the header declares them.
        single: Whether it is one qubit or bit, and no register.
        vague: Whether it is only some of these qubits, chosen as the circuit runs.
        value: What a classical name holds, if that is known; for a subroutine, its definition.
        origin: Where a variable is declared. A constant has none.
    """

    kind: str
    text: str | None
    members: Sequence[int] | None = None
    single: bool = False
    vague: bool = False
    value: Any = UNKNOWN
    origin: int | None = None

    @property
    def placed(self) -> bool:
        """Whether its members say all that it means."""
        return bool(self.members) and not self.vague


class Names:
    """The scopes of a file, and the declarations that the output needs.

    Attributes:
        header: Each declaration, after the name that has to be `needed` for it to be written, or None.
        definitions: The text that gives a name its meaning.
        shadows: How many local names hide a global one.
        final: The names as they are at the end of the file, where an earlier reading has shown them. The output
            declares them all first, so they decide what its statements mean.
        undeclared: The words of kept text that were no global names.
    """

    def __init__(self, tokens: Tokens, final: "Names | None" = None) -> None:
        self.tokens, self.final = tokens, final or self
        self.undeclared: set[str] = set()
        self.top: dict[str, Name] = {}
        self.scopes = [self.top]
        self.shadows = 0
        self.header: list[tuple[str | None, str]] = []
        self.definitions: dict[str, str] = {}
        self.needed: set[str] = set()
        self.invented: dict[str, int] = {}
        self._meanings: dict[str, tuple[Any, ...]] = {}

    def find(self, word: str) -> Name | None:
        for scope in reversed(self.scopes):
            if word in scope:
                return scope[word]
        return None

    def declare(self, word: str, name: Name) -> None:
        if word in self.scopes[-1]:
            raise ValueError(f"{word} is already declared")
        self.shadows += word in self.top
        self.scopes[-1][word] = name

    def define(self, word: str, text: str, always: bool = True) -> None:
        self.header.append((None if always else word, text))
        self.definitions[word] = text

    @contextmanager
    def scope(self, alone: bool = False) -> Iterator[None]:
        """A new scope. If it stands alone, as a subroutine's does, it sees only the global one."""
        outer = self.scopes, self.shadows
        self.scopes = [*self.scopes[: 1 if alone else None], {}]
        yield
        self.scopes, self.shadows = outer

    @cached_property
    def _numbered(self) -> set[bytes]:
        return set(re.findall(rb"(?<![\w\x80-\xff])[\w\x80-\xff]+_\d+\b", self.tokens.data))

    def fresh(self, word: str) -> str:
        """A name like this one, which the file does not have."""
        while True:
            self.invented[word] = self.invented.get(word, 0) + 1
            if (text := f"{word}_{self.invented[word]}").encode() not in self._numbered:
                return text

    def meaning(self, text: str) -> tuple[Any, ...]:
        """What kept text does: its tokens, with qubits and bits by position, and all definitions that it calls on."""
        if text not in self._meanings:
            tokens: list[Any] = []
            top, definitions = self.final.top, self.final.definitions
            texts, seen = [text], set()
            for each in texts:
                for word in words_of(each):
                    name = top.get(word)
                    if name is None and word not in definitions:
                        self.undeclared.add(word)
                    tokens.append((name.kind, name.members) if name and name.placed and each is text else word)
                    if word in definitions and word not in seen:
                        seen.add(word)
                        texts.append(definitions[word])
            self.needed |= seen
            self._meanings[text] = tuple(tokens)
        return self._meanings[text]

    @property
    def declared_late(self) -> bool:
        return self.final is self and any(
            word in self.definitions or self._has_members(word) for word in self.undeclared
        )

    def _has_members(self, word: str) -> bool:
        return word in self.top and self.top[word].placed

    def declarations(self) -> list[str]:
        return [text for word, text in self.header if word is None or word in self.needed]
