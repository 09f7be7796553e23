"""Plans for a rule with witnesses: a match is taken if it lowers the cost, with the merges that it allows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from typing import NamedTuple

from mcr_egraph._checker.moves import Move, Order, Rewrite, make_moves
from mcr_egraph._checker.sweep import is_blocker
from mcr_egraph._egraph.matching import Index
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._egraph.witnesses import UNUSED, Placement, placements
from mcr_egraph._passes.majority.schedule import FENCE, FREE, dependencies
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.blockers import FENCE_UNIT
from mcr_egraph._pbc.lemma import Rotor, qubits_of
from mcr_egraph._pbc.rows import Rotation, Rows, unpack

SLICE = 192  # cells that are searched at once; each slice shares half of them with the next
WORK, LEAST_WORK = 400_000_000, 10_000_000  # of matching in vain: in all slices of a circuit, and in one
TRIES, LEAST_TRIES = 100, 8  # the same for the matches that turn out not to gain
T_AGE = 1_000  # so that a rule for any angle tries the T gates last


class _Rewritten(NamedTuple):
    moves: list[Move]
    cells: list[Rotation]
    ages: list[int]


@dataclass
class Planner:
    """For the runs of one circuit.

    Attributes:
        cost: Of an other rotation, in T gates. Without one, no T gate is traded for such a rotation.
        hops, merges: Whether the run has the rules that commute rotations, and those that merge them.
        rotations: Of the whole circuit, among which the work is shared.
    """

    rule: Rule
    cost: float | None
    hops: bool
    merges: bool
    rotations: int
    stop: Callable[[], bool]

    def moves(self, rows: Rows) -> list[Move]:
        cells, start, moves = unpack(rows), 0, list[Move]()
        ages = [_age(cell, 0) for cell in cells]
        while not self.stop():
            own = slice(start, start + SLICE)
            if found := self._first_gain(cells[own], ages[own]):
                steps, cells[own], ages[own] = found
                moves += [step._replace(start=start + step.start) for step in steps]
            elif own.stop < len(cells):
                start += SLICE // 2
            else:
                break
        return moves

    def _gains(self, ts: int, others: int) -> bool:
        """Whether it pays to have so many T gates fewer, and so many other rotations."""
        return ts + others * self.cost > 0 if self.cost else others >= 0 and ts + others > 0

    def _first_gain(self, cells: list[Rotation], ages: list[int]) -> _Rewritten | None:
        """A witness that is the axis of a neighbour may merge with it, so those are tried next."""
        axes = dict.fromkeys(axis for (axis, _), age in zip(cells, ages, strict=True) if age != UNUSED)
        slices = 2 * self.rotations // SLICE + 1
        for hints in [[], [*axes, *(-axis for axis in axes)]][: 1 + self.merges]:
            index = Index(cells, self.hops, 0)
            index.limit = index.work + max(LEAST_WORK, WORK // slices)
            for placement in islice(placements(self.rule, index, ages, hints), max(LEAST_TRIES, TRIES // slices)):
                if found := self._if_it_gains(cells, ages, placement):
                    return found
        return None

    def _if_it_gains(self, cells: list[Rotation], ages: list[int], placement: Placement) -> _Rewritten | None:
        members, lemma, witnesses = placement
        if (order := _gathered(cells, members)) is None:
            return None
        low, high = min(members), max(members) + 1
        first = low + order.index(members[0])
        places = range(first, first + len(lemma.after))
        moves: list[Move] = [Order(low, [at - low for at in order])] if order != sorted(order) else []
        moves.append(Rewrite(first, lemma, witnesses))
        new = [*cells[:low], *(cells[at] for at in order), *cells[high:]]
        make_moves(new, moves[-1:], qubits_of(map(Rotor, [*(axis for axis, _ in cells), *witnesses])))
        own, age = [*ages[:low], *(ages[at] for at in order), *ages[high:]], max(ages[at] for at in members) + 1
        own[first : first + len(members)] = [_age(new[at], age) for at in places]
        gone, come = [cells[at].angle for at in members], [new[at].angle for at in places]
        for at in places if self.merges else ():
            if (other := _partner(new, own, at)) is not None:
                own[at] = own[other] = UNUSED  # the next stage merges them
                gone += new[at].angle, new[other].angle
                come.append(new[at].angle.plus(new[other].angle, 1 if new[at].axis == new[other].axis else -1))
        fewer = (before - after for before, after in zip(_counts(gone), _counts(come), strict=True))
        return _Rewritten(moves, new, own) if self._gains(*fewer) else None


def _counts(angles: Sequence[Angle]) -> tuple[int, int]:
    """The T gates among them, and the other rotations."""
    eighths = [angle.eighths for angle in angles]
    return sum(each % 2 for each in eighths if each is not None), eighths.count(None)


def _age(cell: Rotation, age: int) -> int:
    ts, others = (0, 0) if is_blocker(cell) else _counts([cell.angle])
    return age if others else max(age, T_AGE) if ts else UNUSED


def _partner(cells: list[Rotation], ages: list[int], own: int) -> int | None:
    axis = cells[own].axis
    for way in (range(own - 1, -1, -1), range(own + 1, len(cells))) if ages[own] != UNUSED else ():
        for at in way:
            if cells[at].axis.anticommutes(axis):
                break
            if cells[at].axis.unsigned == axis.unsigned and ages[at] != UNUSED:
                return at
    return None


def _gathered(cells: list[Rotation], members: Sequence[int]) -> list[int] | None:
    """An order of the cells from the first member to the last that has those together, and keeps the fences."""

    def item(at: int) -> int:
        return cells[at].angle.turns // FENCE_UNIT if is_blocker(cells[at]) else -1 - at

    items = [list(own) for _, own in groupby(range(min(members), max(members) + 1), item)]
    kinds = [FENCE if is_blocker(cells[own[0]]) else FREE for own in items]
    masks = dependencies([[cells[at].axis for at in own] for own in items], kinds)
    ahead, behind, passed, waiting = list[int](), list[int](), 0, 0
    for number, (own, mask) in enumerate(zip(items, masks, strict=True)):
        if own[0] in members:
            if mask & waiting:
                return None
            passed |= 1 << number
        elif mask & (passed | waiting):
            waiting |= 1 << number
            behind += own
        else:
            ahead += own
    return [*ahead, *members, *behind]
