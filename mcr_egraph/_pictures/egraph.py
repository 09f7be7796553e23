"""The e-graph of a window: every node of a small one, and an outline of a large one."""

from collections.abc import Callable
from itertools import pairwise

from mcr_egraph._egraph.extract import cheapest, nearest
from mcr_egraph._egraph.graph import Graph, Node
from mcr_egraph._egraph.terms import ANGLES, Term
from mcr_egraph._pbc.lemma import Rotor
from mcr_egraph._pictures.svg import BLUE, FAINT, GREEN, INK, RED, Canvas, Picture

Label = Callable[[Rotor], str]
Paths = list[tuple[Term, str, str, str]]  # each with the colours of its line and its boxes, and its name

IN_FULL = 40  # e-nodes, up to which each is drawn with its label
DEAR = 1_000  # T gates, more than any term has
DOTS = 24  # classes drawn in a column of the outline
ROW, GAP, DOT, LETTER, MARGIN, TOP = 26, 44, 13, 9, 12, 78  # pixels
NAVY, PINK = "#1c64c4", "#fbd5e2"


def egraph_picture(graph: Graph, window: Term, label: Label) -> Picture:
    """A class stands in the column of its length, so all paths end together, and shorter terms start later."""
    figures, lengths = graph.figures, [0]
    for nodes in graph.classes[1:]:
        lengths.append(lengths[nodes[0].tail] + 1)
    columns: list[list[int]] = [[] for _ in range(max(lengths) + 1)]
    for index, length in enumerate(lengths):
        columns[-1 - length].append(index)
    paths = [(window, NAVY, BLUE, "window"), *_better(graph, window)]
    canvas = Canvas()
    title = (
        f"{graph.nodes} e-nodes in {len(graph.classes)} classes, by {', '.join(sorted(figures.matches)) or 'no rule'}"
    )
    canvas.text(MARGIN, 18, title if len(title) < 110 else f"{title[:106].rsplit(', ', 1)[0]}, …", "start", 14)
    state = "Saturated" if figures.saturated else "Not saturated"
    colours = (f"{'Blue' if ink == NAVY else 'Red'}: {name}, {len(term)} rotations." for term, ink, _, name in paths)
    legend = f"{state}. Every path to the end equals the window, up to a Clifford.", " ".join(colours)
    for row, line in enumerate(legend):
        canvas.text(MARGIN, 38 + 18 * row, line, "start", 12)
    width, height = (_in_full if graph.nodes <= IN_FULL else _outline)(canvas, graph, columns, paths, label)
    return canvas.picture(max(width, 8 * min(len(title), 110), 7 * max(map(len, legend))) + MARGIN, height + MARGIN)


def _better(graph: Graph, window: Term) -> Paths:
    """The shortest term; or, if that is the window, one with the fewest rotations by other angles."""
    if len(best := nearest(graph, window)) < len(window):
        return [(best, RED, PINK, "shortest")]
    best = cheapest(graph, graph.roots, lambda rotor: DEAR if rotor.amount >= ANGLES else 1)
    before, after = (sum(rotor.amount >= ANGLES for rotor in term) for term in (window, best))
    return [(best, RED, PINK, "cheapest")] * (after < before)


def _classes_along(graph: Graph, term: Term) -> list[int]:
    """The classes that a term passes, from its root to the end."""
    paths = {root: [root] for root in graph.roots}  # by their last class
    for rotor in term:
        paths = {tail: [*path, tail] for at, path in paths.items() for head, tail in graph.classes[at] if head == rotor}
    return paths[0]


def _in_full(canvas: Canvas, graph: Graph, columns: list[list[int]], paths: Paths, label: Label) -> tuple[int, int]:
    wide = LETTER * max([3, *(len(label(node.rotor)) for nodes in graph.classes for node in nodes)]) + 24
    corners, bottom = {}, TOP
    for place, column in enumerate(columns):
        y = TOP
        for index in column:
            corners[index] = MARGIN + place * (wide + GAP), y
            y += ROW * max(1, len(graph.classes[index])) + 22
        bottom = max(bottom, y - 16)
    colours = {
        Node(rotor, tail): (ink, fill)
        for term, ink, fill, _ in paths
        for rotor, tail in zip(term, _classes_along(graph, term)[1:], strict=True)
    }
    for index, (x, y) in corners.items():
        canvas.box(x, y, wide, ROW * max(1, len(graph.classes[index])) + 6, "none", INK, 'stroke-dasharray="4 3"')
        if not index:
            canvas.text(x + wide / 2, y + 16, "end")
        for row, node in enumerate(graph.classes[index]):
            middle, (to_x, to_y) = y + 16 + ROW * row, corners[node.tail]
            ink, fill = colours.get(node, (INK, GREEN))
            curve = f"M{x + wide - 5} {middle}C{x + wide + 22} {middle} {to_x - 22} {to_y + 16} {to_x} {to_y + 16}"
            canvas.path(curve, ink, 'stroke-width="2"' if node in colours else 'opacity="0.45"')
            canvas.box(x + 5, middle - 11, wide - 10, 22, fill, ink)
            canvas.text(x + wide / 2, middle, label(node.rotor))
    return MARGIN + len(columns) * (wide + GAP) - GAP, bottom


def _outline(canvas: Canvas, graph: Graph, columns: list[list[int]], paths: Paths, label: Label) -> tuple[int, int]:
    """A dot for each class and a line for each node, a sample of them if they are many. The paths are spelled out."""
    wide = max(56, LETTER * max(len(label(rotor)) for term, *_ in paths for rotor in term) + 12)
    left, top = 76, TOP + len(paths) * (ROW + 4) + 14
    routes = [_classes_along(graph, term) for term, *_ in paths]
    middle = top + DOT * (min(DOTS, max(map(len, columns))) - 1) / 2
    spots: dict[int, tuple[float, float]] = {}
    reached = set(graph.roots)
    marked = {index for route in routes for index in route}
    for place, column in enumerate(columns):
        shown = sorted(sorted(column, key=lambda index: (index not in marked, index not in reached))[:DOTS])
        for row, index in enumerate(shown):
            spots[index] = left + place * wide, middle + DOT * (row - (len(shown) - 1) / 2)
            reached.update(node.tail for node in graph.classes[index])
        canvas.text(left + place * wide, 2 * middle - top + 20, str(len(column)), size=12)
    canvas.text(MARGIN, 2 * middle - top + 20, "classes", "start", 12)
    edges = ((index, node.tail) for index in spots for node in graph.classes[index] if node.tail in spots)
    canvas.path("".join(_line(spots[start], spots[end]) for start, end in edges), FAINT)
    for x, y in spots.values():
        canvas.box(x - 3, y - 3, 6, 6, INK)
    for row, ((term, ink, fill, name), route) in enumerate(zip(paths, routes, strict=True)):
        y = TOP + row * (ROW + 4)
        canvas.text(MARGIN, y + 11, name, "start", 12, ink)
        canvas.path("".join(_line(spots[a], spots[b]) for a, b in pairwise(route)), ink, 'stroke-width="2.5"')
        for rotor, index in zip(term, route, strict=False):
            canvas.box(spots[index][0] + 2, y, wide - 4, 22, fill, ink)
            canvas.text(spots[index][0] + wide / 2, y + 11, label(rotor))
    return left + (len(columns) - 1) * wide + MARGIN, round(2 * middle - top + 28)


def _line(start: tuple[float, float], end: tuple[float, float]) -> str:
    return f"M{start[0]:g} {start[1]:g}L{end[0]:g} {end[1]:g}"
