"""One rotation as a word of Clifford+T gates: found by Qiskit's gridsynth, and multiplied out here."""

import importlib
import math
from functools import cache, lru_cache
from itertools import groupby
from numbers import Real
from typing import Any, NamedTuple

from mcr_egraph._errors import CheckError, InputError
from mcr_egraph._pbc.angles import PI, T_TURNS, Angle, angle
from mcr_egraph._pbc.gates import PHASE, Gate, Gates, H, X, gate_array, inverse, phase_gates

LEAST_EPSILON = 1e-15  # gridsynth takes the angle as a float, which is off by up to a twentieth of this
_BITS = 1400  # the largest angle has 1,024 before the point, and the square of the least error 100 after it
_EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": -2, "tdg": -1}


class Word(NamedTuple):
    """``exp(i phase)`` times these gates on qubit 0 is within `error` of a PHASE gate, in operator norm."""

    gates: Gates
    phase: Angle
    error: float


def check_epsilon(epsilon: Any) -> None:
    """Refuse an error that cannot be met, or a missing gridsynth, before any work is done."""
    if isinstance(epsilon, bool) or not isinstance(epsilon, Real) or not LEAST_EPSILON <= float(epsilon) < 1:
        raise InputError(f"epsilon must be a number from {LEAST_EPSILON:g} up to less than 1, not {epsilon!r}")
    try:
        importlib.import_module("mpmath")
        importlib.import_module("qiskit.transpiler.passes.synthesis.synthesize_rz_rotations")
    except ImportError:
        raise InputError("epsilon needs Qiskit 2.5 or later, and mpmath: install the extra named gridsynth") from None


def expected_t(epsilon: float) -> int:
    """The T gates that a rotation by a typical angle takes, which is Ross and Selinger's 3 log₂(1/ε)."""
    return max(1, round(3 * math.log2(1 / epsilon)) - 1)


def word_for(theta: Angle, epsilon: float) -> Word:
    """The word for a numeric angle. Angles that differ by sign or by a multiple of π/2 share one search."""
    real = _reals()
    exact = real.pi * theta.turns / PI + theta.rest
    quarters = int(real.nint(exact / (real.pi / 2)))
    small = exact - quarters * real.pi / 2
    rounded = float(small)
    rounding = float(abs(small - rounded))
    gates, phase, error = _search(abs(rounded), epsilon - math.ulp(1.0) / 4)
    if rounded < 0:
        gates, phase = inverse(gates), Angle(angle(-phase.turns).turns, -phase.rest)
    clifford = gate_array(phase_gates(0, angle(quarters * (PI // 2))))
    return Word(gate_array([*clifford, *gates]), phase, min(epsilon, math.nextafter(error + rounding, 1)))


@cache
def _reals() -> Any:
    """A context of our own, since the precision of mpmath's is the user's."""
    import mpmath

    context = mpmath.mp.clone()
    context.prec = _BITS
    return context


@lru_cache(maxsize=4096)
def _search(radians: float, epsilon: float) -> Word:
    # Its epsilon bounds the diamond norm, which is twice ours. Asking for less serves if that should change.
    for asked in 2 * epsilon, epsilon, epsilon / 4:
        word = _measured(_gates(_gridsynth(radians, asked)), radians)
        if word.error <= epsilon:
            return word
    raise CheckError(f"gridsynth's word for the angle {radians!r} is off by {word.error:.3g}, more than {epsilon:g}")


def _gridsynth(radians: float, epsilon: float) -> list[str]:
    """By the pass, which first clears the caches of the whole process. What is in them changes the answer."""
    from qiskit import QuantumCircuit
    from qiskit.transpiler.passes import SynthesizeRZRotations

    circuit = QuantumCircuit(1)
    circuit.rz(radians, 0)
    return [step.name for step in SynthesizeRZRotations(synthesis_error=epsilon, cache_error=0)(circuit)]


def _gates(names: list[str]) -> list[Gate]:
    gates: list[Gate] = []
    for diagonal, run in groupby(names, _EIGHTHS.__contains__):
        if diagonal:
            gates += phase_gates(0, angle(T_TURNS * sum(_EIGHTHS[name] for name in run)))
        else:
            gates += [({"h": H, "x": X}[name], 0, 0, 0) for name in run]
    return gates


def _measured(gates: list[Gate], radians: float) -> Word:
    """Find the best phase and the error. The first column and the determinant fix the word's matrix, exactly."""
    top, bottom = [1, 0, 0, 0], [0, 0, 0, 0]  # by powers of ω = exp(iπ/4), and over √2 for each H
    determinant = hadamards = 0  # a power of ω
    for kind, _, turns, _ in gates:
        eighths = turns // T_TURNS % 8 if kind == PHASE else 4
        determinant += eighths
        if kind == PHASE:
            for _ in range(eighths):
                bottom = [-bottom[3], *bottom[:3]]
        elif kind == H:
            pairs = list(zip(top, bottom, strict=True))
            top, bottom, hadamards = [a + b for a, b in pairs], [a - b for a, b in pairs], hadamards + 1
        else:
            top, bottom = bottom, top
    # With this phase, the word over the rotation is in SU(2), where one entry gives the distance from 1.
    real = _reals()
    half = real.mpf(radians) / 2
    entry = sum(n * real.cos(half + real.pi * (2 * power - determinant % 16) / 8) for power, n in enumerate(top))
    entry /= real.sqrt(2) ** hadamards
    phase = Angle(angle(PI * (entry < 0) - determinant * (PI // 8)).turns, radians / 2)
    return Word(gate_array(gates), phase, float(real.sqrt(abs(2 - 2 * abs(entry)))))
