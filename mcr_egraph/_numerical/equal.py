"""Makes angles equal that differ only by noise, by their sign or by quarter turns, so that rules see one angle."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcr_egraph._checker.numerical import Block
from mcr_egraph._numerical.network import ROUNDING
from mcr_egraph._pbc.angles import PI, Angle, angle
from mcr_egraph._pbc.gates import FENCE, gate_array, is_other, phase_gates
from mcr_egraph._pbc.program import Program

_SHARE = 1e-3  # of an angle, beyond which no difference is noise


class _Kind(NamedTuple):
    size: float  # up to sign and quarter turns
    theta: Angle
    positions: list[int]


def equal_angles(part: Program, noise: float, budget: float, noisy: bool) -> tuple[list[Block], float]:
    """The blocks for a circuit or one body, and by how many radians they round, which is at most the budget.

    Where the circuit is known to be `noisy`, or its angles show it, a float within rounding of a Clifford is that.
    """
    blocks, spent, kinds = [], 0.0, _kinds(part)
    specks = [kind for kind in kinds if kind.size <= ROUNDING and kind.theta.rest]
    for family in _families([kind for kind in kinds if kind.size > ROUNDING], max(ROUNDING, 2 * noise)):
        model = min(family, key=_plainness).theta
        changes = [(kind, *_like(kind.theta, model)) for kind in family]
        error = sum(len(kind.positions) * off for kind, _, _, off in changes)
        if spent + error <= budget:
            spent += error
            for kind, theta, clifford, _ in changes:
                gates = gate_array([*phase_gates(0, theta), *phase_gates(0, clifford)])
                blocks += [Block([position], gates) for position in kind.positions if theta != kind.theta]
    error = sum(len(kind.positions) * kind.size for kind in specks)
    if (noisy or spent) and spent + error <= budget:
        spent += error
        for kind in specks:
            gates = gate_array(phase_gates(0, _like(kind.theta, Angle(0))[1]))
            blocks += [Block([position], gates) for position in kind.positions]
    return blocks, spent


def _kinds(part: Program) -> list[_Kind]:
    gates = part.gates[part.gates[:, 0] != FENCE]
    places: dict[tuple[int, int], list[int]] = {}
    sites = np.flatnonzero(is_other(gates))
    for site, (turns, rest) in zip(sites.tolist(), gates[sites, 2:].tolist(), strict=True):
        places.setdefault((turns, rest), []).append(site)
    angles = ((Angle.from_words(*words), own) for words, own in places.items())
    return [_Kind(abs(math.remainder(a.radians, math.pi / 2)), a, own) for a, own in angles if not a.symbolic]


def _families(kinds: list[_Kind], noise: float) -> Iterator[list[_Kind]]:
    family: list[_Kind] = []
    for kind in [*sorted(kinds), _Kind(math.inf, Angle(0), [])]:
        if family and kind.size - family[0].size > min(noise, _SHARE * family[0].size):
            yield from [family] * (len(family) > 1)
            family = []
        family.append(kind)


def _plainness(kind: _Kind) -> tuple[object, ...]:
    """Exact angles come first, then those with few digits, then the common ones."""
    digits = len(repr(abs(kind.theta.rest))) if kind.theta.rest else 0
    return min(digits, 14), -len(kind.positions), abs(kind.theta.radians)


def _like(theta: Angle, model: Angle) -> tuple[Angle, Angle, float]:
    """The model or its negative, the Clifford that makes up the rest of the angle, and what is then left."""
    choices = []
    for signed in model, Angle(-model.turns if model.turns != PI else PI, -model.rest or 0.0):
        gap = math.pi * ((theta.turns - signed.turns) / PI) + (theta.rest - signed.rest)
        quarters = round(gap / (math.pi / 2))
        choices.append((signed, angle(quarters * (PI // 2)), abs(gap - quarters * math.pi / 2)))
    return min(choices, key=lambda choice: choice[2])
