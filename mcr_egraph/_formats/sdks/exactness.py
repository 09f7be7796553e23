"""Holds an SDK's expansion of a gate against the gate's own matrix.

Numerical synthesis may round a gate to a simpler one nearby, and some expansions drop the global phase.
"""

import cmath
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._formats.qasm.values import real
from mcr_egraph._formats.sdks.steps import Step, Unexpanded, global_phase

WIDEST = 8  # qubits of a gate whose matrix is still cheap to get
ERROR = 1e-9  # in an amplitude: far above the rounding of a long expansion, far below a simpler gate's distance
_ROUNDING = 1e-12

Amplitudes = NDArray[np.complex128]


def probe(qubits: int) -> Amplitudes:
    """A fixed state with no structure."""
    parts = np.random.default_rng(0).normal(size=(2, 1 << qubits))
    return (parts[0] + 1j * parts[1]) / np.linalg.norm(parts)


def corrected(steps: Sequence[Step], found: Amplitudes, wanted: Amplitudes) -> list[Step]:
    """The steps with the global phase that turns what they give into what is wanted. Raises Unexpanded if none does."""
    phase = cmath.phase(np.vdot(found, wanted))
    if not np.allclose(found * cmath.exp(1j * phase), wanted, rtol=0, atol=ERROR):
        raise Unexpanded(inexact=True)
    return [*steps, *global_phase(real(phase))] if abs(phase) > _ROUNDING else list(steps)
