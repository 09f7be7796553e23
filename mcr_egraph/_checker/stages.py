"""Follows the stages of a certificate before its last, from the first circuit to the one that the last starts from."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mcr_egraph._checker.certificate import Claims
from mcr_egraph._checker.numerical import with_all_blocks
from mcr_egraph._checker.verdict import Verdict
from mcr_egraph._pbc.gates import FENCE, Gates, is_two_qubit
from mcr_egraph._pbc.parts import other_rotations, with_each_part
from mcr_egraph._pbc.program import Program

MAX_NOISE = 1e-6  # radians; of a larger angle tolerance, numerical steps get no more than this

Compare = Callable[[Program, Program, Sequence[Claims]], Verdict]


def free_rounding(program: Program, tolerance: float) -> float:
    """The radians that an angle tolerance gives the numerical steps: each other angle may be off by that much."""
    return min(tolerance, MAX_NOISE) * other_rotations(program)


def follow_stages(program: Program, stages: Sequence[Sequence[Claims]], compare: Compare) -> tuple[Program, float]:
    """The circuit after the stages, and the error of their numerical steps in radians. Exact ones go to `compare`.

    Raises:
        ValueError: A stage does not hold.
    """
    error = 0.0
    for number, sections in enumerate(stages, 1):
        runs = [count for _, count in program.nested()]
        try:
            if len(sections) != len(runs):
                raise ValueError("it has another number of bodies")
            if any(claims.through is not None for claims in sections):
                program = _exact(program, sections, compare)
            else:
                program, gaps = _numerical(program, sections)
                error += 2 * sum(gap * count for gap, count in zip(gaps, runs, strict=True))
        except ValueError as cause:
            raise ValueError(f"stage {number}: {cause}") from None
    return program, error


def _exact(program: Program, sections: Sequence[Claims], compare: Compare) -> Program:
    each = iter(sections)
    reached = with_each_part(program, lambda part: replace(part, gates=_spelled(part, next(each))))
    if not (verdict := compare(program, reached, sections)):
        raise ValueError(verdict.reason.removeprefix("the certificate is rejected: "))
    return reached


def _spelled(part: Program, claims: Claims) -> Gates:
    gates = claims.through
    if gates is None or claims.blocks:
        raise ValueError("it is neither exact nor numerical")
    fences = gates[:, 0] == FENCE
    qubits = np.concatenate([gates[~fences, 1], gates[is_two_qubit(gates), 2]])
    if np.count_nonzero(fences) != len(part.fences) or qubits.max(initial=-1) >= len(part.qubits):
        raise ValueError("it leads to a circuit with other qubits or fences")
    return gates


def _numerical(program: Program, sections: Sequence[Claims]) -> tuple[Program, list[float]]:
    if any(claims.rounds or claims.patches or claims.runs for claims in sections):
        raise ValueError("it has steps, but no circuit that they lead to")
    each = iter(sections)
    return with_all_blocks(program, lambda _: next(each).blocks)
