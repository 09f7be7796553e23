"""The pass: rebuilds every product of polynomials in a stretch."""

import numpy as np

from mcr_egraph._gf2.elimination import expressed, inverse
from mcr_egraph._gf2.matrices import combinations, transposed
from mcr_egraph._passes.interface import Context, Pass
from mcr_egraph._passes.parities import parity_lemma
from mcr_egraph._passes.products.bases import sparse_basis
from mcr_egraph._passes.products.rebuilding import fewer_parities
from mcr_egraph._passes.products.sets import dense_sets
from mcr_egraph._passes.products.tuning import PATIENCE, PATIENCE_EACH, ROTATION_WORK, SMALLEST
from mcr_egraph._passes.trail import Trail
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Coordinates
from mcr_egraph._pbc.rows import Rows, unpack, vectors, width

NAME = "products"


def rebuild_products(context: Context, trail: Trail, budget: int) -> None:
    """In rounds, since products whose ranges overlap must wait for each other. Only fruitless work is limited."""
    patience = PATIENCE + PATIENCE_EACH * len(trail)
    tried: set[tuple[int, ...]] = set()
    waiting = len(trail) >= SMALLEST
    while waiting:
        edits: list[tuple[int, Edit]] = []
        busy, waiting, wasted, start = np.zeros(len(trail), bool), False, 0, context.work
        for sets in dense_sets(context, trail.rows):
            count = len(edits)
            for positions in sets:
                own = busy[positions[0] : positions[-1] + 1]
                if own.any():
                    waiting = True
                elif not context.stopped() and (edit := _rewrite(context, trail.rows, positions, tried)):
                    edits.append((positions[0], edit))
                    own[:] = True
            wasted, start = wasted + (context.work - start) * (len(edits) == count), context.work
            if wasted > patience or context.stopped():
                break
        for _, edit in sorted(edits, key=lambda item: -item[0]):  # an edit leaves all before it as it is
            trail.apply(edit)


def _rewrite(context: Context, rows: Rows, positions: Gates, tried: set[tuple[int, ...]]) -> Edit | None:
    axes = vectors(rows[positions])
    indices, masks = expressed(axes)
    shape, rank, count = tuple(masks), len(indices), len(positions)  # the same under any Clifford
    if shape in tried:
        return None
    context.work += ROTATION_WORK * count + rank**3
    order = list(dict.fromkeys([*indices, *range(count)]))
    positions, columns = positions[order], transposed((axes[index] for index in order), 128 * width(rows))
    parities = transposed(sparse_basis(context, columns, count, rank), count)
    new = fewer_parities(context, parities, rank)
    if new is None:
        tried.add(shape)
        return None
    # The first independent members are the lemma's generators. Light ones keep its masks light, and its proof short.
    order = sorted(range(count), key=lambda index: (parities[index].bit_count(), parities[index]))
    before = Coordinates(64 * width(rows)).rotors(unpack(rows[positions[order]]))
    generators = {rotor.axis.x: parities[index] for index, rotor in zip(order, before, strict=True)}
    to_masks = inverse([generators[1 << index] for index in range(rank)])
    return Edit.single(parity_lemma(before, combinations(to_masks or [], new), NAME), positions[order].tolist())


PRODUCTS = Pass(NAME, opening=rebuild_products)
