"""Turns a verdict on whether two programs are equal into one on whether they are within a given distance."""

import math
from collections.abc import Mapping

import numpy as np

from mcr_egraph._checker.record import other_record
from mcr_egraph._checker.simulate import distance
from mcr_egraph._checker.sums import MAX_ERROR
from mcr_egraph._checker.verdict import DIFFERENT, UNKNOWN, WITHIN, Verdict
from mcr_egraph._pbc.account import total_slack
from mcr_egraph._pbc.gates import compact
from mcr_egraph._pbc.program import Program, symbolic_rests, without_barriers


def limited(
    verdict: Verdict, within: float, approximated: bool, first: Program, second: Program, start: Mapping[int, int]
) -> Verdict:
    """A bound above `within` proves nothing, and nor does a difference whose size is not known."""
    bound = verdict.distance
    if bound is not None and bound <= within:
        if verdict and not approximated:
            return verdict
        return Verdict(WITHIN, f"their distance in operator norm is at most {_rounded_up(bound)}", bound)
    if verdict.status == DIFFERENT and (len(first.qubits) != len(second.qubits) or other_record(first, second)):
        return verdict
    if not start and (gap := _gap(first, second)) > within + MAX_ERROR + total_slack(first) + total_slack(second):
        return Verdict(DIFFERENT, f"they take a random state to states that are {gap:.1e} apart", bound)
    if bound is None:
        cause = "they are not equal, and no certificate bounds their distance"
        return Verdict(UNKNOWN, cause) if verdict.status == DIFFERENT else verdict
    if math.isinf(bound):
        return Verdict(UNKNOWN, "a loop whose rounds are not known adds error in each")
    return Verdict(UNKNOWN, f"the bound on their distance is {_rounded_up(bound)}, more than {within:g}", bound)


def _gap(first: Program, second: Program) -> float:
    """A lower bound on the distance, which is 0 unless both are plain unitaries that can be simulated."""
    one, other = without_barriers(first), without_barriers(second)
    both = np.concatenate([one.gates, other.gates])
    if one.fences or other.fences or symbolic_rests(both):
        return 0.0
    both, wires = compact(both)
    return distance(both[: len(one.gates)], both[len(one.gates) :], len(wires)) or 0.0


def _rounded_up(bound: float) -> str:
    shown = f"{bound:.3g}"
    return shown if float(shown) >= bound else f"{float(shown) + 10 ** (math.floor(math.log10(bound)) - 2):.3g}"
