"""Solves the guards of a rule for its angles. They are linear equations modulo 2π, so there may be several answers."""

from functools import lru_cache
from typing import NamedTuple

from mcr_egraph._egraph.rule import Expression, Rule, is_axis
from mcr_egraph._errors import located
from mcr_egraph._pbc.lemma import FINE, FINE_PARTS, MAX_ANGLES, digits, normal

TURN = 8 * FINE_PARTS  # constants count π/128
MAX_CASES = 256
MAX_WEIGHT = 127  # of all unknowns in a rule, since they add up in one digit

Linear = list[int]  # how many times each unknown, and last a constant


class AngleCases(NamedTuple):
    """Every choice of angles that the equations allow is one of these, with some value for each unknown.

    Attributes:
        amounts: For each case, those of the rotors on the left.
        complete: False if there are other cases, with a constant such as π/3 that no amount holds.
    """

    amounts: list[tuple[int, ...]]
    complete: bool


def linear(expression: Expression, unknowns: list[Linear]) -> Linear:
    """An expression for an angle, given those of the rotors."""
    head, *arguments = expression
    if head == "amount":
        return unknowns[arguments[0]]
    if head == "const":
        parts = [*digits(arguments[0]), *[0] * 8]
        return [0] * (len(unknowns[0]) - 1) + [parts[0] * FINE_PARTS + parts[7]]
    if head == "*":
        return [arguments[0][1] * times for times in linear(arguments[1], unknowns)]
    first, second = (linear(argument, unknowns) for argument in arguments)
    return [a + b if head == "+" else a - b for a, b in zip(first, second, strict=True)]


def each_its_own(count: int) -> list[Linear]:
    return [[int(at == own) for at in range(count + 1)] for own in range(count)]


@lru_cache(maxsize=1024)
def angle_cases(rule: Rule) -> AngleCases:
    cases, complete = [each_its_own(rule.size)], True
    for head, left, right in rule.guards:
        if head == "=" and not is_axis(left):
            solved = [_solved(case, ("-", left, right)) for case in cases]
            cases = [case for found, _ in solved for case in found]
            complete &= all(whole for _, whole in solved)
            if len(cases) > MAX_CASES:
                raise located(rule.source, rule.line, f"the guards on angles have more than {MAX_CASES} solutions")
    return AngleCases([_amounts(rule, case) for case in cases], complete)


def _solved(case: list[Linear], zero: Expression) -> tuple[list[list[Linear]], bool]:
    """Euclid's algorithm changes the unknowns until the equation holds one only, which then has few values."""
    while True:
        *equation, constant = linear(zero, case)
        used = sorted((at for at, times in enumerate(equation) if times), key=lambda at: (abs(equation[at]), -at))
        if len(used) < 2:
            break
        pivot = used[0]
        shifts = [times // equation[pivot] * (at != pivot) for at, times in enumerate(equation)]
        case = [[own - row[pivot] * shift for own, shift in zip(row, [*shifts, 0], strict=True)] for row in case]
    if not used:
        return [case] * (constant % TURN == 0), True
    (pivot,) = used
    values = [value for value in range(TURN) if (equation[pivot] * value + constant) % TURN == 0]
    found = [
        [[*row[:pivot], 0, *row[pivot + 1 : -1], row[-1] + row[pivot] * value] for row in case] for value in values
    ]
    return found, len(values) == abs(equation[pivot])


def _amounts(rule: Rule, case: list[Linear]) -> tuple[int, ...]:
    free = [at for at in range(rule.size) if any(row[at] for row in case)]
    weight = sum(abs(times) for row in (*case, *(linear(own, case) for _, own in rule.result)) for times in row[:-1])
    if len(free) > MAX_ANGLES or weight > MAX_WEIGHT:
        cause = f"at most {MAX_ANGLES} free angles, which may occur {MAX_WEIGHT} times with their multiples"
        raise located(rule.source, rule.line, f"a rule has {cause}")
    return tuple(
        normal(row[-1] % TURN * FINE + sum(row[at] * 256**place for place, at in enumerate(free, 1))) for row in case
    )
