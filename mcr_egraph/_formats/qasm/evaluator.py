"""Applies OpenQASM's operators, and notes whether a statement that is kept needs the types of its values."""

from typing import Any

from mcr_egraph._formats.qasm import arithmetic, bitwise, casts
from mcr_egraph._formats.qasm.arithmetic import UNKNOWN, Sized, Whole, Wrapped

_BY_WIDTH = {"~", "<<", ">>", "[]", "rotl", "rotr", "popcount"}


class Evaluator:
    """Works out what is known before the circuit runs.

    Attributes:
        widths: Whether to round to the width of a type and to fold operations on bits, which certificates before
            format 3 do not.
        needs_types: Whether this statement would mean something else with bare numbers in place of its names.
    """

    def __init__(self, widths: bool) -> None:
        self.widths, self.needs_types = widths, False

    def unary(self, sign: str, a: Any) -> Any:
        if self.widths and sign == "-" and isinstance(a, Whole):
            return Whole(f"(-{a.text})")
        return self._settled(arithmetic.unary(sign, a), sign, [a])

    def binary(self, sign: str, a: Any, b: Any, in_angle: bool) -> Any:
        if self.widths and Whole in (type(a), type(b)) and Sized in (type(a), type(b)):
            a, b = (Whole(casts.literal(x, True)) if isinstance(x, Sized) else x for x in (a, b))
            self.needs_types = True
        return self._settled(arithmetic.binary(sign, a, b, in_angle), sign, [a, b])

    def call(self, name: str, arguments: list[Any]) -> Any:
        if name in ("mod", "pow") and len(arguments) == 2:
            return self.binary("%" if name == "mod" else "**", arguments[0], arguments[1], False)
        return self._settled(arithmetic.call(name, arguments), name, arguments)

    def bit(self, number: Any, index: Any) -> Any:
        return self._settled(arithmetic.bit(number, index), "[]", [number, index])

    def cast(self, kind: str, width: Any, a: Any) -> Any:
        result = casts.cast(kind, width, a, self.widths)
        return self._settled(result, kind, [a]) if self.widths else result

    def _settled(self, result: Any, name: str, operands: list[Any]) -> Any:
        if result is not UNKNOWN or not any(isinstance(each, Sized | Wrapped) for each in operands):
            return result
        if not self.widths:
            self.needs_types |= name in _BY_WIDTH or not any(each is UNKNOWN for each in operands)
        elif name not in ("==", "!=", "&&", "||") or not all(map(_same_in_any_type, operands)):
            self.needs_types = True
        return bitwise.folded(name, operands) if self.widths else UNKNOWN


def _same_in_any_type(a: Any) -> bool:
    """Whether it is equal to the same numbers, however they are promoted."""
    return 0 <= a < 1 << a.width - 1 or a.width == 1 if isinstance(a, Sized) else not isinstance(a, Wrapped)
