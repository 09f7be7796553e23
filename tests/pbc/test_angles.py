import math
import random
from fractions import Fraction

import mpmath
import pytest

from mcr_egraph._merging.merge import merge
from mcr_egraph._pbc.angles import PI, Angle, angle, angle_from, total
from mcr_egraph._pbc.gates import PHASE, gate_array
from mcr_egraph._pbc.symbols import handle


def symbolic(turns=0, constant=0.0, **factors):
    return Angle(turns, handle({name: Fraction(factor) for name, factor in factors.items()}, constant))


@pytest.mark.parametrize("radians", [1e17, -1e300, 5000.25, 2.0**900])
def test_a_huge_float_is_reduced_exactly(radians):
    with mpmath.workprec(1500):
        assert abs(mpmath.expj(radians) - mpmath.expj(angle(0, radians).rest)) < 1e-15


def test_what_is_zero_or_a_t_gate_as_a_whole_becomes_that():
    third = angle_from(Fraction(1, 3))
    assert third.plus(angle(0, math.pi / 3), -1) == Angle(0)
    assert third.plus(angle(0, math.pi / 12), -1).eighths == 1
    assert angle(0, 0.1).plus(angle(0, 0.2)).plus(angle(0, 0.3), -1) == Angle(0)
    assert angle(0, 0.3).plus(angle(0, 0.3 + 1e-13), -1).rest


def test_long_sums_keep_their_digits():
    result = Angle(0)
    for _ in range(20_000):
        result = result.plus(angle(0, 123.456))
    assert abs(math.remainder(result.radians - total([(angle(0, 123.456), 20_000)]).radians, math.tau)) < 1e-10


def test_symbols_add_up():
    first, second = symbolic(a=1, b=Fraction(1, 2)), symbolic(PI // 4, a=-1)
    assert str(first.plus(second)) == "b/2+pi/4"
    assert first.plus(second).plus(first, -1).plus(symbolic(a=1)).eighths == 1
    assert str(second.scaled(Fraction(-1, 2))) == "a/2-pi/8"


def test_the_kernels_add_as_python_does():
    chance = random.Random(0)
    pool = [angle(0, x) for x in (0.1, 0.2, -0.3, math.pi / 3, -math.pi / 7, 900.5, -3000.1, 1e-13, -math.pi / 12)]
    pool += [angle_from(Fraction(n, d)) for n, d in ((-1, 3), (1, 7), (1, 3), (1, 8))]
    pool += [symbolic(a=1), symbolic(0, 0.3, a=-1), symbolic(PI // 3, b=2)]
    for _ in range(500):
        first, second = chance.choices(pool, k=2)
        merged = merge(gate_array([(PHASE, 0, *first.words), (PHASE, 0, *second.words)]), 1)[0]
        assert total((Angle.from_words(*words), 1) for words in merged[:, 2:].tolist()) == total(
            [(second.plus(first), 1)]
        )
