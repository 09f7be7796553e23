"""The e-graph of a window."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from mcr_egraph._egraph.library import RuleChoice, choose_rules
from mcr_egraph._egraph.rule import MAX_CELLS
from mcr_egraph._egraph.saturate import saturate
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.lemma import MAX_ANGLES, Cell, Coordinates
from mcr_egraph._pbc.pbc import PBC
from mcr_egraph._pbc.rows import unpack
from mcr_egraph._pictures.svg import BLUE, GREEN, INK, ORANGE, RED, Canvas, Picture

ROW, GAP = 26, 70


def draw_egraph(window: Any, *, rules: RuleChoice = None, without: Iterable[str] = ()) -> Picture:
    """Saturate a short sequence and draw its e-graph. Every path from left to right is an equal sequence.

    A dashed box is a class, and a node in it leads to the class of what follows. A node with a red outline
    heads the result of a rule other than commutation.

    Args:
        window: A :class:`PBC` or circuit of at most 16 rotations.
        rules: As for ``optimize``.
        without: As for ``optimize``.
    """
    pbc = PBC.from_circuit(window)
    coordinates = Coordinates(pbc.num_qubits)
    cells = [coordinates.cell(rotation) for rotation in unpack(pbc._packed.rotations[: MAX_CELLS + 1])]
    if not 1 <= len(pbc) <= MAX_CELLS or len(coordinates.angles) > MAX_ANGLES + 1:
        raise InputError(f"a window has 1 to {MAX_CELLS} rotations and at most {MAX_ANGLES} angles, not {len(pbc)}")
    graph = saturate(choose_rules(rules, without), cells)
    depth, queue = {1: 0}, [1]
    for index in queue:
        for node in graph.classes[index]:
            if node.tail and node.tail not in depth:
                depth[node.tail] = depth[index] + 1
                queue.append(node.tail)
    depth[0] = max(depth.values()) + 1
    wide, heights, corner = 9 * pbc.num_qubits + 84, defaultdict[int, int](lambda: 44), {}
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
            canvas.text(x + wide / 2, middle, _label(coordinates, node.cell, pbc.num_qubits))
    return canvas.picture(max(24 + depth[0] * (wide + GAP) + wide, 260 + 8 * len(used)), max(heights.values()))


def _label(coordinates: Coordinates, cell: Cell, qubits: int) -> str:
    axis, angle = coordinates.rotation(cell)
    return axis.text(qubits) + ("" if angle == T_ANGLE else f" ({angle.label})")
