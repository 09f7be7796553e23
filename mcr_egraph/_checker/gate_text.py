"""Gates as the words of a line in a certificate: `h:0`, `cx:0:1`, `fence`, and `p:0:1/4` for a PHASE by π/4.

After its multiple of π, a PHASE may have a float in radians, and then a `SYMBOL=FACTOR` for each of its symbols.
"""

from fractions import Fraction
from urllib.parse import quote, unquote

import numpy as np

from mcr_egraph._limits import MAX_QUBITS
from mcr_egraph._pbc.angles import PI, Angle
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE, Gate, Gates, gate_array
from mcr_egraph._pbc.symbols import handle, linear

_NAMES = ("h", "x", "y", "p", "cx", "cz", "fence")
_LARGEST = 1e9  # radians


def gates_text(gates: Gates) -> str:
    unnumbered = np.where(gates[:, :1] == FENCE, [FENCE, 0, 0, 0], gates)
    rows = list(map(tuple, unnumbered.tolist()))
    words = {row: _word(*row) for row in set(rows)}
    return " ".join(map(words.__getitem__, rows))


def _word(op: int, qubit: int, other: int, rest: int) -> str:
    if op != PHASE:
        return "fence" if op == FENCE else f"{_NAMES[op]}:{qubit}" + f":{other}" * (op in (CX, CZ))
    _, constant, terms = linear(Angle.from_words(other, rest).rest)
    symbols = "".join(f":{quote(name, safe='')}={factor}" for name, factor in terms)
    return f"p:{qubit}:{Fraction(other, PI)}" + f":{constant!r}{symbols}" * bool(rest)


def read_gates(words: list[str]) -> Gates | None:
    """None if a word is malformed."""
    try:
        known = {word: _gate(*word.split(":")) for word in set(words)}
    except (ValueError, ArithmeticError):
        return None
    gates = gate_array(map(known.__getitem__, words))
    fences = gates[:, 0] == FENCE
    gates[fences, 1] = np.arange(np.count_nonzero(fences))
    return gates


def _gate(name: str, *fields: str) -> Gate:
    op = _NAMES.index(name)
    arity = {CX: 2, CZ: 2, FENCE: 0}.get(op, 1)
    qubits = [int(field) for field in fields[:arity]]
    if len({q for q in qubits if 0 <= q < MAX_QUBITS}) != arity or (op == PHASE) != (len(fields) > arity):
        raise ValueError(name)
    first, second = [*qubits, 0, 0][:2]
    return (op, first, *_angle(*fields[1:]).words) if op == PHASE else (op, first, second, 0)


def _angle(pis: str, radians: str = "0", *terms: str) -> Angle:
    turns = _ratio(pis) * PI
    if turns.denominator > 1 or not -PI < turns <= PI or not abs(float(radians)) < _LARGEST:
        raise ValueError(pis)
    factors = {unquote(name): _ratio(factor) for name, factor in (term.split("=") for term in terms)}
    return Angle(int(turns), handle(factors, float(radians) or 0.0))


def _ratio(text: str) -> Fraction:
    above, _, below = text.partition("/")
    return Fraction(int(above), int(below or 1))
