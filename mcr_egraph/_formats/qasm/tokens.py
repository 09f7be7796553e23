"""Cuts OpenQASM text into tokens."""

import re
from collections.abc import Callable
from typing import TypeVar

from mcr_egraph._errors import InputError, located

T = TypeVar("T")

SPACE = rb"(?:\s+|//[^\n]*|/\*.*?\*/)*+"
_DIGITS = rb"\d+(?:_\d+)*"
_NEXT = re.compile(
    SPACE + rb"("
    rb"[A-Za-z_$\x80-\xff][\w\x80-\xff]*|0[xX][\da-fA-F][\da-fA-F_]*|0[bB][01][01_]*|0o[0-7][0-7_]*"
    rb"|(?:%b(?:\.(?:%b)?)?|\.%b)(?:[eE][-+]?%b)?"
    % ((_DIGITS,) * 4)
    + rb'|"[^"\n]*"|\'[^\'\n]*\'|->|/\*|&&|\|\||(?:\*\*|<<|>>)=?|[-+*/%&|^~<>=!]=|.|)',
    re.DOTALL,
)


class Tokens:
    """A cursor over UTF-8 text. `text` is the current token, and empty at the end."""

    def __init__(self, data: bytes, source: str) -> None:
        self.data, self.source = data, source
        self.text = ""
        self.start = self.end = self.previous_end = 0
        self._counted = 0, 1
        self.seek(0)

    def seek(self, position: int) -> None:
        token = _NEXT.match(self.data, position)
        assert token is not None  # the pattern takes the empty token too
        self.previous_end = position
        self.start, self.end = token.span(1)
        self.text = token[1].decode(errors="replace")
        if self.text == "/*":
            raise self.fail("this comment is never closed")

    def take(self) -> str:
        text = self.text
        self.seek(self.end)
        return text

    def peek(self) -> bytes:
        """The token after the current one."""
        token = _NEXT.match(self.data, self.end)
        return token[1] if token else b""

    def accept(self, text: str) -> bool:
        return self.text == text and bool(self.take())

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(repr(text), self.previous_end if text == ";" else None)

    def name(self) -> str:
        if not self.text.isidentifier():
            raise self.unexpected("a name")
        return self.take()

    def separated(self, item: Callable[[], T], closing: str) -> list[T]:
        """Read items with commas between them, and perhaps after the last, and then the closing token."""
        items = []
        while self.text != closing:
            items.append(item())
            if not self.accept(","):
                break
        self.expect(closing)
        return items

    def rest_of_line(self) -> str:
        start, end = self.start, self.data.find(b"\n", self.start)
        self.seek(end if end >= 0 else len(self.data))
        return self.since(start).rstrip()

    def skip_statement(self) -> list[str]:
        """Pass over a statement or a block without reading it, and return its tokens."""
        words: list[str] = []
        depth = conditions = 0
        is_set = False
        while True:
            if not self.text or (not depth and self.text in ("}", ")", "]")):
                raise self.unexpected("'}'" if depth else "';'")
            if not depth and self.text == "{":
                is_set = words[-1:] in (["in"], ["="])
            words.append(word := self.take())
            depth += (word in ("{", "(", "[")) - (word in ("}", ")", "]"))
            conditions += word == "if" and not depth
            if not depth and (word == ";" or (word == "}" and not is_set)):
                if not (conditions and self.text == "else"):
                    return words
                conditions -= 1

    def since(self, start: int) -> str:
        return self.data[start : self.previous_end].decode(errors="replace")

    def line(self, position: int) -> int:
        known, line = self._counted
        line += self.data.count(b"\n", known, position) - self.data.count(b"\n", position, known)
        self._counted = position, line
        return line

    def unexpected(self, wanted: str, position: int | None = None) -> InputError:
        found = repr(self.text[:40]) if self.text else "the end of the file"
        return self.fail(f"expected {wanted}, found {found}", position if self.text else self.previous_end)

    def fail(self, cause: str, position: int | None = None) -> InputError:
        return located(self.source, self.line(self.start if position is None else position), cause)


def words_of(text: str) -> list[str]:
    return [word.decode(errors="replace") for word in _NEXT.findall(text.encode()) if word]
