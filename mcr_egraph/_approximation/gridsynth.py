"""One rotation by Qiskit's gridsynth, for errors that the lattice cannot reach."""

import importlib
from functools import lru_cache
from itertools import groupby

from mcr_egraph._approximation.exact import from_quarters
from mcr_egraph._errors import InputError
from mcr_egraph._pbc.angles import PI, T_TURNS, Angle, angle
from mcr_egraph._pbc.gates import Gate, H, X, phase_gates

_EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": -2, "tdg": -1}


def check_gridsynth(epsilon: float) -> None:
    try:
        importlib.import_module("qiskit.transpiler.passes.synthesis.synthesize_rz_rotations")
    except ImportError:
        raise InputError(
            f"an error of {epsilon:.3g} for one rotation needs Qiskit 2.5 or later: install the extra named gridsynth"
        ) from None


def gridsynth(theta: Angle, epsilon: float) -> list[Gate]:
    """Gates that should be within `epsilon`. Angles that differ by sign or by a multiple of π/2 share one search."""
    check_gridsynth(epsilon)
    quarters, radians = from_quarters(theta)
    gates = phase_gates(0, angle(quarters * (PI // 2)))
    names = _names(abs(radians), 2 * epsilon)  # its epsilon bounds the diamond norm, which is twice ours
    for diagonal, run in groupby(names if radians > 0 else names[::-1], _EIGHTHS.__contains__):
        if diagonal:
            gates += phase_gates(0, angle((T_TURNS if radians > 0 else -T_TURNS) * sum(map(_EIGHTHS.__getitem__, run))))
        else:
            gates += [({"h": H, "x": X}[name], 0, 0, 0) for name in run]
    return gates


@lru_cache(maxsize=4096)
def _names(radians: float, epsilon: float) -> list[str]:
    """By the pass, which first clears the caches of the whole process. What is in them changes the answer."""
    from qiskit import QuantumCircuit
    from qiskit.transpiler.passes import SynthesizeRZRotations

    circuit = QuantumCircuit(1)
    circuit.rz(radians, 0)
    return [step.name for step in SynthesizeRZRotations(synthesis_error=epsilon, cache_error=0)(circuit)]
