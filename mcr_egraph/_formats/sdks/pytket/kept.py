"""The operations of pytket that are kept. One cannot be pickled by itself, so each is kept as a circuit of its own."""

import json
from collections.abc import Hashable, Sequence
from typing import Any

from pytket import Circuit, OpType, Qubit
from pytket.circuit import Conditional


def put(circuit: Circuit, op: Any, units: Sequence[Any]) -> None:
    conditions, inner = unwrapped(op)
    if op.type == OpType.Barrier:
        circuit.add_barrier(units, op.data)
    elif inner.type == OpType.Barrier and len(conditions) == 1:
        width, value = conditions[0]
        circuit.add_conditional_barrier(units[width:], units[:width], value, inner.data)
    else:
        circuit.add_gate(op, units)


def unwrapped(op: Any) -> tuple[list[tuple[int, int]], Any]:
    """The width and value of each condition, the outermost first, and what they guard."""
    conditions = []
    while op.type == OpType.Conditional:
        conditions.append((op.width, op.value))
        op = op.op
    return conditions, op


def wrapped(conditions: list[tuple[int, int]], op: Any) -> Any:
    for width, value in reversed(conditions):
        op = Conditional(op, width, value)
    return op


def alone(op: Any, units: Sequence[Any]) -> Circuit:
    circuit = Circuit()
    for unit in dict.fromkeys(units):
        (circuit.add_qubit if isinstance(unit, Qubit) else circuit.add_bit)(unit)
    put(circuit, op, units)
    return circuit


def meaning_of(piece: Circuit) -> Hashable:
    """Of the one operation in a circuit. Its text leaves out the UUID that each box gets as it is made."""
    text = json.dumps(piece.to_dict()["commands"][0]["op"])
    return repr(json.loads(text, object_hook=lambda part: sorted(item for item in part.items() if item[0] != "id")))
