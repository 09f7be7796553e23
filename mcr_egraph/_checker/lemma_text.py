"""A lemma as a line of a certificate."""

import re

from mcr_egraph._pbc.lemma import Cell, Lemma
from mcr_egraph._pbc.pauli import Pauli

_CELL = re.compile(r"([+-][IXYZ]{1,64})(?::(-?[0-9]{1,19}))?")


def read_lemma(line: str) -> tuple[int, Lemma] | None:
    parts = re.fullmatch(r"lemma ([0-9]{1,12}) ([^=]+) =([^=]*)", line)
    if not parts or not all(_CELL.fullmatch(word) for word in f"{parts[2]} {parts[3]}".split()):
        return None
    before, after = (
        tuple(Cell(Pauli.parse(axis), int(form or 1)) for axis, form in _CELL.findall(side))
        for side in parts.groups()[1:]
    )
    return int(parts[1]), Lemma(before, after)


def lemma_line(number: int, lemma: Lemma) -> str:
    sides = (" ".join(_cell(cell, lemma.rank) for cell in side) for side in (lemma.before, lemma.after))
    return f"lemma {number} {' = '.join(sides)}  # {', '.join(lemma.rules)}"


def _cell(cell: Cell, rank: int) -> str:
    return cell.axis.text(rank) + (f":{cell.form}" if cell.form != 1 else "")
