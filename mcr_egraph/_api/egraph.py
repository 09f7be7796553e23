"""The e-graph of a window."""

from collections.abc import Iterable
from typing import Any

from mcr_egraph._api.pbc import PBC
from mcr_egraph._egraph.library import RuleChoice, choose_rules
from mcr_egraph._egraph.rule import MAX_CELLS
from mcr_egraph._egraph.saturate import saturate
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.lemma import MAX_ANGLES, Coordinates
from mcr_egraph._pbc.rows import unpack
from mcr_egraph._pictures.egraph import egraph_picture
from mcr_egraph._pictures.svg import Picture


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
    return egraph_picture(graph, coordinates, pbc.num_qubits)
