"""Uses a spare qubit to part dependent axes.

Commuting π/4 rotations about parities p with Σ p⊗p = 0 keep their product, up to a Clifford, if each is multiplied by
the spare qubit's Z; an odd number of them needs one more rotation, about that Z. This is a move of TODD. It raises
their rank by one, so that the seven rotations of a Toffoli gate, in three stages, become eight in two.
"""

import random
from collections.abc import Callable

import numpy as np

from mcr_egraph._gf2.elimination import kernel, random_member
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._passes.parities import parity_lemma
from mcr_egraph._passes.phase_polynomials.antichain import commuting_set, comparable
from mcr_egraph._passes.settings import T_DEPTH, T_LAYERS
from mcr_egraph._passes.shallow.cost import levels
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.lemma import Coordinates
from mcr_egraph._pbc.rows import Rows, unpack, width

LONGEST = 1024  # rotations; each try looks at all pairs
TRIES, TRIES_A_STAGE = 16, 3  # the second for each stage beyond the T layers


def lifts(rows: Rows, chance: random.Random, stopped: Callable[[], bool]) -> list[Edit]:
    """Edits that save stages. The last two rows are a T gate and its inverse on a qubit that no other acts on."""
    trail, spare = Trail(rows), rows[-1, : 2 * width(rows)]

    def stages(rows: Rows, goal: str = T_DEPTH) -> int:
        """Once those on the spare qubit alone have merged."""
        timed = ~_about(rows, spare)
        alone = np.flatnonzero(~timed)
        timed[alone[: len(alone) % 2]] = True
        return levels(rows, timed, goal)

    least = stages(rows) if len(rows) <= LONGEST else 0
    excess = least and least - stages(rows, T_LAYERS)
    for _ in range(TRIES + TRIES_A_STAGE * excess if excess else 0):
        if stopped():
            break
        if edit := _lift(trail.rows, _about(trail.rows, spare), chance):
            trial = Trail(trail.rows)
            trial.apply(edit)
            if (found := stages(trial.rows)) < least:
                least = found
                trail.apply(edit)
    return trail.edits


def _about(rows: Rows, axis: Rows) -> np.ndarray:
    return np.asarray((rows[:, : len(axis)] == axis).all(axis=1))


def _lift(rows: Rows, alone: np.ndarray, chance: random.Random) -> Edit | None:
    """Of a random part of a random commuting set. A rotation on the spare qubit joins, to name its axis."""
    found = [at for at in commuting_set(rows, comparable(rows), chance.getrandbits(64)).tolist() if not alone[at]]
    parities = [rotor.axis.x for rotor in Coordinates(64 * width(rows)).rotors(unpack(rows[found]))]
    rank = max(parities, default=0).bit_length()
    if not (parts := kernel([sum(parity << rank * k for k in set_bits(parity)) for parity in parities])):
        return None
    positions = [int(np.argmax(alone)), *(found[k] for k in set_bits(random_member(parts, chance)))]
    before = Coordinates(64 * width(rows)).rotors(unpack(rows[positions]))
    after = [1] * (2 - len(before) % 2) + [rotor.axis.x ^ 1 for rotor in before[1:]]
    return Edit.single(parity_lemma(before, after, "todd"), positions)
