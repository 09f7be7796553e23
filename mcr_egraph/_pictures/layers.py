"""A PBC by its T layers, and a rewrite in it."""

from collections.abc import Collection, Iterable, Mapping

from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._pbc.convert import t_layers
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Lemma
from mcr_egraph._pbc.rows import Packed, Rows, is_blocker_row, is_t_row, unpack
from mcr_egraph._pictures.svg import BLUE, FAINT, GREEN, INK, RED, Canvas, Picture
from mcr_egraph._replay.steps import apply_edit

MAX_ROTATIONS = 200  # in one picture
CONTEXT = 6  # rotations shown on each side of a rewrite
COLUMN, ROW, MARGIN = 42, 24, 56
LAYER_FILLS = ("#ffd9a0", "#d9c9f5", "#fff3a3", "#b5e8e3")  # for the T layers that a rewrite takes rotations from


def layers_picture(packed: Packed, marked: Iterable[int] = ()) -> Picture:
    count, qubits, canvas = len(packed.rotations), len(packed.frame) // 2, Canvas()
    rows = packed.rotations[:MAX_ROTATIONS]
    title = f"{count} rotations" + (f", of which the first {len(rows)}" if len(rows) < count else "")
    wires = {wire: wire for wire in (range(qubits) if qubits <= 32 else _support(rows))}
    return canvas.picture(*panel(canvas, 0, title, rows, wires, set(marked), {}))


def rewrite_picture(packed: Packed, used: Gates, lemma: Lemma, positions: list[int]) -> Picture:
    """A step on a PBC, whose qubit q is the circuit's ``used[q]``."""
    low, high = max(0, min(positions) - CONTEXT), max(positions) + 1 + CONTEXT
    shown = [at for at in range(low, min(high, len(packed.rotations))) if not is_blocker_row(packed.rotations[[at]])[0]]
    packed = packed._replace(rotations=packed.rotations[shown])
    positions = [shown.index(position) for position in positions]
    before, after = packed.rotations, apply_edit(packed, Edit.single(lemma, positions)).packed.rotations
    first = min(positions) + _ahead(before, positions)
    made = range(first, first + len(after) - len(before) + len(positions))
    wires, canvas = {wire: int(used[wire]) for wire in _support(before)}, Canvas()
    name = ", ".join(lemma.rules)
    old, new = _followed(before, positions, after, made)
    top_width, middle = panel(canvas, 0, f"before {name}", before, wires, positions, old)
    bottom_width, bottom = panel(canvas, middle, "after", after, wires, made, new)
    return canvas.picture(max(top_width, bottom_width), bottom)


def _followed(before: Rows, taken: list[int], after: Rows, made: range) -> tuple[dict[int, str], dict[int, str]]:
    """The fills of the rotations that a rewrite takes, by their T layers, and of those that it gives back."""
    depths = t_layers(before[sorted(taken)]).tolist()
    old = {at: LAYER_FILLS[depth % len(LAYER_FILLS)] for at, depth in zip(sorted(taken), depths, strict=True)}
    first, second = unpack(before), unpack(after)
    fills = {first[at]: fill for at, fill in old.items()}
    return old, {at: fills[second[at]] for at in made if second[at] in fills}


def _ahead(rows: Rows, positions: list[int]) -> int:
    """How many bystanders move before the window."""
    axes = [axis for axis, _ in unpack(rows)]
    tied: list[int] = []
    for position in range(min(positions), max(positions) + 1):
        if position in positions or any(axes[position].anticommutes(axes[other]) for other in tied):
            tied.append(position)
    return max(positions) + 1 - min(positions) - len(tied)


def _support(rows: Rows) -> list[int]:
    return sorted({wire for axis, _ in unpack(rows) for wire in set_bits(axis.x | axis.z)})


def panel(
    canvas: Canvas,
    top: float,
    title: str,
    rows: Rows,
    wires: dict[int, int],
    marked: Collection[int],
    fills: Mapping[int, str],
) -> tuple[float, float]:
    """Draw rotations on wires, given as {bit: label}. Returns the right and bottom edges."""
    rotations, depths, is_t = unpack(rows), t_layers(rows).tolist(), is_t_row(rows)
    right = MARGIN + COLUMN * len(rows) + 14 * max(depths, default=0) + 16
    y = {wire: top + 66 + ROW * index for index, wire in enumerate(wires)}
    bottom = top + 66 + ROW * len(wires)
    canvas.text(10, top + 16, title, "start", 14)
    for wire, label in wires.items():
        canvas.text(MARGIN - 16, y[wire], f"q{label}", "end")
        canvas.path(f"M{MARGIN - 10} {y[wire]}H{right - 8}", FAINT)
    layer = -1
    for column, position in enumerate(sorted(range(len(rows)), key=depths.__getitem__)):
        axis, angle = rotations[position]
        x = MARGIN + COLUMN * column + 14 * depths[position]
        if depths[position] > layer:
            layer = depths[position]
            canvas.text(x, top + 40, f"L{layer}", "start", 11)
            canvas.path(f"M{x - 12} {top + 34}V{bottom + 14}", INK if layer else "none", 'stroke-dasharray="2 4"')
        support = list(set_bits(axis.x | axis.z))
        outline = (RED, 'stroke-width="3"') if position in marked else (INK, "")
        height = y[support[-1]] - y[support[0]] + ROW - 2
        fill = fills.get(position, GREEN if is_t[position] else BLUE)
        canvas.box(x + 3, y[support[0]] - ROW / 2 + 1, 26, height, fill, *outline)
        for wire in support:
            canvas.text(x + 16, y[wire], "IXZY"[(axis.x >> wire & 1) + 2 * (axis.z >> wire & 1)])
        canvas.text(x + 16, bottom + 2, ("−" if axis.sign else "+") + angle.label, size=11)
    return max(right, 20 + 8 * len(title)), bottom + 24
