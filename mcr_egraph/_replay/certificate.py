"""Writes the steps of a run in the certificate format, which ``docs/certificates.md`` describes."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcr_egraph._checker.certificate import MAGIC, VERSION
from mcr_egraph._checker.gate_text import gates_text
from mcr_egraph._checker.lemma_text import axis_text, lemma_line
from mcr_egraph._checker.moves import Move, Order
from mcr_egraph._checker.numerical import Block
from mcr_egraph._pbc.edits import Edit
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Lemma


class Replacement(NamedTuple):
    """Gates that were synthesized anew, both on qubits of their own, of which qubit q is the circuit's ``wires[q]``.

    The old gates hold the cells from `start` on. The edits were made without the blockers that are `idle`.
    """

    old: Gates
    new: Gates
    wires: Gates
    start: int
    idle: NDArray[np.bool_]
    edits: Sequence[Edit]
    moves: Sequence[Move] = ()  # in place of edits, on the cells as the old gates alone give them


class Section(NamedTuple):
    """What was done to a circuit, or to one body in it: rounds of merges, by known states or not, then replacements."""

    rounds: Sequence[tuple[bool, Gates]] = ()
    replacements: Sequence[Replacement] = ()
    skipped: int = 0  # blockers before the first cell that the rounds and replacements count
    blocks: Sequence[Block] = ()  # in place of all that, in a numerical stage


class Stage(NamedTuple):
    """A section for the circuit and for each body; and their gates after it, if it is exact and not the last."""

    sections: Sequence[Section]
    through: Sequence[Gates] = ()


def replacements_in(stages: Iterable[Stage]) -> Iterator[Replacement]:
    return (item for stage in stages for section in stage.sections for item in section.replacements)


def certificate_text(stages: Iterable[Stage], preamble: Iterable[str]) -> str:
    numbers: dict[Lemma, int] = {}
    words: dict[bytes, int] = {}
    lines = [line for stage in stages for line in ("then", *_lines(stage, numbers, words))]
    return "\n".join([f"{MAGIC} {VERSION}", *preamble, *lines[1:], "end", ""])


def _lines(stage: Stage, numbers: dict[Lemma, int], words: dict[bytes, int]) -> Iterator[str]:
    for index, (rounds, replacements, skipped, blocks) in enumerate(stage.sections):
        yield "circuit"
        if stage.through:
            yield f"through {gates_text(stage.through[index])}"
        for members, gates in blocks:
            if gates.tobytes() not in words:
                yield f"word {words.setdefault(gates.tobytes(), len(words))} {gates_text(gates)}"
            yield f"block {words[gates.tobytes()]} {' '.join(map(str, members))}"
        for known, partners in rounds:
            yield "round known" if known else "round"
            later = np.flatnonzero(partners != -1)
            for i, j in zip(partners[later].tolist(), (later + skipped).tolist(), strict=True):
                yield f"merge {i + skipped} {j}" if i >= 0 else f"drop {j}"
        for _, _, wires, start, idle, edits, moves in replacements:
            if moves:
                yield f"run {start} {start + len(idle)}"
                yield from _move_lines(moves, len(wires), numbers)
            if edits:
                yield f"patch {start + skipped} {start + skipped + len(idle)}"
            if edits and idle.any():
                yield f"idle {' '.join(map(str, np.flatnonzero(idle).tolist()))}"
            for lemma, positions in (step for edit in edits for step in edit.each_step()):
                yield from _defined(lemma, numbers)
                yield f"step {numbers[lemma]} {' '.join(map(str, positions))}"


def _move_lines(moves: Sequence[Move], qubits: int, numbers: dict[Lemma, int]) -> Iterator[str]:
    for move in moves:
        if isinstance(move, Order):
            yield f"order {move.start} {' '.join(map(str, move.offsets))}"
        else:
            yield from _defined(move.lemma, numbers)
            axes = "".join(f" {axis_text(axis, qubits)}" for axis in move.witnesses)
            yield f"rewrite {numbers[move.lemma]} {move.start}{axes}"


def _defined(lemma: Lemma, numbers: dict[Lemma, int]) -> list[str]:
    return [] if lemma in numbers else [lemma_line(numbers.setdefault(lemma, len(numbers)), lemma)]
