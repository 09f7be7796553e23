"""Chooses for each pair of a network whether it becomes a bond, and the one-qubit gates around that."""

import math
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from mcr_egraph._numerical import planes
from mcr_egraph._numerical.gauges import Sweep
from mcr_egraph._numerical.network import END, ROUNDING, Network
from mcr_egraph._numerical.planes import Matrix
from mcr_egraph._pbc.angles import T_TURNS, Angle
from mcr_egraph._pbc.gates import PHASE, Gate, Gates

T_COST = 1 / 64  # in other rotations

# Each sweep runs against the one before it. It has the weight of the legs after a pair, and a bonus for old gates.
# The first pushes ahead all that it can, as it knows nothing of the next pairs. The last put back what did not gain.
SWEEPS = ((0.01, 0.0), (0.99, 0.0), (0.99, 0.0), (0.99, 0.005), (1.0, 0.005))


class Bond(NamedTuple):
    """The matrix of a pair, and its KAK form."""

    unitary: Matrix
    before: Matrix
    angles: tuple[Angle, ...]
    after: Matrix


class Choice(NamedTuple):
    """For each pair its bond, the two gates before that, and whether it keeps its old gates; each leg's matrix."""

    bonds: list[Bond]
    before: Matrix
    kept: Gates
    legs: Matrix


def counts(gates: Iterable[Gate]) -> tuple[int, int]:
    """The other rotations, but for those that are mere rounding, and the T gates."""
    others = t_gates = 0
    for op, _, turns, rest in gates:
        if op == PHASE and (rest or turns % T_TURNS):
            others += abs(math.remainder(Angle.from_words(turns, rest).radians, math.pi / 4)) > ROUNDING
        elif op == PHASE:
            t_gates += turns // T_TURNS % 2
    return others, t_gates


def choose(network: Network, noise: float) -> Choice:
    """The better of two runs of sweeps, of which one starts at either end."""

    @cache
    def of_pair(gates: tuple[Gate, ...]) -> tuple[Bond, list[float]]:
        bond = _bond(planes.product(gates, 2), noise)
        figures = [function(theta.radians) for function in (math.cos, math.sin) for theta in bond.angles]
        return bond, [*figures, _cost(planes.bond_gates(*bond.angles)), _cost(gates)]

    @cache
    def of_leg(gates: tuple[Gate, ...]) -> Matrix:
        return np.append(planes.product(gates, 1), _cost(gates))

    pairs = [of_pair(network.local(members)) for members in network.pairs]
    bonds, legs = [bond for bond, _ in pairs], np.array([of_leg(network.local(leg.members)) for leg in network.legs])
    ports = [
        (entering, network.legs[entering].source, leaving, network.legs[leaving].target)
        for entering, leaving in zip(network.entering, network.leaving, strict=True)
    ]
    start = _State(
        np.array([bond.before for bond in bonds]).reshape(-1, 2, 3, 3),
        np.array([bond.after for bond in bonds]).reshape(-1, 2, 3, 3),
        np.ones(len(bonds), np.int64),
        np.array([figures for _, figures in pairs]).reshape(-1, 8),
        np.array(ports, np.int64).reshape(-1, 2, 4),
        legs,
    )
    (forward, one), (backward, other) = _swept(start, noise), _swept(start.reversed(), noise)
    best = one if forward <= backward + 1e-6 else other.reversed()
    return Choice(bonds, best.before, best.kept, legs[:, :9].reshape(-1, 3, 3))


def _cost(gates: Iterable[Gate]) -> float:
    others, t_gates = counts(gates)
    return others + T_COST * t_gates


def _bond(unitary: Matrix, noise: float) -> Bond:
    before, radians, after = planes.kak(unitary)
    sizes = np.abs(radians)
    shared = [float(sizes[np.abs(sizes - size) <= noise].mean()) for size in sizes]
    angles = (planes.nearest_angle(math.copysign(size, own), noise) for size, own in zip(shared, radians, strict=True))
    return Bond(unitary, before, tuple(angles), after)


class _State(NamedTuple):
    """The arrays of a sweep."""

    before: Matrix
    after: Matrix
    kept: Gates
    bonds: Matrix
    ports: Gates
    legs: Matrix

    def reversed(self) -> "_State":
        """That of the inverse circuit."""
        ports = self.ports[::-1, :, [2, 3, 0, 1]]
        ends = ports[:, :, 1::2]
        ends[...] = np.where(ends == END, END, 2 * (len(ports) - 1 - ends // 2) + ends % 2)
        return _State(
            self.after[::-1].swapaxes(2, 3).copy(),
            self.before[::-1].swapaxes(2, 3).copy(),
            self.kept[::-1].copy(),
            self.bonds[::-1] * [1, 1, 1, -1, -1, -1, 1, 1],
            ports.copy(),
            self.legs[:, [0, 3, 6, 1, 4, 7, 2, 5, 8, 9]].copy(),
        )


def _swept(state: _State, noise: float) -> tuple[float, _State]:
    cost, state = 0.0, state.reversed()
    for ahead, bonus in SWEEPS:
        state = state.reversed()
        cost = Sweep(tuple(state), noise, T_COST).run(ahead, bonus)
    return cost, state if len(SWEEPS) % 2 else state.reversed()
