"""Names for symbols that a file can hold."""

import re

from mcr_egraph._errors import InputError
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.symbols import handle, linear
from mcr_egraph._surgery.operations import Computation

NAME = re.compile(r"[^\W\d]\w*")
_PLAIN = re.compile(r"([^()*/^+#]+?)(?:#[0-9a-f]{32})?")  # Qiskit's are followed by their UUID
_CONSTANTS = {"pi", "π", "tau", "τ", "euler", "ℇ"}


def used_symbols(computation: Computation) -> list[str]:
    rests = {step.angle.rest for step in computation.steps}
    return sorted({name for rest in rests for name, _ in linear(rest).terms})


def plain_names(computation: Computation) -> dict[str, str]:
    """A distinct identifier for each symbol: ``theta[0]`` becomes ``theta_0``."""
    names: dict[str, str] = {}
    taken = set(_CONSTANTS)
    for symbol in used_symbols(computation):
        if not (match := _PLAIN.fullmatch(symbol)):
            what = computation.symbols.get(symbol) or symbol
            raise InputError(
                f"{computation.source}: the angle {what} is not linear in its symbols, so it cannot be written"
            )
        name = re.sub(r"\W", "_", match[1].removesuffix("]"))
        name = name if NAME.fullmatch(name) else f"_{name}"
        while name in taken:
            name += "_"
        names[symbol] = name
        taken.add(name)
    return names


def renamed(angle: Angle, names: dict[str, str]) -> Angle:
    _, constant, terms = linear(angle.rest)
    return Angle(angle.turns, handle({names[name]: factor for name, factor in terms}, constant)) if terms else angle
