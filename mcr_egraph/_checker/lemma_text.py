"""A lemma as a line of a certificate.

A rotor is a signed axis, and then `:amount` unless the amount is 1. The axis is a string of the letters I, X, Y and Z,
or in a wide lemma the masks of its X part and, after a slash unless it is zero, of its Z part, in hexadecimal.
"""

import re
from functools import lru_cache

from mcr_egraph._pbc.lemma import Lemma, Rotor, qubits_of
from mcr_egraph._pbc.pauli import Pauli

MAX_LETTERS = 64  # a lemma of higher rank is written in hexadecimal
_ROTOR = re.compile(rf"([+-])(?:([IXYZ]{{1,{MAX_LETTERS}}})|([0-9a-f]+)(?:/([0-9a-f]+))?)(?::(-?[0-9]{{1,19}}))?")


def read_lemma(line: str) -> tuple[int, Lemma] | None:
    parts = re.fullmatch(r"lemma ([0-9]{1,12}) ([^=]+) =([^=]*)", line)
    if not parts:
        return None
    words = [side.split() for side in parts.groups()[1:]]
    before, after = (tuple(filter(None, map(_read_rotor, side))) for side in words)
    return (int(parts[1]), Lemma(before, after)) if [len(before), len(after)] == list(map(len, words)) else None


@lru_cache(maxsize=4096)
def _read_rotor(word: str) -> Rotor | None:
    if not (match := _ROTOR.fullmatch(word)):
        return None
    sign, letters, xs, zs, amount = match.groups()
    if letters:
        return Rotor(Pauli.parse(sign + letters), int(amount or 1))
    x, z = int(xs, 16), int(zs or "0", 16)
    return Rotor(Pauli(x, z, ((x & z).bit_count() + 2 * (sign == "-")) & 3), int(amount or 1))


def read_axis(word: str) -> Pauli | None:
    rotor = None if ":" in word else _read_rotor(word)
    return rotor.axis if rotor else None


def axis_text(axis: Pauli, qubits: int) -> str:
    return _rotor_text(Rotor(axis), qubits)


def lemma_line(number: int, lemma: Lemma) -> str:
    rank = max(lemma.rank, qubits_of(lemma.after))
    sides = (" ".join(_rotor_text(rotor, rank) for rotor in side) for side in (lemma.before, lemma.after))
    return f"lemma {number} {' = '.join(sides)}  # {', '.join(lemma.rules)}"


def _rotor_text(rotor: Rotor, rank: int) -> str:
    axis, amount = rotor.axis, f":{rotor.amount}" if rotor.amount != 1 else ""
    if rank <= MAX_LETTERS:
        return axis.text(rank) + amount
    return f"{'-' if axis.sign else '+'}{axis.x:x}{f'/{axis.z:x}' if axis.z else ''}{amount}"
