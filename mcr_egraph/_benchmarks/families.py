"""The circuits of the MCR paper's three tables."""

from collections.abc import Iterable, Iterator

from mcr_egraph._api.pbc import PBC
from mcr_egraph._benchmarks.kicked_xy import kicked_xy
from mcr_egraph._benchmarks.unoptimize import unoptimize


def family(name: str, sizes: Iterable[int], samples: int, seed: int) -> Iterator[tuple[str, PBC, int]]:
    """Each circuit's name, the circuit, and the T-count that p measures against: the original's or the ideal."""
    for size in sizes:
        if name in ("swap", "noswap"):
            for sample in range(seed, seed + samples):
                yield (f"{name}_n{size}_{sample}", unoptimize(size, swap=name == "swap", seed=1000 * sample + size), 1)
        else:
            graph, label = (size, f"n{size}") if name == "xy-chain" else ((size, size), f"{size}x{size}")
            yield f"{name}_{label}", kicked_xy(graph), kicked_xy(graph, field=0).t_count
