"""Which wires a tape has: those that its operations act on, and the work wires that they declare."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import pennylane as qml

from mcr_egraph._formats.reading import USUAL, Reading


def wires_of(tape: Any, reading: Reading = USUAL) -> list[Any]:
    """Sorted. A measurement of all wires would also see a new one, so then no work wire is added."""
    wires = dict.fromkeys(wire for operation in tape.operations for wire in operation.wires)
    if not reading.before_3 and all(measurement.wires for measurement in tape.measurements):
        wires |= work_wires(tape.operations)
    return sorted(wires, key=lambda wire: (0, wire, "") if isinstance(wire, Integral) else (1, 0, repr(wire)))


def work_wires(operations: Iterable[Any]) -> dict[Any, None]:
    """Those that the operations declare, or any that they are made of."""
    found: dict[Any, None] = {}
    for operation in operations:
        for name, setting in (*operation.hyperparameters.items(), ("operands", getattr(operation, "operands", ()))):
            if name in ("work_wire", "work_wires") and setting is not None:
                found |= dict.fromkeys(qml.wires.Wires(setting))
            else:
                inner = setting if isinstance(setting, list | tuple) else [setting]
                found |= work_wires(part for part in inner if isinstance(part, qml.operation.Operator))
    return found


def is_dynamic(wire: Any) -> bool:
    """Whether it exists only from its allocation on."""
    return type(wire).__name__ == "DynamicWire"


def paired(first: Any, second: Any, reading: Reading) -> tuple[Any, Any]:
    """Each with the work wires that only the other has, as wires are matched by position."""
    own, other = set(wires_of(first, reading)), set(wires_of(second, reading))
    extra = (own ^ other) & work_wires([*first.operations, *second.operations]).keys()
    if reading.before_3 or not extra or not own <= other | extra:
        return first, second
    with qml.QueuingManager.stop_recording():
        idle = qml.Identity(list(extra))
    first, second = (t.copy(ops=[*t.operations, idle], trainable_params=t.trainable_params) for t in (first, second))
    return first, second
