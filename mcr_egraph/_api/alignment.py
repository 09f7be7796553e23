"""Brings the fences of two SDK circuits into one order, as an SDK keeps only the order on each wire."""

import heapq
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from mcr_egraph._decompositions.steps import Kept
from mcr_egraph._formats.sdks.order import Wires, wires_of
from mcr_egraph._pbc.gates import CX, CZ, FENCE
from mcr_egraph._pbc.program import Fence, Program


def _schedule(wires: Iterable[Wires], ranks: Sequence[int]) -> list[int]:
    """An order of operations that keeps the order on each wire, and takes the lowest rank that is ready."""
    followers: list[list[int]] = [[] for _ in ranks]
    waiting, writer, readers = [], dict[Hashable, int](), defaultdict[Hashable, list[int]](list)
    for index, (reads, writes) in enumerate(wires):
        before = {writer[wire] for wire in (*reads, *writes) if wire in writer}
        for wire in writes:
            before.update(readers.pop(wire, ()))
            writer[wire] = index
        for wire in reads:
            readers[wire].append(index)
        for other in before:
            followers[other].append(index)
        waiting.append(len(before))
    ready, order = sorted((ranks[index], index) for index, count in enumerate(waiting) if not count), []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for follower in followers[order[-1]]:
            waiting[follower] -= 1
            if not waiting[follower]:
                heapq.heappush(ready, (ranks[follower], follower))
    return order


def aligned(second: Program, first: Program) -> Program:
    """The second circuit with its fences in the first's order, as far as its qubits and bits allow."""
    if not all(isinstance(fence.payload, Kept) for fence in (*first.fences, *second.fences)):
        return second
    places: dict[Hashable, deque[int]] = defaultdict(deque)
    for place, fence in enumerate(first.fences):
        places[_identity(fence)].append(place)
    wanted = [queue.popleft() if (queue := places[_identity(fence)]) else -1 for fence in second.fences]
    if -1 in wanted or wanted == sorted(wanted):
        return second
    rows = second.gates.tolist()
    wires = (
        wires_of(second.fences[a].payload) if op == FENCE else ((), (a, b) if op in (CX, CZ) else (a,))
        for op, a, b, _ in rows
    )
    gates = second.gates[_schedule(wires, [wanted[a] if op == FENCE else -1 for op, a, _, _ in rows])]
    at = gates[:, 0] == FENCE
    fences = [second.fences[number] for number in gates[at, 1].tolist()]
    gates[at, 1] = range(len(fences))
    return replace(second, gates=gates, fences=fences)


def _identity(fence: Fence) -> Hashable:
    return fence.kind, fence.qubits, fence.meaning
