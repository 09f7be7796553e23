"""Replaces every block of a program by its Clifford+T word, and charges the error."""

import math
import struct
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from mcr_egraph._approximation.choice import Use, Words
from mcr_egraph._approximation.fusion import Blocks
from mcr_egraph._approximation.searches import REACH
from mcr_egraph._approximation.word import Block, Word
from mcr_egraph._checker.numerical import Block as Step
from mcr_egraph._errors import InputError
from mcr_egraph._limits import MAX_GATES
from mcr_egraph._pbc.account import charged, error_bound, total_slack
from mcr_egraph._pbc.angles import total
from mcr_egraph._pbc.gates import FENCE, Gates, gate_array
from mcr_egraph._pbc.parts import with_each_part
from mcr_egraph._pbc.program import Program

Choose = Callable[[Sequence[Block], Mapping[Use, int]], Words]


class Approximation(NamedTuple):
    """A program in Clifford+T.

    Attributes:
        program: It has the same fences, and its phase and those of its bodies are the nearest ones.
        steps: For the program and each body in it, the word of each block, as a certificate holds it.
        remarks: What the user has to be told.
    """

    program: Program
    steps: list[list[Step]]
    remarks: list[str]


def words_for(blocks: Blocks, choose: Choose) -> list[list[Word]]:
    """The word of each block. The same input gives the same words, unless the searches are stopped."""
    numbers: dict[bytes, int] = {}
    uses: list[list[Use]] = []
    for (part, runs), ranges in zip(blocks.program.nested(), blocks.ranges, strict=True):
        wireless = part.gates * [1, 0, 1, 1]
        keys = (wireless[start:stop].tobytes() for start, stop in ranges.tolist())
        uses.append([(numbers.setdefault(key, len(numbers)), max(runs, 1)) for key in keys])
    distinct = [Block.of(tuple(struct.iter_unpack("4q", key))) for key in numbers]
    chosen = choose(distinct, Counter(chain.from_iterable(uses)))
    supply = {use: chain.from_iterable(repeat(*item) for item in own) for use, own in chosen.items()}
    return [[next(supply[use]) for use in own] for own in uses]


def with_words(blocks: Blocks, words: list[list[Word]]) -> Approximation:
    changes, steps = zip(blocks.ranges, words, strict=True), list[list[Step]]()
    result = with_each_part(blocks.program, lambda part: _replaced(part, *next(changes), steps))
    return Approximation(result, steps, list(_remarks(result, words)))


def _replaced(program: Program, ranges: Gates, words: list[Word], steps: list[list[Step]]) -> Program:
    steps.append([])
    if not words:
        return program
    _, firsts, which, counts = np.unique([id(word) for word in words], True, True, True)
    used = [(words[first], count) for first, count in zip(firsts.tolist(), counts.tolist(), strict=True)]
    if len(program.gates) + sum(count * (len(word.gates) - 1) for word, count in used) > MAX_GATES:
        raise InputError(f"{program.source}: in Clifford+T it passes the limit of {MAX_GATES:,} gates")
    arrays = [gate_array(word.gates) for word, _ in used]
    gates = _spliced(program.gates, ranges, which, arrays)
    positions = ranges - np.cumsum(program.gates[:, 0] == FENCE)[ranges[:, :1]]
    steps[-1] += (Step(range(*ends), arrays[k]) for ends, k in zip(positions.tolist(), which.tolist(), strict=True))
    phase = total([(program.phase, 1), *((word.phase, count) for word, count in used)])
    error = math.fsum(count * word.error for word, count in used)
    return charged(replace(program, gates=gates, phase=phase), 2 * error)


def _spliced(gates: Gates, ranges: Gates, which: Gates, words: list[Gates]) -> Gates:
    """Put ``words[which[k]]``, on the same qubit, in place of the k-th range."""
    sizes = np.array([len(word) for word in words], np.int64)
    edges = np.bincount(ranges[:, 0], minlength=len(gates) + 1) - np.bincount(ranges[:, 1], minlength=len(gates) + 1)
    starts, lengths = np.arange(len(gates)), 1 - np.cumsum(edges)[:-1]
    starts[ranges[:, 0]], lengths[ranges[:, 0]] = (len(gates) + np.cumsum(sizes) - sizes)[which], sizes[which]
    offsets = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    result = np.concatenate([gates, *words])[np.repeat(starts, lengths) + offsets]
    result[:, 1] = np.repeat(gates[:, 1], lengths)
    return result


def _remarks(program: Program, words: list[list[Word]]) -> Iterator[str]:
    methods = Counter(word.method for own in words for word in own)
    if count := methods["gridsynth"]:
        yield (
            f"{program.source}: gridsynth approximated {count} of the rotations or blocks, one rotation at a time: "
            f"the search for the least T-count ends at errors of about {REACH:g}"
        )
    if count := methods["rotations"]:
        yield f"{program.source}: {count} fused blocks were approximated one rotation at a time, as their search ended"
    if math.isinf(error_bound(program)):
        yield (
            f"{program.source}: a loop whose rounds are not known holds approximated rotations, so the error has no "
            f"bound; it is at most {total_slack(program) / 2:.3g} if each such loop runs once, and grows with every "
            "round"
        )
