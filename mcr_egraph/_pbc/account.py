"""The one account of all error.

Whatever changes a circuit or a body adds to its `slack`. The unit is the radian: a rotation that is off by δ is
within δ/2 of the right one in operator norm, up to a global phase. So an error of ε in that norm is 2ε radians.
"""

import math
from dataclasses import replace
from fractions import Fraction

from mcr_egraph._pbc.angles import PI, Angle, precise_pi, reduced
from mcr_egraph._pbc.program import Program


def charged(program: Program, radians: float) -> Program:
    """The program with more error, which arises each time that its own gates run."""
    return replace(program, slack=program.slack + radians) if radians else program


def total_slack(program: Program) -> float:
    """Of a program with its bodies, where a loop whose rounds are not known counts once."""
    return math.fsum(part.slack * runs for part, runs in program.nested() if runs)


def error_bound(program: Program) -> float:
    """In operator norm. It is infinite if there is any error in a loop whose rounds are not known."""
    return math.inf if _endless(program) else total_slack(program) / 2


def _endless(program: Program) -> bool:
    bodies = ((fence, body) for fence in program.fences if fence.runs for body in fence.bodies)
    return any(total_slack(body) if fence.unbounded else _endless(body) for fence, body in bodies)


def lost(result: Angle, first: Angle, second: Angle, factor: int) -> float:
    """By how many radians a result differs from ``first + factor * second``, symbols aside."""
    if not (first.rest or second.rest):
        return 0.0
    turns = PI - (PI - first.turns - factor * second.turns + result.turns) % (2 * PI)
    a, b, c = (angle.constant.rest for angle in (first, second, result))
    if not turns and abs(factor) <= 1 and (plain := abs(math.fsum((a, factor * b, -c)))) < 3:
        return plain
    return abs(reduced(Fraction(a) + factor * Fraction(b) - Fraction(c) + turns * precise_pi() / PI))
