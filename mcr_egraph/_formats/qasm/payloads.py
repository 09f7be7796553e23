"""What the reader leaves for the writer. The payload of a fence is one of the first three, or a whole statement."""

from collections.abc import Mapping
from typing import NamedTuple


class Applied(NamedTuple):
    """A statement that is this head, and then the qubits of the fence."""

    head: str


class Around(NamedTuple):
    """The text before, between and after the bodies, which stand in braces."""

    pieces: tuple[str, ...]


class Guard(NamedTuple):
    """A condition of OpenQASM 2, which is written before each operation of the one body."""

    text: str


class Dialect(NamedTuple):
    """The first entry of the header.

    Attributes:
        prelude: The lines that give the written gates their meaning.
        names: What those gates are called, where that differs.
    """

    prelude: tuple[str, ...]
    names: Mapping[str, str]
