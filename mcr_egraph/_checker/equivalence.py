"""Answers whether two circuits are equal up to global phase."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mcr_egraph._checker.certificate import Claims, Rejected, follow
from mcr_egraph._checker.simulate import is_identity
from mcr_egraph._checker.sums import Sums
from mcr_egraph._checker.sweep import Frame, Sweep
from mcr_egraph._pbc.gates import FENCE, Gates, compact, inverse, relabel, stretches
from mcr_egraph._pbc.pauli import Span
from mcr_egraph._pbc.program import BARRIER, Program

EQUIVALENT, DIFFERENT, UNKNOWN = "equivalent", "different", "unknown"


@dataclass(frozen=True)
class Verdict:
    """The answer of :func:`verify`. It is true only if the circuits are equivalent.

    Attributes:
        status: ``"equivalent"``, ``"different"`` or ``"unknown"``.
        reason: How that was found.
    """

    status: str
    reason: str

    def __bool__(self) -> bool:
        return self.status == EQUIVALENT


def judge(first: Program, second: Program, claims: list[Claims] | None) -> Verdict:
    wires = _wires(first, second)
    if wires is None:
        return Verdict(DIFFERENT, f"one has {len(first.qubits)} qubits, and the other {len(second.qubits)}")
    only_barriers = all(f.kind == BARRIER for f in (*first.fences, *second.fences))
    if claims is None and only_barriers:
        pairs = [(first.gates[first.gates[:, 0] != FENCE], second.gates[second.gates[:, 0] != FENCE])]
    elif _fences(first) == _fences(second):
        pairs = list(zip(stretches(first.gates), stretches(second.gates), strict=True))
    else:
        return Verdict(UNKNOWN, "their measurements, barriers, conditions, opaque gates or registers differ")
    if claims is not None and len(claims) != len(pairs):
        return Verdict(UNKNOWN, f"the certificate is rejected: it has {len(claims)} stretches, not {len(pairs)}")
    verdict = Verdict(EQUIVALENT, "the certificate holds" if claims else "their rotations cancel")
    for index, (one, other) in enumerate(pairs):
        found = _compare(one, relabel(other, wires), claims[index] if claims else None)
        if found is None:
            continue
        if found.status == DIFFERENT and (len(pairs) > 1 or not only_barriers):
            if only_barriers and judge(first, second, None).status == DIFFERENT:
                return found
            return Verdict(UNKNOWN, f"stretch {index + 1} differs, though the measurements or others may hide that")
        if not found:
            return found
        verdict = found
    return verdict


def _wires(first: Program, second: Program) -> Gates | None:
    """The first's number for each qubit of the second. Physical qubits go by name, and others by position."""
    numbers = {name: index for index, name in enumerate(first.qubits)}
    if numbers and all(name.startswith("$") for name in (*first.qubits, *second.qubits)):
        return np.array([numbers.setdefault(name, len(numbers)) for name in second.qubits], np.int64)
    return np.arange(len(first.qubits)) if len(first.qubits) == len(second.qubits) else None


def _fences(program: Program) -> list[Any]:
    """The fences, with the declarations that give them their meaning."""
    header = ["".join(line.split()) for line in program.header]
    return [*header, *(fence.meaning for fence in program.fences)] if program.fences else []


def _compare(one: Gates, other: Gates, claims: Claims | None) -> Verdict | None:
    """None if the two cancel exactly."""
    loop, wires = compact(np.concatenate([one, inverse(other)]))
    qubits, doubt = len(wires), "they do not cancel, and are too large to simulate; a certificate would decide"
    try:
        same = _cancels(loop[: len(one)], loop[len(one) :], qubits, claims or Claims())
        if claims and same is None:
            doubt = "the certificate is rejected: its steps do not lead to the second circuit"
    except Rejected as error:
        doubt = f"the certificate is rejected: {error}"
        same = False if _cancels(loop[: len(one)], loop[len(one) :], qubits, Claims()) is False else None
    if same is not None:
        return None if same else Verdict(DIFFERENT, "what is left when they cancel is not the identity")
    same = is_identity(loop, qubits)
    if same is False:
        return Verdict(DIFFERENT, "they take a random state to different states")
    return Verdict(EQUIVALENT, "they agree on a random state") if same and not claims else Verdict(UNKNOWN, doubt)


def _cancels(gates: Gates, undoing: Gates, qubits: int, claims: Claims) -> bool | None:
    """Merge the rotations of a circuit with those of another's inverse. None if that decides nothing."""
    sums = Sums(format_1=True)
    sweep = Sweep(qubits, sums)
    sweep.absorb_all(*follow(gates, qubits, claims, sums))
    middle = sweep.count
    for rotation in sweep.frame.rotations(undoing):
        sweep.absorb(rotation)
    left = list(sweep.live.values())
    if left:  # a loop is the identity from any start, so let its two ends meet as well
        cut = sum(index < middle for index in sweep.live)
        frame, sweep = sweep.frame, Sweep(qubits, sums)
        sweep.absorb_all(left[cut:], frame)
        sweep.absorb_all(left[:cut], Frame(qubits))
    if not sweep.live:
        return sweep.frame.is_identity()
    span = Span()  # rotations about independent axes never make a Clifford
    return False if all(span.add(a.x | a.z << qubits) is None for a, _ in sweep.live.values()) else None
