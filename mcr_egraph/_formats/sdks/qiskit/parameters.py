"""Qiskit's parameter expressions as linear expressions."""

import math
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce
from importlib.util import find_spec
from itertools import count
from typing import Any

from qiskit.circuit import Parameter, ParameterExpression

from mcr_egraph._formats.sdks.linear import NoAngle, fraction, symbolic, terms
from mcr_egraph._pbc.values import Value, real

_METHODS = {name: name for name in ("sin", "cos", "tan", "exp", "log", "sign", "conjugate")}
_METHODS |= {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "Abs": "abs"}


class Parameters:
    """Names the parameters of one circuit.

    Attributes:
        symbols: The parameter or expression that each name stands for.
        loops: The name of each loop's variable. It tells which loop that is, and not what Qiskit calls it.
    """

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        self.loops: dict[Parameter, str] = {}
        self._numbers = count()

    @contextmanager
    def loop(self, variable: Parameter | None) -> Iterator[None]:
        outer, name = self.loops, f"variable of block {next(self._numbers)}"
        self.loops = outer if variable is None else {**outer, variable: name}
        try:
            yield
        finally:
            self.loops = outer

    def name(self, parameter: Parameter) -> str:
        return self.loops.get(parameter) or f"{parameter.name}#{parameter.uuid.hex}"

    def value(self, expression: Any) -> Value:
        """Raises NoAngle for what is not real."""
        if not isinstance(expression, ParameterExpression) or not expression.parameters:
            return real(_number(expression))
        slopes = _slopes(expression)
        if slopes is None:
            return self._not_linear(expression)
        self.symbols.update({self.name(parameter): parameter for parameter in slopes})
        constant = _number(expression.bind(dict.fromkeys(slopes, 0)))
        return symbolic(real(constant), {self.name(parameter): fraction(slope) for parameter, slope in slopes.items()})

    def _not_linear(self, expression: ParameterExpression) -> Value:
        if find_spec("sympy") is None:
            raise NoAngle
        import sympy

        names = {parameter.name: self.name(parameter) for parameter in expression.parameters}
        parameters = {self.name(parameter): parameter for parameter in expression.parameters}
        formula = expression.sympify()
        constant, factors = terms(
            formula.xreplace({old: sympy.Symbol(names[old.name]) for old in formula.free_symbols})
        )
        named: dict[str, Fraction] = {}
        for term, factor in factors.items():
            name = term.name if term.is_Symbol else sympy.srepr(term)
            self.symbols[name], named[name] = _rebuilt(term, parameters), factor
        return symbolic(real(float(constant)), named)


def _number(value: Any) -> float:
    try:
        number = complex(value)
    except (TypeError, ValueError):
        raise NoAngle from None
    if number.imag:
        raise NoAngle
    return number.real


def _slopes(expression: ParameterExpression) -> dict[Parameter, float] | None:
    """The factor of each parameter, if the expression is linear."""
    if isinstance(expression, Parameter):
        return {expression: 1.0}
    if "sign(" in str(expression):  # whose slope is zero almost everywhere
        return None
    try:
        slopes = {parameter: _number(expression.gradient(parameter)) for parameter in expression.parameters}
        expression.bind(dict.fromkeys(slopes, 0))
    except (NoAngle, ArithmeticError, RuntimeError):
        return None
    return slopes if all(map(math.isfinite, slopes.values())) else None


def _rebuilt(term: Any, parameters: dict[str, Parameter]) -> Any:
    """A SymPy expression as Qiskit's."""
    if not term.free_symbols:
        return int(term) if term.is_Integer and abs(term) < 1 << 31 else _number(term)
    if term.is_Symbol:
        return parameters[term.name]
    parts = [_rebuilt(argument, parameters) for argument in term.args]
    if term.is_Add or term.is_Mul or term.is_Pow:
        return reduce(operator.add if term.is_Add else operator.mul if term.is_Mul else operator.pow, parts)
    if type(term).__name__ not in _METHODS:
        raise NoAngle
    return getattr(parts[0], _METHODS[type(term).__name__])()
