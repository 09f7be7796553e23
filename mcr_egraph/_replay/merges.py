"""Kernel: redoes merges from their record. It shares no index with the kernel that found them."""

import cython
import numpy as np
from cython.cimports.mcr_egraph._pbc.bits import (
    Longs,
    Words,
    add_angle,
    angle_at,
    angle_of,
    anticommute,
    clear,
    copy,
    equal,
    i64,
    is_zero,
    longs,
    lowest,
    multiply,
    or_into,
    phase_at,
    push_past_all,
    row_size,
    settle,
    u64,
    words,
)

from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.rows import Packed, identity_frame, width


@cython.cfunc
def _in_frame(result: Words, row: Words, frame: Words, w: i64) -> cython.void:
    clear(result, 2 * w)
    copy(result + phase_at(w), row + phase_at(w), row_size(w) - phase_at(w))
    k: i64
    for k in range(2 * w):
        word: u64 = row[k]
        while word:
            multiply(result, frame + (2 * (64 * (k % w) + lowest(word)) + k // w) * row_size(w), 0, w)
            word &= word - 1


@cython.cfunc
def _overlap(a: Words, b: Words, w: i64) -> cython.bint:
    k: i64
    for k in range(w):
        if (a[k] & b[w + k]) | (a[w + k] & b[k]):
            return True
    return False


def apply_merges(packed: Packed, partners: Gates) -> Packed:
    """Merge rotation ``partners[j]`` into rotation j, for each j in turn that has a partner."""
    count: i64 = len(packed.rotations)
    w: i64 = width(packed.frame)
    size: i64 = row_size(w)
    if len(partners) != count:
        raise CheckError("the merges do not fit the circuit")
    source_rows = np.concatenate(packed)
    result_rows, frame_rows = np.zeros_like(source_rows), identity_frame(len(packed.frame) // 2)
    # For runs of 64 and of 4096 rotations: the OR of their axes, then how many are left.
    small_runs = np.zeros((count // 64 + 1, 2 * w + 1), np.uint64)
    large_runs = np.zeros((count // 4096 + 1, 2 * w + 1), np.uint64)
    source: Words = words(source_rows)
    result: Words = words(result_rows)
    frame: Words = words(frame_rows)
    small: Words = words(small_runs)
    large: Words = words(large_runs)
    partner: Longs = longs(partners)
    frame_count: i64 = len(frame_rows)
    alive: i64 = 2 * w  # where a run keeps that count
    run: i64 = alive + 1
    j: i64
    for j in range(count + frame_count):
        row: Words = result + j * size
        _in_frame(row, source + j * size, frame, w)
        if j >= count:
            continue
        i: i64 = partner[j]
        if i >= 0:
            earlier: Words = result + i * size
            if i >= j or is_zero(angle_of(earlier, w)) or not equal(earlier, row, 2 * w):
                raise CheckError(f"rotations {i} and {j} were merged, but do not share an axis")
            k: i64 = i + 1
            while k < j:
                summary: Words = large + (k >> 12) * run
                if not (summary[alive] and _overlap(summary, row, w)):
                    k = (k | 4095) + 1
                    continue
                summary = small + (k >> 6) * run
                if not (summary[alive] and _overlap(summary, row, w)):
                    k = (k | 63) + 1
                    continue
                if not is_zero(angle_of(result + k * size, w)) and anticommute(result + k * size, row, w):
                    raise CheckError(f"rotations {i} and {j} were merged across rotation {k}")
                k += 1
            add_angle(angle_of(row, w), angle_of(earlier, w), 1 if earlier[phase_at(w)] == row[phase_at(w)] else -1)
            clear(earlier + angle_at(w), 2)
            small[(i >> 6) * run + alive] -= 1
            large[(i >> 12) * run + alive] -= 1
            push_past_all(row, settle(row, w), frame, frame_count, w)
        if not is_zero(angle_of(row, w)):
            or_into(small + (j >> 6) * run, row, 2 * w)
            or_into(large + (j >> 12) * run, row, 2 * w)
            small[(j >> 6) * run + alive] += 1
            large[(j >> 12) * run + alive] += 1
    rotations = result_rows[:count]
    return Packed(rotations[rotations[:, angle_at(w) :].any(axis=1)], result_rows[count:])
