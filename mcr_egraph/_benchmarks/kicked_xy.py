"""Kicked dynamics of the XY model, the application of the MCR paper's Table III."""

from collections.abc import Iterable
from fractions import Fraction
from numbers import Integral
from typing import Any

from mcr_egraph._api.pbc import PBC, AngleLike, exact_angle
from mcr_egraph._errors import InputError
from mcr_egraph._limits import MAX_GATES, MAX_QUBITS
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation
from mcr_egraph._pbc.tableau import from_rotations

Graph = int | tuple[int, int] | Iterable[tuple[int, int]]


def kicked_xy(
    graph: Graph, *, steps: int | None = None, coupling: AngleLike = Fraction(1, 4), field: AngleLike = Fraction(1, 4)
) -> PBC:
    """Steps of XX and YY rotations on each edge in turn, then a Z rotation on each site.

    Args:
        graph: The length of an open chain, the (rows, columns) of a square lattice, or a list of edges.
        steps: By default the number of sites, rounded up to an even number, as in the paper.
        coupling: The angle of XX and YY: a float in radians, a ``Fraction`` of π, or a symbolic one, as a name
            such as ``"J"``, a Qiskit parameter or a sympy expression.
        field: The angle of Z, in the same way.

    Example:
        >>> kicked_xy(6).t_count, kicked_xy((3, 3)).t_count, kicked_xy([(0, 1), (1, 2), (0, 2)]).t_count
        (96, 330, 36)
    """
    sites, edges = _edges(graph)
    steps = sites + sites % 2 if steps is None else steps
    if not 0 <= steps * (14 * len(edges) + sites) <= MAX_GATES:
        raise InputError(f"{steps:,} steps are fewer than 0, or pass the limit of {MAX_GATES:,} gates")
    pairs = [1 << a | 1 << b for a, b in edges]
    hop, kick = exact_angle(coupling), exact_angle(field)
    step = [Rotation(axis, hop) for pair in pairs for axis in (Pauli(pair), Pauli(pair, pair, 2))]
    step += [Rotation(Pauli(0, 1 << site), kick) for site in range(sites)]
    return PBC(from_rotations(step * steps, sites))


def _edges(graph: Any) -> tuple[int, list[tuple[int, int]]]:
    graph = (1, graph) if isinstance(graph, Integral) else list(graph)
    if len(graph) == 2 and all(isinstance(side, Integral) for side in graph):
        rows, columns = map(int, graph)
        if min(rows, columns) < 1 or rows * columns > MAX_QUBITS:
            raise InputError(f"a lattice has 1 to {MAX_QUBITS:,} sites, not {rows} × {columns}")
        across = [(site, site + 1) for site in range(rows * columns) if (site + 1) % columns]
        return rows * columns, sorted(across + [(site, site + columns) for site in range((rows - 1) * columns)])
    edges = [(int(a), int(b)) for a, b in graph]
    for a, b in edges:
        if a == b or min(a, b) < 0 or max(a, b) >= MAX_QUBITS:
            raise InputError(f"the edge ({a}, {b}) does not join two different sites from 0 to {MAX_QUBITS - 1:,}")
    return max((max(edge) + 1 for edge in edges), default=0), edges
