"""High effort: annealing, TODD, transport and flips take turns, and each changes what the others can find."""

from mcr_egraph._search.moves import Searcher
from mcr_egraph._search.nullity import independent
from mcr_egraph._search.trail import Trail


def exploration_share(rotations: int) -> int:
    """The work for each rotation in one generation: less in large circuits, down to a floor that keeps it linear."""
    return max(300_000, min(5_000_000, 16_000_000_000 // max(rotations, 1)))


def open_up(searcher: Searcher, trail: Trail, budget: int) -> None:
    """Explore, after the long jumps that only the order of the input shows."""
    while searcher.work < budget // 2 and searcher.transport(trail, 4096, 0):
        pass
    explore(searcher, trail, budget)


def explore(searcher: Searcher, trail: Trail, budget: int) -> None:
    """Share the work among the kinds of episode. A kind that gains gets more."""
    kinds = [_anneal] if searcher.can_move(trail) else []
    kinds += [_alternate] * 2 if searcher.passes & {"todd", "transport"} else []
    kinds += [_regroup] if {"todd", "flips"} <= searcher.passes else []
    spent = [0] * len(kinds)
    while kinds and searcher.work < budget and not searcher.stopped() and not independent(trail.rows):
        turn, work, length = spent.index(min(spent)), searcher.work, len(trail)
        if not kinds[turn](searcher, trail, budget // 8):
            spent[turn] += budget // 16
        spent[turn] += (searcher.work - work + 100_000) // (1 if len(trail) == length else 4)
        searcher.charge(100_000)


def _anneal(searcher: Searcher, trail: Trail, budget: int) -> bool:
    chance = searcher.chance
    size = chance.choice((64, 128, 256))
    patience = min(size, len(trail)) * chance.choice((30_000, 100_000, 300_000))
    heat, climb = chance.choice((0.003, 0.01, 0.03, 0.1)), chance.choice((0, 2, 4, 8))
    searcher.walk(trail, searcher.somewhere(trail, size), size, patience, heat, climb)
    return True


def _alternate(searcher: Searcher, trail: Trail, budget: int) -> bool:
    """Drift by MCR moves, which changes the commuting sets, and run TODD on those, until something gains."""
    chance, limit = searcher.chance, searcher.work + budget
    size = chance.choice((64, 128, 256, len(trail)))
    start = searcher.somewhere(trail, size)
    trial = Trail(trail.rows[start : start + size])
    length, heat, wander = len(trial), chance.choice((0, 0.01, 0.05)), chance.choice((0, 2, 8, 30))
    for _ in range(chance.choice((4, 16, 64))):
        searcher.todd(trial, 4, wander, budget)
        if chance.random() < 0.1:
            searcher.transport(trial, 64, 0.1)
        if len(trial) < length or searcher.work > limit or searcher.stopped():
            break
        searcher.walk(trial, 0, length, 2_000 * length, heat, climb=0, drift=True)
    if len(trial) < length:
        trail.extend(trial.edits, start)
    return True


def _regroup(searcher: Searcher, trail: Trail, budget: int) -> bool:
    trial = Trail(trail.rows)
    promising = searcher.flips(trial, budget)
    if len(trial) < len(trail):
        trail.extend(trial.edits)
    return promising
