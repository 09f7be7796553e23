"""Finds the large commuting sets of a stretch, in which a product may lie."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from mcr_egraph._gf2.elimination import expressed, kernel, units
from mcr_egraph._gf2.matrices import combinations, set_bits, transposed
from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.products.sweeps import next_conflicts, unrelated
from mcr_egraph._passes.products.tuning import (
    CUBE_SHARE,
    DENSITY,
    GROWTH_CHOICES,
    GROWTH_ROUNDS,
    MARGIN,
    ROTATION_WORK,
    SEED_SHARE,
    SET_WORK,
    SMALLEST,
)
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Rows, is_t_row, vectors, width


def dense_sets(context: Context, rows: Rows) -> Iterator[list[Gates]]:
    """Positions of π/4 rotations that can form one T layer, depend on each other, and are many for their rank.

    They come in a list for each place where many rotations commute, which may be empty.
    """
    taken = np.zeros(len(rows), bool)
    for peak in _peaks(rows, int(SEED_SHARE * SMALLEST)):
        context.work += SET_WORK + ROTATION_WORK * len(peak)
        sets = []
        for core, rank in _components(rows, peak):
            if len(core) >= SEED_SHARE * max(SMALLEST, DENSITY * rank) and not taken[core].all():
                members, rank = _grown(context, rows, core, rank)
                taken[members] = True
                if len(members) >= max(SMALLEST, DENSITY * rank, rank**2 // CUBE_SHARE):
                    sets.append(members)
        yield sets


def _peaks(rows: Rows, least: int) -> list[Gates]:
    """Disjoint sets of π/4 rotations that all commute with everything up to one moment, the largest first."""
    ends = next_conflicts(rows)
    pending = [np.flatnonzero(is_t_row(rows))]
    peaks = []
    while pending:
        starts = pending.pop()
        if len(starts) >= least:
            stops = ends[starts]
            alive = np.arange(1, len(starts) + 1) - np.searchsorted(np.sort(stops), starts, "right")
            best = np.flatnonzero(alive == alive.max())
            moment = starts[best[len(best) // 2]]
            if alive[best[0]] >= least:
                peaks.append(starts[(starts <= moment) & (stops > moment)])
                pending += starts[stops <= moment], starts[starts > moment]
    return sorted(peaks, key=len, reverse=True)


def _components(rows: Rows, positions: Gates) -> list[tuple[Gates, int]]:
    """The parts whose axes are independent of all the others' axes, each with its rank."""
    generators, masks = expressed(vectors(rows[positions]))
    owners, tops = units(len(generators)), [mask.bit_length() - 1 for mask in masks]
    for mask, top in zip(masks, tops, strict=True):
        if mask and mask & ~owners[top]:
            for generator in set_bits(mask):
                mask |= owners[generator]
            for generator in set_bits(mask):
                owners[generator] = mask
    parts = defaultdict(list)
    for position, top in zip(positions.tolist(), tops, strict=True):
        parts[owners[top] if top >= 0 else 0].append(position)
    return [(np.array(part), owner.bit_count()) for owner, part in parts.items() if owner]


def _largest(rows: Rows, positions: Gates) -> tuple[Gates, int]:
    return max(_components(rows, positions), key=lambda part: len(part[0]))


def _commonest_coset(rows: Rows, core: Gates, others: Gates) -> Gates:
    """The most of the others that one more independent axis would bring into the span of the core."""
    bits, basis = 128 * width(rows), vectors(rows[core[expressed(vectors(rows[core]))[0]]])
    cosets = combinations(transposed(kernel(transposed(basis, bits)), bits), vectors(rows[others]))
    commonest = Counter(cosets).most_common(1)[0][0]
    return others[[coset in (0, commonest) for coset in cosets]]


def _grown(context: Context, rows: Rows, core: Gates, rank: int) -> tuple[Gates, int]:
    """Add the members that a gate after the product hid, because the circuit lists it before the product's end.

    If such a gate got into the set itself, it gives way to the more numerous rotations that it hid.
    """
    reach = int(core[-1] - core[0]) + MARGIN
    start = max(0, int(core[0]) - reach)
    near, core = rows[start : core[-1] + reach], core - start
    for _ in range(GROWTH_ROUNDS):
        others = unrelated(near, core), np.setdiff1d(np.arange(len(near)), core)
        context.work += SET_WORK + ROTATION_WORK * len(near) // 10
        for peak in (own[peak] for own in others for peak in _peaks(near[own], 1)[:GROWTH_CHOICES]):
            context.work += 2 * SET_WORK + ROTATION_WORK * (len(core) + len(peak))
            larger, larger_rank = _largest(near, np.union1d(core, peak))
            new = np.setdiff1d(larger, core)
            if len(new) and not np.isin(new, others[0]).all():
                new = _commonest_coset(near, core, new)
                kept = np.intersect1d(core, unrelated(near, new))
                larger, larger_rank = _largest(near, np.union1d(kept, new))
            if len(larger) > len(core):
                core, rank = larger, larger_rank
                break
        else:
            break
    return core + start, rank
