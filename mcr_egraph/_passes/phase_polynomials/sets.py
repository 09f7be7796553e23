"""TODD on one large commuting set: from its own parities, or from short lists of CCZ gates with its signature."""

from typing import NamedTuple

import numpy as np

from mcr_egraph._gf2.matrices import as_words, from_words
from mcr_egraph._passes.interface import LONGEST_CALL, Context, Pass
from mcr_egraph._passes.parities import parity_lemma
from mcr_egraph._passes.phase_polynomials.antichain import commuting_set, comparable
from mcr_egraph._passes.phase_polynomials.beam import beam_search
from mcr_egraph._passes.phase_polynomials.cubic import as_cczs, as_parities
from mcr_egraph._passes.phase_polynomials.flips import fewer_terms
from mcr_egraph._passes.trail import Trail
from mcr_egraph._passes.walk.episodes import merge
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.lemma import Coordinates, Rotor
from mcr_egraph._pbc.rows import Rows, unpack, width

SMALLEST = 30  # rotations; smaller sets are the mixer's
SCAN_SHARE = 32  # a set is cut down until its pairs times its rank squared are within so many budgets
ROW_WORK = 4_000  # of Python, for each rotation of a set
FLIP_RANK = 63  # a factor is one signed word
MOST_TERMS = 400  # CCZ gates; the flips of more take longer than any budget
FLIP_WORK = 1_000  # times the cube of the terms is enough for the flips to stall
SCHEMES = 4  # lists of CCZ gates that TODD starts from


class _Set(NamedTuple):
    positions: list[int]
    rotors: tuple[Rotor, ...]
    rank: int

    @property
    def parities(self) -> Rows:
        return as_words([rotor.axis.x for rotor in self.rotors], self.rank)


def _large_set(context: Context, trail: Trail, budget: int) -> _Set | None:
    """A random commuting set with enough dependencies, or as long a part of one as the budget can scan."""
    positions = commuting_set(trail.rows, comparable(trail.rows), context.draw()).tolist()
    context.work += len(trail) ** 2 * width(trail.rows)
    while len(positions) >= SMALLEST:
        coordinates = Coordinates(64 * width(trail.rows))
        rotors = coordinates.rotors(unpack(trail.rows[positions]))
        context.work += ROW_WORK * len(positions)
        rank = len(coordinates.generators)
        if (len(rotors) * rank) ** 2 // 2 <= SCAN_SHARE * budget:
            distinct = len({rotor.axis.x for rotor in rotors}) == len(rotors)
            return _Set(positions, rotors, rank) if distinct and len(rotors) > rank + 4 else None
        start = context.chance.randint(0, len(positions) // 2)
        positions = positions[start : start + len(positions) // 2]
    return None


def _improve(context: Context, trail: Trail, chosen: _Set, starts: list[Rows], budget: int, name: str) -> None:
    best = beam_search(context, starts, chosen.rank, budget)
    if len(best) < len(chosen.rotors):
        trail.apply(Edit.single(parity_lemma(chosen.rotors, from_words(best), name), chosen.positions))
        merge(context, trail)


def reduce_set(context: Context, trail: Trail, budget: int) -> bool:
    if chosen := _large_set(context, trail, budget):
        _improve(context, trail, chosen, [chosen.parities], budget, "todd")
    return chosen is not None


def regroup(context: Context, trail: Trail, budget: int) -> bool:
    """Rewrite a large commuting set from short lists of CCZ gates. Returns whether that came near a gain."""
    chosen = _large_set(context, trail, budget)
    if chosen is None or chosen.rank > min(FLIP_RANK, len(chosen.rotors) // 2):
        return False
    singles, terms = as_cczs(trail.rows[chosen.positions], chosen.rank, min(2 * len(chosen.rotors), MOST_TERMS))
    context.work += ROW_WORK * (len(terms) + chosen.rank) * 10
    if not terms:
        return False
    length = min(budget // SCHEMES, FLIP_WORK * len(terms) ** 3, LONGEST_CALL)
    schemes = [np.array(terms, np.uint64)]
    while len(schemes) <= SCHEMES and not context.stopped():
        schemes.append(fewer_terms(schemes[-1], length, context.draw()))
        context.work += length
    if len(singles) + 4 * len(schemes[-1]) > len(chosen.rotors):  # TODD seldom gets below four for each CCZ
        return False
    starts = [as_parities(singles, scheme)[:, None] for scheme in schemes if len(scheme) == len(schemes[-1])]
    _improve(context, trail, chosen, starts, budget, "flips")
    return True


def _long_enough(context: Context, trail: Trail) -> bool:
    return len(trail) >= SMALLEST and "todd" in context.settings.passes


BEAM_TODD = Pass("todd", reduce_set, suits=_long_enough, share=0.5)
FLIPS = Pass("flips", regroup, suits=_long_enough, share=0.25)
