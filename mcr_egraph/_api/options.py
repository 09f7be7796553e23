"""The options that ``optimize`` and ``verify`` share."""

import math
from collections.abc import Iterable
from numbers import Integral, Real

from mcr_egraph._errors import InputError
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._pbc.program import Program, with_spare_names

Zero = bool | str | int | Iterable[str | int] | None
MAX_TOLERANCE = 0.01


def reading_for(angle_tolerance: float | None, spare_qubits: int = 0) -> Reading:
    if not isinstance(spare_qubits, Integral) or isinstance(spare_qubits, bool) or spare_qubits < 0:
        raise InputError(f"the spare qubits must be a whole number of at least 0, not {spare_qubits!r}")
    if angle_tolerance is None:
        return Reading(spare_qubits=int(spare_qubits))
    if not (
        isinstance(angle_tolerance, Real) and math.isfinite(angle_tolerance) and 0 <= angle_tolerance <= MAX_TOLERANCE
    ):
        raise InputError(f"the angle tolerance must be 0 to {MAX_TOLERANCE} radians, not {angle_tolerance!r}")
    return Reading(max(float(angle_tolerance), USUAL.angle_tolerance), spare_qubits=int(spare_qubits))


def start_of(program: Program, zero: Zero) -> dict[int, int]:
    """The bit of each qubit that the option names. A register named `all` or `declared` goes before the word."""
    program = with_spare_names(program, 0)  # these may be in any state
    if zero is None or isinstance(zero, bool):
        return dict.fromkeys(range(len(program.qubits) if zero else 0), 0)
    words = {"all": range(len(program.qubits)), "declared": program.zeros}
    known = {**words, **program.registers, **{name: [number] for number, name in enumerate(program.qubits)}}
    chosen: dict[int, int] = {}
    for item in zero if isinstance(zero, Iterable) and not isinstance(zero, str) else [zero]:
        if isinstance(item, Integral) and not isinstance(item, bool) and 0 <= int(item) < len(program.qubits):
            chosen[int(item)] = 0
        elif isinstance(item, str) and item in known:
            chosen |= dict.fromkeys(known[item], 0)
            chosen |= dict.fromkeys(program.ones if item == "declared" and known[item] is program.zeros else (), 1)
        else:
            names = ", ".join([*program.registers, *program.qubits][:6])
            raise InputError(
                f"{program.source}: zero names {item!r}, which is none of its registers or qubits ({names}, …)"
            )
    return dict(sorted(chosen.items()))
