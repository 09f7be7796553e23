"""Pictures of circuits and of runs."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from mcr_egraph._api.pbc import PBC
from mcr_egraph._api.result import Result
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.symbols import keeping
from mcr_egraph._pictures.history import history_picture
from mcr_egraph._pictures.layers import layers_picture, rewrite_picture
from mcr_egraph._pictures.svg import Picture
from mcr_egraph._replay.certificate import replacements_in
from mcr_egraph._replay.steps import apply_edit
from mcr_egraph._run.chain import linked


def draw_pbc(circuit: Any, *, marked: Iterable[int] = ()) -> Picture:
    """Draw the rotations of a circuit, T layer by T layer: π/4 in green, other angles in blue.

    Args:
        circuit: A :class:`PBC`, or anything else that ``optimize`` takes. The first 200 rotations are drawn.
        marked: Positions of rotations to outline.
    """
    return layers_picture(PBC.from_circuit(circuit)._packed, marked)


@keeping()
def draw_rewrite(result: Result, step: int = 0) -> Picture:
    """Draw the rotations around one kept rewrite of a run, before and after, with those that it touches outlined.

    Those are coloured by their T layers. The axes leave out the Clifford gates before the part that was rewritten.

    Args:
        result: What ``optimize`` returned.
        step: Which step, counted from 0 as in the certificate. The merges of the first pass do not count.
    """
    found = next(islice(_steps(result), step, None), None) if step >= 0 else None
    if found is None:
        raise InputError(f"the run has no step {step}: it kept {result.certificate.count(chr(10) + 'step')} rewrites")
    return rewrite_picture(*found)


def _steps(result: Result) -> Iterable[Any]:
    for old, _, wires, _, idle, edits, _ in replacements_in(result._stages):
        if not edits:
            continue
        packed = linked(to_packed(old, len(wires)), idle)
        for lemma, positions in (step for edit in edits for step in edit.each_step()):
            yield packed, wires, lemma, positions
            packed = apply_edit(packed, Edit.single(lemma, positions)).packed


def draw_history(result: Result) -> Picture:
    """Draw the T-count of a run against its time. Rotations by other angles, if there are any, count too."""
    return history_picture(result.statistics.history, not result.rotation_count_before)
