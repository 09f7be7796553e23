"""The e-graph of a window."""

from collections import defaultdict

from mcr_egraph._egraph.saturate import Graph
from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.lemma import Cell, Coordinates
from mcr_egraph._pictures.svg import BLUE, GREEN, INK, ORANGE, RED, Canvas, Picture

ROW, GAP = 26, 70


def egraph_picture(graph: Graph, coordinates: Coordinates, qubits: int) -> Picture:
    depth, queue = {1: 0}, [1]
    for index in queue:
        for node in graph.classes[index]:
            if node.tail and node.tail not in depth:
                depth[node.tail] = depth[index] + 1
                queue.append(node.tail)
    depth[0] = max(depth.values()) + 1
    wide, heights, corner = 9 * qubits + 84, defaultdict[int, int](lambda: 44), {}
    for index, column in depth.items():
        corner[index] = 12 + column * (wide + GAP), heights[column]
        heights[column] += ROW * max(1, len(graph.classes[index])) + 22
    canvas = Canvas()
    used = ", ".join(sorted(graph.matches)) or "no rule"
    canvas.text(12, 18, f"{graph.nodes} e-nodes in {len(graph.classes)} classes, by {used}", "start", 14)
    for index, (x, y) in corner.items():
        nodes = sorted(graph.classes[index], key=lambda node: node.cell)
        canvas.box(x, y, wide, ROW * max(1, len(nodes)) + 6, "none", INK, 'stroke-dasharray="4 3"')
        if not nodes:
            canvas.text(x + wide / 2, y + 16, "end")
        for row, node in enumerate(nodes):
            middle, (to_x, to_y) = y + 16 + ROW * row, corner[node.tail]
            canvas.path(
                f"M{x + wide - 5} {middle}C{x + wide + 35} {middle} {to_x - 35} {to_y + 14} {to_x} {to_y + 14}",
                INK,
                'opacity="0.5"',
            )
            fill = ORANGE if node.cell.is_clifford else GREEN if abs(node.cell.form) == 1 else BLUE
            canvas.box(x + 5, middle - 11, wide - 10, 22, fill, RED if node.origin else INK)
            canvas.text(x + wide / 2, middle, _label(coordinates, node.cell, qubits))
    return canvas.picture(max(24 + depth[0] * (wide + GAP) + wide, 260 + 8 * len(used)), max(heights.values()))


def _label(coordinates: Coordinates, cell: Cell, qubits: int) -> str:
    axis, angle = coordinates.rotation(cell)
    return axis.text(qubits) + ("" if angle == T_ANGLE else f" ({angle.label})")
