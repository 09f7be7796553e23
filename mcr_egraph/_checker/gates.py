"""Compares two arrays of gates that have the same blockers: by a certificate, by merging, or by simulation."""

import numpy as np

from mcr_egraph._checker.cancel import cancels
from mcr_egraph._checker.certificate import Claims
from mcr_egraph._checker.follow import follow
from mcr_egraph._checker.simulate import distance
from mcr_egraph._checker.step import Rejected
from mcr_egraph._checker.sums import MAX_ERROR, Sums
from mcr_egraph._checker.verdict import DIFFERENT, EQUIVALENT, UNKNOWN, Verdict
from mcr_egraph._pbc.angles import TOLERANCE
from mcr_egraph._pbc.blockers import is_cell, is_zeroing
from mcr_egraph._pbc.gates import Gates, compact, is_rotation, is_t

CANCELLED = Verdict(EQUIVALENT, "their rotations cancel")
ROUNDING = 1e-12  # the distance of two states that the simulation itself may cause
LONG_WORD = 80  # T gates, of which it takes more to approximate a rotation that well
CONJUGATE = 137  # angles times this keep every exact identity and every Clifford+T gate, and spoil an approximation


def compare_gates(one: Gates, other: Gates, claims: Claims | None, sums: Sums) -> Verdict:
    """What rounding took to reach the verdict is added to the sums' error."""
    one, other = _trimmed(one, other)
    both, wires = compact(np.concatenate([one, other]))
    one, other = both[: len(one)], both[len(one) :]
    doubt = "they do not cancel, and are too large to simulate; a certificate would decide"
    try:
        same = _cancels(one, other, len(wires), claims or Claims(), sums)
        if claims and same is None:
            doubt = "the certificate is rejected: its steps do not lead to the second circuit"
    except Rejected as error:
        doubt = f"the certificate is rejected: {error}"
        same = False if _cancels(one, other, len(wires), Claims(), sums) is False else None
    if same or (same is False and not is_zeroing(one).any()):
        return CANCELLED if same else Verdict(DIFFERENT, "what is left when they cancel is not the identity")
    gap = distance(one, other, len(wires))
    if gap is not None and gap > MAX_ERROR + sums.error:
        return Verdict(DIFFERENT, f"they take a random state to different states, {gap:.1e} apart")
    if gap is None or claims:
        return Verdict(UNKNOWN, doubt)
    if _may_approximate(one, other, len(wires), gap):
        return Verdict(UNKNOWN, f"they are {gap:.1e} apart on a random state, so one may approximate the other")
    sums.error += gap if gap > ROUNDING else 0.0
    return Verdict(EQUIVALENT, "they agree on a random state")


def _trimmed(one: Gates, other: Gates) -> tuple[Gates, Gates]:
    """Less the Cliffords that both start with, and the Cliffords and blockers that both end with."""
    size = min(len(one), len(other))
    first = int(np.argmin(np.append((one[:size] == other[:size]).all(axis=1) & ~is_cell(one[:size]), False)))
    last_one, last_other = one[::-1][: size - first], other[::-1][: size - first]
    same = (last_one == last_other).all(axis=1) & ~is_rotation(last_one) & ~is_zeroing(last_one)
    last = int(np.argmin(np.append(same, False)))
    return one[first : len(one) - last], other[first : len(other) - last]


def _cancels(one: Gates, other: Gates, qubits: int, claims: Claims, sums: Sums) -> bool | None:
    """Tiny floats first count in full, as many may add up, and only then as noise."""
    start = sums.error
    cells, frame = follow(one, qubits + 1, claims, sums)
    followed, same = sums.error, cancels(cells, frame, other, sums)
    rests = np.abs(np.concatenate([one, other])[:, 3].view(np.float64))
    if not same and ((rests > 0) & (rests <= TOLERANCE)).any():
        sums.error = followed
        if cancels(cells, frame, other, sums, forgiving=True) and sums.error <= MAX_ERROR:
            return True
    sums.error = sums.error if same else start
    return same


def _may_approximate(one: Gates, other: Gates, qubits: int, gap: float) -> bool:
    """Where just one is pure Clifford+T, to agree within the usual bound is not enough."""
    pure = [gates for gates in (one, other) if np.array_equal(is_rotation(gates), is_t(gates))]
    if len(pure) != 1:
        return False
    long = np.count_nonzero(is_t(pure[0])) >= LONG_WORD
    return gap > ROUNDING or (bool(long) and (distance(one, other, qubits, CONJUGATE) or 0) > MAX_ERROR)
