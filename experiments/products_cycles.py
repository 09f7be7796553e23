"""Places the solutions of a product's pieces so that more pairs of points cancel than in a tree.

Draw a graph on the pieces, with an edge for each point that two of them share. The points at one piece must differ by
members of its space, which is a linear system. Each cycle that this allows saves two T gates, if a symmetry of each
piece takes some points of its solution to those that the graph asks for.
"""

import random
from collections.abc import Sequence
from functools import cache, reduce
from itertools import combinations as pairs
from itertools import permutations

from products_symmetry import linear_map

from mcr_egraph._gf2.elimination import Map, independent, kernel
from mcr_egraph._gf2.matrices import combination, combinations
from mcr_egraph._passes.products.joining import toggle
from mcr_egraph._passes.products.polynomials import degree, times
from mcr_egraph._passes.products.splitting import Product

GRAPHS, PLACINGS = 40, 600  # tries
Edges = list[tuple[int, int]]
Layout = tuple[list[int], list[list[int]]]  # each piece's shift, and its shared points in its own coordinates


def with_cycles(pieces: Sequence[Product], solutions: Sequence[list[int]], chance: random.Random) -> list[int] | None:
    spaces = [piece.a + piece.b + piece.c for piece in pieces]
    if len(pieces) < 3 or any(len(independent(space)) < len(space) for space in spaces):
        return None
    most = chance.choice((3, 4, 4, 5))  # shared points of a piece; a symmetry places three at will, and more by luck
    edges = max((_graph(spaces, most, chance) for _ in range(GRAPHS)), key=len)
    layout, points = _layout(spaces, edges, chance), dict[int, None]()
    if layout is None:
        return None
    for piece, space, solution, shift, wanted in zip(pieces, spaces, solutions, *layout, strict=True):
        placed = _placed(piece.modulus, [0, *solution], wanted, chance)
        if placed is None:
            return None
        toggle(points, (point ^ shift for point in combinations(space, placed)))
    origin, *others = points
    return [point ^ origin for point in others]


def _graph(spaces: list[list[int]], most: int, chance: random.Random) -> Edges:
    """Every edge that can be added, in a random order that favours those between a large piece and a small one."""
    edges: Edges = []
    sizes = [len(space) for space in spaces]
    offers = sorted(pairs(range(len(spaces)), 2), key=lambda e: chance.gauss(-abs(sizes[e[0]] - sizes[e[1]]), 3))
    for edge in offers:
        if all(sum(end in other for other in edges) < most for end in edge) and _layout(spaces, [*edges, edge], chance):
            edges.append(edge)
    return edges


def _layout(spaces: list[list[int]], edges: Edges, chance: random.Random) -> Layout | None:
    """A random solution in which the points at each piece differ. Each edge is an equation between two points."""
    rank = max(map(max, spaces)).bit_length()
    ends = [[index for index, edge in enumerate(edges) if piece in edge] for piece in range(len(spaces))]
    columns = [sum(1 << bit + rank * index for index in own) for own in ends for bit in range(rank)]
    columns += [
        form << rank * index for space, own in zip(spaces, ends, strict=True) for index in own for form in space
    ]
    basis = kernel(columns)
    for _ in range(4):
        values = combination(basis, chance.getrandbits(len(basis)))
        fields = []
        for size in [rank] * len(spaces) + [len(space) for space, own in zip(spaces, ends, strict=True) for _ in own]:
            values, field = divmod(values, 1 << size)
            fields.append(field)
        shared = iter(fields[len(spaces) :])
        wanted = [[next(shared) for _ in own] for own in ends]
        if all(len(set(own)) == len(own) for own in wanted):
            return fields[: len(spaces)], wanted
    return None


def _placed(modulus: int, points: list[int], wanted: list[int], chance: random.Random) -> list[int] | None:
    """An image of the points under a symmetry and a shift, which holds the wanted ones."""
    size, maps = 3 * degree(modulus), _entry_maps(modulus)
    first, *others = wanted or [0]
    goal = sum((point ^ first) << size * index for index, point in enumerate(others))
    images = {point: [combination(own, point) for own in maps] for point in points}
    for _ in range(PLACINGS):
        start, *ends = chance.sample(points, 1 + len(others))
        columns = [
            sum((images[start][entry] ^ images[end][entry]) << size * index for index, end in enumerate(ends))
            for entry in range(len(maps))
        ]
        *free, last = kernel([*columns, goal]) or [0]
        for _ in range(min(1 << len(free), 50) if last >> len(maps) else 0):
            entries = last ^ combination(free, chance.getrandbits(len(free)))
            if _determinant(matrix := _matrix(entries, modulus), modulus) == 1:
                return [
                    first ^ image for image in combinations(linear_map(matrix, modulus), [p ^ start for p in points])
                ]
    return None


def _matrix(entries: int, modulus: int) -> list[list[int]]:
    bits = degree(modulus)
    return [[entries >> bits * (3 * i + j) & (1 << bits) - 1 for j in range(3)] for i in range(3)]


@cache
def _entry_maps(modulus: int) -> list[Map]:
    return [linear_map(_matrix(1 << bit, modulus), modulus) for bit in range(9 * degree(modulus))]


def _determinant(matrix: list[list[int]], modulus: int) -> int:
    terms = (times(times(matrix[0][i], matrix[1][j]), matrix[2][k], modulus) for i, j, k in permutations(range(3)))
    return reduce(int.__xor__, terms)
