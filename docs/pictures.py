"""Draws the manual's SVG pictures again: python docs/pictures.py"""

from fractions import Fraction
from pathlib import Path

from mcr_egraph import PBC, Picture, draw_egraph, verify
from mcr_egraph._pbc.angles import angle_from
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation, pack
from mcr_egraph._pictures.layers import LAYER_FILLS, panel
from mcr_egraph._pictures.svg import Canvas

FOLDER = Path(__file__).parent / "img"
FIRST, SECOND = ["XX", "YY"], ["XY", "YX"]
QUARTER, HALF = Fraction(1, 4), Fraction(1, 2)
STAGES = [
    ("6 T: the purple pair blocks the orange ones", FIRST + SECOND + FIRST, [QUARTER] * 6),
    ("MCR swaps the first two pairs", SECOND + FIRST + FIRST, [QUARTER] * 6),
    ("2 T: equal axes merge into Cliffords", SECOND + FIRST, [QUARTER, QUARTER, HALF, HALF]),
]


def swap_and_merge() -> Picture:
    canvas, right, bottom = Canvas(), 0.0, 0.0
    for title, axes, angles in STAGES:
        assert verify(PBC.from_paulis(*STAGES[0][1:]), PBC.from_paulis(axes, angles))
        rows = pack((Rotation(Pauli.parse(a), angle_from(s)) for a, s in zip(axes, angles, strict=True)), 2)
        fills = {at: LAYER_FILLS[axis in SECOND] for at, axis in enumerate(axes)}
        edge, bottom = panel(canvas, bottom, title, rows, {0: 0, 1: 1}, (), fills)
        right = max(right, edge)
    return canvas.picture(right, bottom)


if __name__ == "__main__":
    swap_and_merge().write(FOLDER / "rewrite.svg")
    draw_egraph(PBC.from_paulis(FIRST + SECOND)).write(FOLDER / "egraph.svg")
    seven = ["+XIII", "+IXII", "+ZZXI", "+ZZIX", "-YYIX", "-YYXI", "-XIII"]
    draw_egraph(PBC.from_paulis(seven)).write(FOLDER / "outline.svg")
