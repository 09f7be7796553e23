"""The classical record of an OpenQASM program in plain terms: bits by position, and conditions on them."""

from typing import Any

from mcr_egraph._formats.qasm.names import CLASSICAL
from mcr_egraph._pbc.program import BLOCK, Fence

_TRUTH = {"true": 1, "false": 0}


def condition(fence: Fence) -> dict[int, bool] | None:
    """The values of bits on which the first body of an ``if`` runs, or None if that is no such plain test."""
    if fence.kind != BLOCK or fence.meaning[:2] != ("if", "("):
        return None
    tests: list[list[Any]] = [[]]
    for token in fence.meaning[2 : fence.meaning.index("{") - 1]:
        if token == "&&":
            tests.append([])
        else:
            tests[-1].append(token)
    wanted: dict[int, bool] = {}
    for test in tests:
        values = _test(test)
        if values is None or any(wanted.setdefault(bit, value) != value for bit, value in values.items()):
            return None
    return wanted


def _test(tokens: list[Any]) -> dict[int, bool] | None:
    match tokens:
        case ["(", *inner, ")"]:
            return _test(inner)
        case [*operand, "==", str(text)] if text.isdigit() or text in _TRUTH:
            bits, value = _bits(operand), _TRUTH[text] if text in _TRUTH else int(text)
            if text == "true" and len(bits) > 1:
                return None
        case _:
            value = tokens[:1] != ["!"]
            bits = _bits(tokens[not value :])
            if value and len(bits) > 1:
                return None
    return (
        {bit: bool(value >> place & 1) for place, bit in enumerate(bits)} if bits and not value >> len(bits) else None
    )


def _bits(tokens: list[Any]) -> Any:
    match tokens:
        case [(kind, members)] if kind == CLASSICAL:
            return members
        case [(kind, members), "[", str(index), "]"] if kind == CLASSICAL and index.isdigit():
            return members[int(index) : int(index) + 1]
    return ()
