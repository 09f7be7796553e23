"""Replaces every rotation of a program that is not Clifford+T by its word, and bounds the total error."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcr_egraph._approximation.word import check_epsilon, word_for
from mcr_egraph._errors import InputError
from mcr_egraph._limits import MAX_GATES
from mcr_egraph._pbc import symbols
from mcr_egraph._pbc.account import charged, error_bound, total_slack
from mcr_egraph._pbc.angles import Angle, total
from mcr_egraph._pbc.gates import Gates, is_rotation, is_t
from mcr_egraph._pbc.program import Program, with_bodies


class Approximation(NamedTuple):
    """A program in Clifford+T, and how far it is from the one that it stands for.

    Attributes:
        program: It has the same fences, and its phase and those of its bodies are the nearest ones.
        bound: Its whole error in operator norm, with that of each rotation in it.
        rotations: How many were replaced, with each counted once.
        remarks: What the user has to be told.
    """

    program: Program
    bound: float
    rotations: int
    remarks: tuple[str, ...]


def approximate(program: Program, epsilon: float) -> Approximation:
    """Approximate each rotation within `epsilon` in operator norm. The same input gives the same gates."""
    check_epsilon(epsilon)
    check_numeric(program)
    rotations = sum(int(np.count_nonzero(_is_inexact(part.gates))) for part, _ in program.nested())
    result = _approximated(program, float(epsilon))
    if math.isfinite(bound := error_bound(result)):
        return Approximation(result, bound, rotations, ())
    remark = (
        f"{program.source}: a loop whose rounds are not known holds approximated rotations, so the error has no "
        f"bound; it is at most {total_slack(result) / 2:.3g} if each such loop runs once, and grows with every round"
    )
    return Approximation(result, math.inf, rotations, (remark,))


def check_numeric(program: Program) -> None:
    """Refuse a program in which an angle still depends on a symbol."""
    names = {
        name
        for part, _ in program.nested()
        for rest in np.unique(part.gates[is_rotation(part.gates), 3]).view(np.float64).tolist()
        for name, _ in symbols.linear(rest).terms
    }
    if names:
        shown = ", ".join(sorted(names)[:5]) + ", …" * (len(names) > 5)
        raise InputError(f"{program.source}: epsilon needs numeric angles, so first give a value to {shown}")


def _is_inexact(gates: Gates) -> np.ndarray:
    return is_rotation(gates) & ~is_t(gates)


def _approximated(program: Program, epsilon: float) -> Program:
    program = with_bodies(program, lambda body: _approximated(body, epsilon))
    inexact = _is_inexact(program.gates)
    angles, which, uses = np.unique(program.gates[inexact, 2:], axis=0, return_inverse=True, return_counts=True)
    words = [word_for(Angle.from_words(*pair), epsilon) for pair in angles.tolist()]
    used = list(zip(words, uses.tolist(), strict=True))
    if len(program.gates) + sum(count * (len(word.gates) - 1) for word, count in used) > MAX_GATES:
        raise InputError(f"{program.source}: with epsilon {epsilon:g} it passes the limit of {MAX_GATES:,} gates")
    gates = _spliced(program.gates, inexact, which.ravel(), [word.gates for word in words])
    phase = total([(program.phase, 1), *((word.phase, count) for word, count in used)]) if used else program.phase
    error = math.fsum(count * word.error for word, count in used)
    return charged(replace(program, gates=gates, phase=phase), 2 * error)


def _spliced(gates: Gates, replaced: np.ndarray, which: Gates, words: list[Gates]) -> Gates:
    """Put ``words[which[k]]``, on the same qubit, in place of the k-th replaced gate."""
    sizes = np.array([len(word) for word in words], np.int64)
    starts, lengths = np.arange(len(gates)), np.ones(len(gates), np.int64)
    starts[replaced], lengths[replaced] = (len(gates) + np.cumsum(sizes) - sizes)[which], sizes[which]
    offsets = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    result = np.concatenate([gates, *words])[np.repeat(starts, lengths) + offsets]
    result[:, 1] = np.repeat(gates[:, 1], lengths)
    return result
