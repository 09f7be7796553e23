"""Holds an SDK's expansion of a gate against the gate's own matrix.

Numerical synthesis may round a gate to a simpler one nearby, and some expansions drop the global phase.
"""

import cmath
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._decompositions.matrices import exact_steps
from mcr_egraph._decompositions.steps import Step, Unexpanded, global_phase, rounded_by
from mcr_egraph._formats.reading import Reading
from mcr_egraph._pbc.angles import TOLERANCE
from mcr_egraph._pbc.values import real

WIDEST = 8  # qubits of a gate whose matrix is still cheap to get
ERROR = 1e-9  # in an amplitude: far above the rounding of a long expansion, far below a simpler gate's distance
_ROUNDING = 1e-12

Amplitudes = NDArray[np.complex128]


def probe(qubits: int) -> Amplitudes:
    """A fixed state with no structure."""
    parts = np.random.default_rng(0).normal(size=(2, 1 << qubits))
    return (parts[0] + 1j * parts[1]) / np.linalg.norm(parts)


def points(symbols: Sequence[Any]) -> list[dict[Any, float]]:
    """Values at which to compare gates with symbols. A dropped phase is known only if it is the same at each."""
    starts = (0.31, 0.77) if symbols else (0,)
    return [{symbol: start / (1 + index / 7.3) for index, symbol in enumerate(symbols)} for start in starts]


def exact(matrix: Any, qubits: Sequence[int], reading: Reading) -> list[Step] | None:
    """Exact steps in place of the SDK's, if there are any within the reading's tolerance."""
    if reading.before_3 or not qubits:
        return None
    return exact_steps(matrix, qubits, max(reading.angle_tolerance, TOLERANCE) / 2)


def corrected(steps: Sequence[Step], found: Amplitudes, wanted: Amplitudes) -> list[Step]:
    """The steps with the global phase that turns what they give into what is wanted. Raises Unexpanded if none does."""
    phase = cmath.phase(np.vdot(found, wanted))
    errors = np.abs(found * cmath.exp(1j * phase) - wanted)
    if not errors.max() <= ERROR:
        raise Unexpanded(inexact=True)
    # A random state shows each direction with the weight of one over the dimension.
    slack = rounded_by(float(np.linalg.norm(errors)) * len(errors) ** 0.5) if errors.max() > _ROUNDING else []
    return [*steps, *slack, *(global_phase(real(phase)) if abs(phase) > _ROUNDING else [])]
