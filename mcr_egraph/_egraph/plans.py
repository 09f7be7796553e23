"""Derives from a rule's guards a plan for finding its windows in a circuit.

A plan is an array: the number of cells, whether the rule goes uphill, how many candidates to try, and whether
it slides a commuting set past a blocker. Then, for each cell in the order of the search, six words:

- the cell's place in the rule;
- how to find it: among the nearest blockers after (1) or before (−1) an earlier find, as the product (0) of
  earlier finds, or among the rotations near the first (2);
- that earlier find, or the mask of those factors, or whether it must be free to join the first;
- masks of the earlier finds that it anticommutes with, that it commutes with, and that precede it in the rule.

Signs and angles are left to the e-graph, so rules that differ only in those share a plan.
"""

from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._egraph.library import BASIC
from mcr_egraph._egraph.rule import MAX_CELLS, Expression, Rule, is_axis, variables
from mcr_egraph._pbc.pauli import Span, set_bits

Relations = dict[tuple[int, int], int | None]  # for two cells: 1 if they anticommute, 0 if not, None if open


@lru_cache(maxsize=8)
def plans_for(rules: tuple[Rule, ...]) -> NDArray[np.int64]:
    """One distinct plan a row, the uphill ones last."""
    plans = sorted({_plan(rule) for rule in rules if rule.name not in BASIC}, key=lambda plan: (plan[1], plan))
    table = np.zeros((len(plans), 4 + 6 * MAX_CELLS), np.int64)
    for row, plan in zip(table, plans, strict=True):
        row[: len(plan)] = plan
    return table


def _factors(expression: Expression) -> int:
    mask = 0
    for _, cell in variables(expression):
        mask ^= 1 << cell
    return mask


def _reduced(rule: Rule) -> list[int]:
    """Each axis as a mask of the cells that the guards leave free."""
    axes = [1 << j for j in range(rule.size)]
    for head, left, right in rule.guards:
        if head == "=" and is_axis(left):
            zero = _sum(axes, _factors(left) ^ _factors(right))
            if zero:
                axes = [axis ^ zero if axis >> (zero.bit_length() - 1) & 1 else axis for axis in axes]
    return axes


def _sum(vectors: list[int], mask: int) -> int:
    total = 0
    for index in set_bits(mask):
        total ^= vectors[index]
    return total


def _relations(rule: Rule, axes: list[int]) -> Relations:
    """Commutation is bilinear, so the guards are linear equations in the relations of the free cells."""

    def wedge(a: int, b: int) -> int:
        total = 0
        for i in set_bits(a):
            for j in set_bits(b & ~(1 << i)):
                total ^= 1 << rule.size * max(i, j) + min(i, j)
        return total

    span, values = Span(), 0
    for head, left, right in rule.guards:
        if head.endswith("commutes"):
            equation = wedge(_sum(axes, _factors(left)), _sum(axes, _factors(right)))
            if span.add(equation) is None:
                values |= (head == "anticommutes") << len(span) - 1
    known = len(span)
    relations: Relations = {}
    for i, j in combinations(range(rule.size), 2):
        mask = span.add(wedge(axes[i], axes[j]))
        relations[i, j] = relations[j, i] = None if mask is None or mask >> known else (mask & values).bit_count() % 2
    return relations


def _plan(rule: Rule) -> tuple[int, ...]:
    axes = _reduced(rule)
    relations = _relations(rule, axes)
    later = [0] * rule.size  # the cells that may depend on each
    beyond = [0] * rule.size  # those that may do so through another
    for i, j in reversed(list(combinations(range(rule.size), 2))):
        if relations[i, j] != 0:
            later[i] |= 1 << j | later[j]
            beyond[i] |= later[j]

    def next_move(found: list[int]) -> tuple[int, int, int]:
        missing = [cell for cell in range(rule.size) if cell not in found]
        for cell in missing:
            span = Span()
            free = [step for step, other in enumerate(found) if span.add(axes[other]) is None]
            if (mask := span.add(axes[cell])) is not None:
                return cell, 0, sum(1 << free[index] for index in set_bits(mask))
        for step, anchor in enumerate(found):
            for cell in missing:
                if relations[anchor, cell] == 1 and not beyond[min(anchor, cell)] >> max(anchor, cell) & 1:
                    return cell, 1 if cell > anchor else -1, step
        return missing[0], 2, not beyond[0] >> missing[0] & 1

    found, moves = [0], [0] * 6
    while len(found) < rule.size:
        cell, how, argument = next_move(found)
        tests = [(relations[other, cell] == 1, relations[other, cell] == 0, other < cell) for other in found]
        moves += (cell, how, argument, *(sum(test[k] << step for step, test in enumerate(tests)) for k in range(3)))
        found.append(cell)
    guesses = sum(how != 0 for how in moves[1::6])
    sides = [0] + [relations[0, cell] for cell in range(1, rule.size)]
    slides = sides[:2] == [0, 0] and 1 in sides and all(side == 1 for side in sides[sides.index(1) :])
    return rule.size, rule.uphill, 4 if rule.size <= 4 else min(rule.size * 6**guesses, 4000), slides, *moves
