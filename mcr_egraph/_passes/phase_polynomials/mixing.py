"""TODD on small commuting sets, in turns with the rules."""

from itertools import count

from mcr_egraph._passes.interface import LONGEST_CALL, Context, Pass
from mcr_egraph._passes.phase_polynomials.mixer import Mixer
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import Walk
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli

LEMMA_WORK = 60_000  # of Python, to state a move and later to prove it

# An episode draws one of each, since no one choice suits all circuits.
SIZES = (76, 76, 128, 200, 280)  # wide circuits need long slices; 76 and its room fill two words of a mask
PATIENCES = (15_000, 60_000, 400_000)  # work for each rotation
HEATS_AND_CLIMBS = ((0.02, 2), (0.1, 4), (0.1, 4), (0.15, 0), (0.25, 4))
SHARES = (60, 85, 95)  # hundredths of the work that go to the rules


def _mixer(context: Context) -> Mixer:
    return Mixer(context.state(Walk).walker, context.draw())


def mix(context: Context, trail: Trail, budget: int) -> bool:
    chance, walk = context.chance, context.state(Walk)
    size = chance.choice(SIZES)
    start = context.somewhere(trail, size)
    rows = trail.rows[start : start + size]
    patience = min(len(rows) * chance.choice(PATIENCES), budget)
    share = chance.choice(SHARES) if "walk" in context.settings.passes else 0
    heat, climb = chance.choice(HEATS_AND_CLIMBS)
    steps, moves = context.state(_mixer).anneal(rows, patience, LONGEST_CALL, heat, climb, share)
    steps[[place for place, _ in moves]] = range(len(walk.rulebook.lemmas), len(walk.rulebook.lemmas) + len(moves))
    context.work += LEMMA_WORK * len(moves)
    walk.apply(trail, steps, start, [_unpacked(packed) for _, packed in moves])
    return True


def _unpacked(packed: Gates) -> Lemma:
    before, _, *words = packed.tolist()
    generators = count()
    rotors = [
        Rotor(Pauli(1 << next(generators)) if phase < 0 else Pauli(mask, 0, phase), amount)
        for mask, phase, amount in zip(words[::3], words[1::3], words[2::3], strict=True)
    ]
    return Lemma(tuple(rotors[:before]), tuple(rotors[before:]), ("todd",))


MIXED_TODD = Pass("todd", mix, share=6)
