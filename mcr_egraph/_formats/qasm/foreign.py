"""The words of other tools, for a gate that neither the file nor its includes define."""

from collections.abc import Callable, Mapping
from functools import cache

from mcr_egraph._controls import controlled_x
from mcr_egraph._formats.qasm.gateset import Definition
from mcr_egraph._formats.scanner import Template
from mcr_egraph._pbc.gates import FENCE, gate_array

_ANCILLA = "staq's local `ancilla` is not supported: declare the qubit with qreg, and pass it to the gate"
REFUSED = {
    **{"ancilla": _ANCILLA, "dirty": _ANCILLA},
    "oracle": "staq's `oracle` is not supported: have staq synthesize it first",
}
# How many of so many operands are controls. The next is the target, and any others are work qubits, which stay idle.
_CONTROLS: dict[str, Callable[[int], int]] = {
    **dict.fromkeys(("mcx", "mcx_gray"), lambda operands: operands - 1),
    "mcx_recursive": lambda operands: operands - 1 - (operands > 5),
    "mcx_vchain": lambda operands: operands - 1 if operands < 4 else (operands + 1) // 2,
}


@cache
def _variadic(name: str) -> Definition:
    def gates(_: object, operands: int) -> Template:
        if not operands or (name == "mcx_vchain" and operands > 3 and not operands % 2):
            raise ValueError(f"gate {name} cannot act on {operands} qubit(s)")
        count = _CONTROLS[name](operands)
        return Template(gate_array([(FENCE, 0, 0, 0)]), fences=[controlled_x(range(count), count)])

    return Definition(name, (), None, None, gates, True)


def of_mqt(name: str, gates: Mapping[str, Definition], prefixes: bool) -> tuple[Definition, int] | None:
    """One of these gates or an ``mcx``, with its controls: if `prefixes`, one for each c before its name."""
    if name in _CONTROLS:
        return _variadic(name), 0
    plain = name.lstrip("c") if prefixes else name
    return (gates[plain], len(name) - len(plain)) if plain in gates and plain != "barrier" else None
