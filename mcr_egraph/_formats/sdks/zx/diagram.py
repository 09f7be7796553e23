"""Any PyZX graph as a graph-like diagram, which has only Z spiders and Hadamard edges."""

import cmath
import math
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import Any

from pyzx import EdgeType, Graph, VertexType

from mcr_egraph._formats.sdks.linear import fraction

MAX_LEGS = 10  # of an H-box, which becomes a gadget for each set of them


@dataclass
class Diagram:
    """Each input and output is a spider of its own, without a phase. Phases count half turns."""

    phases: list[list[Fraction]] = field(default_factory=list)  # of all spiders that were fused into each
    neighbours: list[set[int]] = field(default_factory=list)
    inputs: list[int] = field(default_factory=list)
    outputs: list[int] = field(default_factory=list)

    def spider(self, *phases: Fraction) -> int:
        self.phases.append(list(phases))
        self.neighbours.append(set())
        return len(self.phases) - 1

    def join(self, first: int, second: int) -> None:
        """Two such edges cancel, and a loop is a phase of π."""
        if first == second:
            self.phases[first].append(Fraction(1))
        else:
            self.neighbours[first] ^= {second}
            self.neighbours[second] ^= {first}

    def to_graph(self) -> Any:
        graph, ends = Graph(), {*self.inputs, *self.outputs}
        for spider, phases in enumerate(self.phases):
            graph.add_vertex(VertexType.BOUNDARY if spider in ends else VertexType.Z, phase=sum(phases) % 2)
        for spider, others in enumerate(self.neighbours):
            graph.add_edges([(spider, other) for other in sorted(others) if other > spider], EdgeType.HADAMARD)
        graph.set_inputs(tuple(self.inputs))
        graph.set_outputs(tuple(self.outputs))
        return graph


def diagram_of(graph: Any) -> Diagram:
    """Raises ValueError, with the reason, for a graph that is not made of spiders with numbers as their phases."""
    _check(graph)
    legs: dict[int, list[tuple[int, int]]] = {vertex: [] for vertex in sorted(graph.vertices())}
    fused: dict[tuple[int, int], tuple[int, int]] = {}
    edges = []

    def end_at(vertex: int) -> tuple[int, int]:
        """An H-box has a spider for each leg."""
        legs[vertex].append((vertex, len(legs[vertex]) if graph.type(vertex) == VertexType.H_BOX else 0))
        return legs[vertex][-1]

    def root(end: tuple[int, int]) -> tuple[int, int]:
        while end in fused:
            fused[end] = fused.get(fused[end], fused[end])
            end = fused[end]
        return end

    for edge in graph.edges():
        first, second = map(end_at, graph.edge_st(edge))
        kinds = [graph.type(vertex) for vertex in graph.edge_st(edge)]
        plain = (graph.edge_type(edge) == EdgeType.HADAMARD) == kinds.count(VertexType.X) % 2
        if not plain or VertexType.BOUNDARY in kinds:
            edges.append((first, second, plain))
        elif root(first) != root(second):
            low, high = sorted((root(first), root(second)))
            fused[high] = low

    diagram = Diagram()
    spiders: dict[tuple[int, int], int] = {}
    for vertex, ends in legs.items():
        boxed = graph.type(vertex) == VertexType.H_BOX
        if graph.type(vertex) == VertexType.BOUNDARY and len(ends) != 1:
            raise ValueError(f"the boundary {vertex} has {len(ends)} edges")
        for end in ends if boxed else [(vertex, 0)]:
            spiders[end] = diagram.spider() if root(end) == end else spiders[root(end)]
        if boxed:
            _add_box(diagram, [spiders[end] for end in ends], _phase(graph, vertex))
        elif graph.type(vertex) != VertexType.BOUNDARY:
            diagram.phases[spiders[vertex, 0]].append(_phase(graph, vertex))
    for first, second, plain in edges:
        between = diagram.spider() if plain else spiders[second]
        diagram.join(spiders[first], between)
        if plain:
            diagram.join(between, spiders[second])
    diagram.inputs, diagram.outputs = ([spiders[v, 0] for v in ends] for ends in (graph.inputs(), graph.outputs()))
    return diagram


def _check(graph: Any) -> None:
    if graph.is_hybrid():
        raise ValueError("it has a ground, as a measurement or a reset gives it: pass the pyzx.Circuit")
    if graph.scalar.is_zero:
        raise ValueError("it is zero")
    for vertex in graph.vertices():
        kind = VertexType(graph.type(vertex))
        if kind not in (VertexType.BOUNDARY, VertexType.Z, VertexType.X, VertexType.H_BOX):
            raise ValueError(f"vertex {vertex} is a {kind.name}, and no spider or H-box")
    if any(graph.edge_type(edge) not in (EdgeType.SIMPLE, EdgeType.HADAMARD) for edge in graph.edges()):
        raise ValueError("it has an edge that is neither plain nor a Hadamard")
    inputs, outputs = graph.inputs(), graph.outputs()
    if sorted((*inputs, *outputs)) != sorted(v for v in graph.vertices() if graph.type(v) == VertexType.BOUNDARY):
        raise ValueError("its inputs and outputs are not its boundaries: set them, or call auto_detect_io()")
    if len(inputs) != len(outputs) or not inputs:
        raise ValueError(f"it has {len(inputs)} inputs and {len(outputs)} outputs")


def _phase(graph: Any, vertex: int) -> Fraction:
    phase, label = graph.phase(vertex), graph.vdata(vertex, "label", None)
    if graph.type(vertex) == VertexType.H_BOX and label is not None:
        if not math.isclose(abs(label), 1, rel_tol=1e-14):
            raise ValueError(f"the label of the H-box {vertex} is not a phase")
        phase = cmath.phase(label) / math.pi
    if not isinstance(phase, int | float | Fraction):
        raise ValueError(f"the phase {phase} of vertex {vertex} is not a number")
    return fraction(phase) if isinstance(phase, float) else Fraction(phase)


def _add_box(diagram: Diagram, legs: list[int], phase: Fraction) -> None:
    """A phase on the product of some bits is a sum of phases on their parities."""
    if len(legs) > MAX_LEGS:
        raise ValueError(f"an H-box has {len(legs)} legs, and the limit is {MAX_LEGS}")
    if len(legs) == 2 and phase == 1:
        diagram.join(*legs)
        return
    for size in range(1, len(legs) + 1):
        for chosen in combinations(legs, size):
            hub = diagram.spider()
            for spider in *chosen, diagram.spider((-1) ** (size - 1) * phase / 2 ** (len(legs) - 1)):
                diagram.join(hub, spider)
