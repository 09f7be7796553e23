"""TODD on small commuting sets, in turns with the rules."""

from itertools import count

from mcr_egraph._egraph.subsets import Subsets
from mcr_egraph._passes.interface import LONGEST_CALL, Context, Pass
from mcr_egraph._passes.phase_polynomials.mixer import Mixer
from mcr_egraph._passes.shallow.gauge import Gauge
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
    chance = context.chance
    size = chance.choice(SIZES)
    start = context.somewhere(trail, size)
    patience = min(min(size, len(trail) - start) * chance.choice(PATIENCES), budget)
    share = chance.choice(SHARES) if "walk" in context.settings.passes else 0
    mixed_episode(context, trail, start, size, patience, chance.choice(HEATS_AND_CLIMBS), share)
    return True


def mixed_episode(
    context: Context,
    trail: Trail,
    start: int,
    size: int,
    patience: int,
    uphill: tuple[float, int],
    share: int,
    gauge: Gauge | None = None,
    subsets: Subsets | None = None,
) -> None:
    """One run of :meth:`Mixer.anneal` on a slice, with `uphill` as its heat and climb."""
    walk, rows = context.state(Walk), trail.rows[start : start + size]
    steps, moves = context.state(_mixer).anneal(rows, patience, LONGEST_CALL, *uphill, share, gauge, subsets)
    steps[[place for place, _ in moves]] = range(len(walk.rulebook.lemmas), len(walk.rulebook.lemmas) + len(moves))
    context.work += LEMMA_WORK * len(moves)
    name = subsets.nest.rule.name if subsets else "todd"
    walk.apply(trail, steps, start, [_unpacked(packed, name) for _, packed in moves])


def _unpacked(packed: Gates, name: str) -> Lemma:
    before, _, *words = packed.tolist()
    generators = count()
    rotors = [
        Rotor(Pauli(1 << next(generators)) if phase < 0 else Pauli(mask, 0, phase), amount)
        for mask, phase, amount in zip(words[::3], words[1::3], words[2::3], strict=True)
    ]
    return Lemma(tuple(rotors[:before]), tuple(rotors[before:]), (name,))


MIXED_TODD = Pass("todd", mix, share=6)
