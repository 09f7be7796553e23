"""Angles as SDKs hold them, floats and SymPy expressions, to linear expressions and back.

A term that is not linear, such as ``sin(a)`` or ``a*b``, is a symbol of its own.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from mcr_egraph._decompositions.steps import Unexpanded
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.symbols import linear
from mcr_egraph._pbc.values import Value

_SIMPLE = 10_000  # the largest denominator that a float is taken to stand for
_NEAR = 1e-15


class NoAngle(Unexpanded):
    """A parameter is no real number and no expression that we can take apart, so its gate is kept."""


def digits(number: float) -> Fraction:
    if not math.isfinite(number):
        raise ArithmeticError("the number is not finite")
    return Fraction(repr(number))


@lru_cache(maxsize=4096)
def fraction(number: float) -> Fraction:
    """The fraction that a float was most likely meant as: 1/3 for 0.333…, and else its digits."""
    written = digits(number)
    simple = written.limit_denominator(_SIMPLE)
    return simple if simple and abs(simple - number) <= _NEAR else written


def symbolic(constant: Value, factors: Mapping[str, Fraction]) -> Value:
    return constant._replace(terms=tuple(sorted(term for term in factors.items() if term[1])))


def terms(expression: Any) -> tuple[Fraction, dict[Any, Fraction]]:
    """A SymPy expression as a constant, and the factor of each term that has a symbol."""
    import sympy

    expression = _with_fractions(expression)
    constant, factors = Fraction(0), dict[Any, Fraction]()
    for part in sympy.Add.make_args(expression):
        number, varying = part.as_independent(*part.free_symbols, as_Add=False)
        if not number.is_real:
            raise NoAngle
        if not part.free_symbols:
            constant += Fraction(int(part.p), int(part.q)) if part.is_Rational else fraction(float(part))
            continue
        if varying.is_Add:
            offset, inner = terms(sympy.Add(*(number * summand for summand in varying.args)))
            constant += offset
        else:
            factor, term = part.as_coeff_Mul(rational=True)
            inner = {term: Fraction(int(factor.p), int(factor.q))}
        for term, factor in inner.items():
            factors[term] = factors.get(term, Fraction(0)) + factor
    return constant, factors


def _with_fractions(expression: Any) -> Any:
    import sympy

    return expression.xreplace({x: sympy.Rational(fraction(float(x))) for x in expression.atoms(sympy.Float)})


def from_half_turns(amount: Any, symbols: dict[str, Any]) -> Value:
    """The angle π × amount. Each new symbol is entered in `symbols`, with the half turns that it stands for."""
    if not getattr(amount, "free_symbols", None):
        try:
            return Value(fraction(float(amount)))
        except TypeError:
            raise NoAngle from None
    import sympy

    constant, factors = terms(amount)
    names = {term: f"pi*({sympy.srepr(term)})" for term in factors}
    symbols.update({name: term for term, name in names.items()})
    return symbolic(Value(constant), {names[term]: factor for term, factor in factors.items()})


def to_half_turns(angle: Angle, symbols: Mapping[str, Any]) -> Any:
    if not angle.symbolic:
        return angle.half_turns
    import sympy

    def number(exact: Fraction) -> Any:
        return sympy.Rational(exact) if exact.denominator <= _SIMPLE else sympy.Float(float(exact))

    constant = angle.constant.half_turns if angle.constant.rest else number(Fraction(angle.turns, PI))
    return sympy.Add(constant, *(number(factor) * symbols[name] for name, factor in linear(angle.rest).terms))


def to_radians(angle: Angle, symbols: Mapping[str, Any]) -> Any:
    """In the arithmetic of whatever the symbols stand for."""
    parts = [symbols[name] * (int(f) if f.denominator == 1 else float(f)) for name, f in linear(angle.rest).terms]
    parts += [angle.constant.radians] if any(angle.constant) or not parts else []
    return sum(parts[1:], parts[0])
