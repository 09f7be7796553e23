"""The pass of two-qubit blocks, which undoes what transpilers for noisy hardware do.

Pairs become bonds with one-qubit gates around them, and then each leg becomes its fewest rotations. Pairs that changed
form *groups* with the legs that join them, and each group is taken only if it gains.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mcr_egraph._checker.numerical import Block
from mcr_egraph._numerical import planes
from mcr_egraph._numerical.choices import T_COST, Choice, choose, counts
from mcr_egraph._numerical.gauges import best_pole
from mcr_egraph._numerical.network import END, Network, network_of
from mcr_egraph._numerical.planes import Matrix
from mcr_egraph._pbc.gates import FENCE, Gate, gate_array
from mcr_egraph._pbc.program import Program

LEAST_NOISE = 1e-10  # radians within which an angle is exact; a small bond magnifies the rounding of its gates


class Found(NamedTuple):
    """Two numerical stages.

    Attributes:
        pairs: The blocks of the pairs.
        legs: Those of the legs, by the positions after the first stage.
        error: About how many radians they round.
        forgone: The rotations that would also have gone, if more rounding were allowed.
    """

    pairs: list[Block]
    legs: list[Block]
    error: float
    forgone: int


def two_qubit_blocks(part: Program, noise: float, budget: float, weight: float) -> Found:
    """Of a circuit or one body, whose angles may be off by `noise`. An other rotation is worth `weight` T gates."""
    noise = max(LEAST_NOISE, 8 * noise)
    network = network_of(part, noise)
    if not network.legs:
        return Found([], [], 0.0, 0)
    plan = _Plan(network, choose(network, noise), noise)
    pairs, legs, spent, forgone = [], [], 0.0, 0
    for error, own_pairs, own_legs in sorted(plan.groups()):
        old = [*(network.pairs[pair] for pair in own_pairs), *(network.legs[leg].members for leg in own_legs)]
        new = [*(plan.bond(pair) for pair in own_pairs), *(plan.legs[leg] for leg in own_legs)]
        others, t_gates = np.sum([counts(network.local(each)) for each in old], 0) - np.sum(list(map(counts, new)), 0)
        if others <= 0 or weight * others + t_gates < 0:
            continue
        if spent + error <= budget:
            spent += error
            pairs += own_pairs
            legs += own_legs
        else:
            forgone += int(others)
    return Found(*plan.blocks(pairs, legs), spent, forgone)


class _Plan:
    """The new gates of all that may change.

    Pair by pair, the legs that enter are made exact, and the gates after the bond are fitted to that anew. So what
    passes through the bond is not rounded twice.
    """

    def __init__(self, network: Network, choice: Choice, noise: float) -> None:
        self.network, self.choice, self.noise = network, choice, noise
        self.legs: dict[int, list[Gate]] = {}
        self.before: dict[int, Matrix] = {}  # by port
        self.after: dict[int, Matrix] = {}
        self.errors: dict[int, float] = defaultdict(float)  # by leg, with that of the pair which it enters
        for pair in np.flatnonzero(choice.kept == 0).tolist():
            self._fit(pair)
        for number, leg in enumerate(network.legs):
            if number not in self.legs and (leg.source in self.after or len(leg.members) > 2):
                matrix = self._up_to_target(number)
                if leg.source in self.after or counts(network.local(leg.members))[0] > 1:
                    self.errors[number] += float(np.abs(self._exact(number, matrix) - matrix).max())

    def bond(self, pair: int) -> list[Gate]:
        return planes.bond_gates(*self.choice.bonds[pair].angles)

    def _up_to_target(self, leg: int) -> Matrix:
        after = self.after.get(self.network.legs[leg].source)
        return self.choice.legs[leg] if after is None else self.choice.legs[leg].dot(after)

    def _exact(self, leg: int, matrix: Matrix) -> Matrix:
        pole = best_pole(np.ascontiguousarray(matrix), self.noise, T_COST)
        self.legs[leg] = planes.turn_gates(*planes.euler(matrix, *pole, self.noise), 0)
        return planes.product(self.legs[leg], 1)

    def _fit(self, pair: int) -> None:
        ports, bond = (2 * pair, 2 * pair + 1), self.choice.bonds[pair]
        for port in ports:
            leg = self.network.entering[port]
            matrix = self._up_to_target(leg)
            self.before[port] = _straight(self._exact(leg, self.choice.before[pair, port % 2] @ matrix) @ matrix.T)
        before = planes.both(self.before[ports[0]], self.before[ports[1]])
        rest = bond.unitary.dot(planes.bond(theta.radians for theta in bond.angles).dot(before).T)
        rest *= np.sign(np.linalg.det(rest[:3, :3]))
        self.after[ports[0]], self.after[ports[1]] = _straight(rest[:3, :3]), _straight(rest[3:, 3:])
        self.errors[leg] += 2 * float(np.linalg.norm(rest[:3, 3:]))

    def groups(self) -> list[tuple[float, list[int], list[int]]]:
        """The error, the pairs and the legs of each."""
        network, groups, seen = self.network, [], set()
        for first in self.legs:
            pairs, legs = set[int](), [first] * (first not in seen)
            seen.add(first)
            for leg in legs:
                for port in network.legs[leg].source, network.legs[leg].target:
                    if port != END and port in self.after:
                        pairs.add(port // 2)
                        near = {side[each] for side in (network.entering, network.leaving) for each in (port, port ^ 1)}
                        legs += sorted(near - seen)
                        seen |= near
            groups += [(sum(self.errors[leg] for leg in legs), sorted(pairs), legs)] * bool(legs)
        return groups

    def blocks(self, pairs: list[int], legs: list[int]) -> tuple[list[Block], list[Block]]:
        network = self.network
        sizes = np.array([row[0] != FENCE for row in network.rows], np.int64)
        old, first, places = np.cumsum(sizes) - sizes, [], {}
        for pair in pairs:
            members, gates = network.pairs[pair], list[Gate]()
            for ends, matrices in enumerate((self.before, self.after)):
                gates += self.bond(pair) if ends else []
                for port in 2 * pair, 2 * pair + 1:
                    own = planes.turn_gates(*planes.euler(matrices[port], 2, 2, 0), port % 2)
                    places[ends, port] = members[-1], np.arange(len(gates), len(gates) + len(own))
                    gates += own
            first.append(Block(old[members].tolist(), gate_array(gates)))
            sizes[members], sizes[members[-1]] = 0, len(gates)
        new, second = np.cumsum(sizes) - sizes, []
        for number in legs:
            leg = network.legs[number]
            ends_of = (places.get(key, (0, old[:0])) for key in ((1, leg.source), (0, leg.target)))
            head, tail = ((new[last] + offsets).tolist() for last, offsets in ends_of)
            if positions := [*head, *new[leg.members].tolist(), *tail]:
                second.append(Block(positions, gate_array(self.legs[number])))
        return first, second


def _straight(matrix: Matrix) -> Matrix:
    """The orthogonal matrix that a nearly orthogonal one stands for."""
    return 1.5 * matrix - 0.5 * matrix @ matrix.T @ matrix
