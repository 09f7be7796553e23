"""Pictures of circuits and of runs."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from mcr_egraph._api.pbc import PBC
from mcr_egraph._api.result import Result
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.convert import to_packed
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import compact, stretches
from mcr_egraph._pictures.history import history_picture
from mcr_egraph._pictures.layers import layers_picture, rewrite_picture
from mcr_egraph._pictures.svg import Picture
from mcr_egraph._replay.merges import apply_merges
from mcr_egraph._replay.steps import apply_edit


def draw_pbc(circuit: Any, *, marked: Iterable[int] = ()) -> Picture:
    """Draw the rotations of a circuit, T layer by T layer: π/4 in green, other angles in blue.

    Args:
        circuit: A :class:`PBC`, or anything else that ``optimize`` takes. The first 200 rotations are drawn.
        marked: Positions of rotations to outline.
    """
    return layers_picture(PBC.from_circuit(circuit)._packed, marked)


def draw_rewrite(result: Result, step: int = 0) -> Picture:
    """Draw the rotations around one kept rewrite of a run, before and after, with those that it touches outlined.

    Args:
        result: What ``optimize`` returned.
        step: Which step, counted from 0 as in the certificate. The merges of the first pass do not count.
    """
    found = next(islice(_steps(result), step, None), None) if step >= 0 else None
    if found is None:
        raise InputError(f"the run has no step {step}: it kept {result.certificate.count(chr(10) + 'step')} rewrites")
    return rewrite_picture(*found)


def _steps(result: Result) -> Iterable[Any]:
    for gates, proof in zip(stretches(result._before.gates), result._proofs, strict=True):
        if proof.patches:
            local, used = compact(gates)
            merged = apply_merges(to_packed(local, len(used)), proof.partners)
            for patch in proof.patches:
                packed = merged._replace(rotations=merged.rotations[patch.start : patch.stop])
                for lemma, positions in (item for edit in patch.edits for item in edit.each_step()):
                    yield packed, used, lemma, positions
                    packed = apply_edit(packed, Edit.single(lemma, positions)).packed


def draw_history(result: Result) -> Picture:
    """Draw the T-count of a run against its time. Rotations by other angles, if there are any, count too."""
    return history_picture(result.statistics.history, not result.rotation_count_before)
