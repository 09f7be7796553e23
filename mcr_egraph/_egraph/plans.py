"""Derives from a rule's guards a plan for finding its windows in a circuit.

A plan is a row of words: a `Head`, then a `Move` for each rotor in the order of the search. ``windows.pxd`` of the
walk declares the same fields for the kernel.

Signs and angles are left to the e-graph, so rules that differ only in those share a plan.
"""

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._egraph.library import BASIC
from mcr_egraph._egraph.rewrites import rewrites_of
from mcr_egraph._egraph.rule import MAX_ROTORS, Rule
from mcr_egraph._egraph.structure import Structure, structure_of
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._gf2.matrices import set_bits

MAX_PLANS = 48  # of one rewrite; the walk meets its other forms in sweeps
PRODUCT, AFTER, BEFORE, NEAR = 0, 1, -1, 2  # how a rotor is found


class Head(NamedTuple):
    rotors: int
    uphill: int
    tries: int  # how many candidates to try
    slides: int  # whether the rule slides a commuting set past other rotations


class Move(NamedTuple):
    """How to find one rotor. Masks and numbers are of the earlier finds."""

    rotor: int = 0  # its place in the rule
    how: int = PRODUCT  # of finds; among the nearest to anticommute AFTER or BEFORE a find; or NEAR the first
    argument: int = 0  # the mask of those factors; that find; or whether it must be free to join the first
    anticommuting: int = 0
    commuting: int = 0
    earlier: int = 0  # those that precede it in the rule


@lru_cache(maxsize=8)
def plans_for(rules: tuple[Rule, ...]) -> NDArray[np.int64]:
    """One distinct plan a row, the uphill ones last."""
    found = {_plan(rule, structure) for rule in _rewrites(rules) for structure in _structures(rule)}
    plans = sorted(found, key=lambda plan: (plan[0].uphill, plan))
    table = np.zeros((len(plans), len(Head._fields) + len(Move._fields) * MAX_ROTORS), np.int64)
    for row, (head, moves) in zip(table, plans, strict=True):
        words = [*head, *(word for move in moves for word in move)]
        row[: len(words)] = words
    return table


def _rewrites(rules: tuple[Rule, ...]) -> list[Rule]:
    declared = (rule for rule in rules if rule.name not in BASIC and not rule.witnesses)
    return [rewrite for rule in declared for rewrite in rewrites_of(rule).rules]


def _structures(rule: Rule) -> list[Structure]:
    """The rule's own, then those of its forms with the fewest quarter turns split off."""
    found = [structure_of(rule)]
    if rule.as_written or None in found[0].relations.values():
        return found
    for structure in found:
        for rotor in range(rule.size):
            turned = structure.turned(rotor)
            found += [turned] * (len(found) < MAX_PLANS and turned not in found)
    return found


def _plan(rule: Rule, structure: Structure) -> tuple[Head, tuple[Move, ...]]:
    axes, relations = structure
    later = [0] * rule.size  # the rotors that may depend on each
    beyond = [0] * rule.size  # those that may do so through another
    for i, j in reversed(list(combinations(range(rule.size), 2))):
        if relations[i, j] != 0:
            later[i] |= 1 << j | later[j]
            beyond[i] |= later[j]

    def next_move(found: list[int]) -> tuple[int, int, int]:
        missing = [rotor for rotor in range(rule.size) if rotor not in found]
        for rotor in missing:
            span = Span()
            free = [step for step, other in enumerate(found) if span.add(axes[other]) is None]
            if (mask := span.add(axes[rotor])) is not None:
                return rotor, PRODUCT, sum(1 << free[index] for index in set_bits(mask))
        for step, anchor in enumerate(found):
            for rotor in missing:
                if relations[anchor, rotor] == 1 and not beyond[min(anchor, rotor)] >> max(anchor, rotor) & 1:
                    return rotor, AFTER if rotor > anchor else BEFORE, step
        return missing[0], NEAR, not beyond[0] >> missing[0] & 1

    found, moves = [0], [Move()]
    while len(found) < rule.size:
        rotor, how, argument = next_move(found)
        tests = [(relations[other, rotor] == 1, relations[other, rotor] == 0, other < rotor) for other in found]
        masks = (sum(holds << step for step, holds in enumerate(test)) for test in zip(*tests, strict=True))
        moves.append(Move(rotor, how, argument, *masks))
        found.append(rotor)
    guesses = sum(move.how != PRODUCT for move in moves)
    sides = [0] + [relations[0, rotor] for rotor in range(1, rule.size)]
    slides = sides[:2] == [0, 0] and 1 in sides and all(side == 1 for side in sides[sides.index(1) :])
    tries = 4 if rule.size <= 4 else min(rule.size * 6**guesses, 4000)
    return Head(rule.size, rule.uphill, tries, slides), tuple(moves)
