"""Cliffords as frames in plain Python, and how to steer one so that given axes come to lie on their qubits."""

from collections.abc import Iterable, Sequence

from mcr_egraph._checker.sweep import Frame
from mcr_egraph._gf2.elimination import Span
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rotation, Rows, pack, unpack


def images(frame: Frame, qubits: Iterable[int] | None = None) -> list[Pauli]:
    """Of X and Z, for each of these qubits or for all."""
    return [image for q in (range(len(frame.xs)) if qubits is None else qubits) for image in (frame.xs[q], frame.zs[q])]


def frame_of(rows: Rows) -> Frame:
    frame, axes = Frame(0), [axis for axis, _ in unpack(rows)]
    frame.xs, frame.zs = axes[::2], axes[1::2]
    return frame


def frame_rows(axes: Iterable[Pauli], qubits: int) -> Rows:
    return pack((Rotation(axis, Angle(0)) for axis in axes), qubits)


def seen(frame: Frame, axis: Pauli) -> Pauli:
    """The operator whose image is this axis."""
    x = sum(axis.anticommutes(image) << q for q, image in enumerate(frame.zs))
    z = sum(axis.anticommutes(image) << q for q, image in enumerate(frame.xs))
    return Pauli(x, z, (axis.phase - frame.image(Pauli(x, z)).phase) & 3)


def between(start: Frame, rotations: Rows, end: Frame) -> Packed:
    """The PBC that makes these rotations, and takes one frame to another."""
    qubits = len(start.xs)
    return Packed(
        pack((Rotation(seen(start, axis), angle) for axis, angle in unpack(rotations)), qubits),
        frame_rows((seen(start, axis) for axis in images(end)), qubits),
    )


def turned(frame: Frame, axes: list[Pauli], wanted: Sequence[Pauli], free: Sequence[int]) -> Frame:
    """A frame near this one, in which the operators that have these axes have the wanted ones.

    Only the images of the free qubits change. Both lists are made of those.
    """
    result = Frame(0)
    result.xs, result.zs = list(frame.xs), list(frame.zs)

    def push(about: Pauli, quarters: int) -> None:
        about = Pauli(about.x, about.z, (about.x & about.z).bit_count() & 3)
        result.push(about, quarters)
        axes[:] = [axis.after_push(about, quarters) for axis in axes]

    for k, goal in enumerate(wanted):
        if axes[k].unsigned != goal.unsigned and not axes[k].anticommutes(goal):
            placed = [(axis, axis.anticommutes(goal)) for axis in axes[:k]]
            push(axes[k].times(_solution([*placed, (axes[k], True), (goal, True)], images(result, free))), 1)
        if axes[k].anticommutes(goal):
            push(axes[k].times(goal), 1)
        if axes[k] != goal:
            push(_solution([*((axis, False) for axis in axes[:k]), (goal, True)], images(result, free)), 2)
    return result


def _solution(conditions: list[tuple[Pauli, bool]], letters: list[Pauli]) -> Pauli:
    """A product of the letters that anticommutes with each of these axes or not, as its condition says."""
    span, chosen, result = Span(), [], Pauli()
    for letter in letters:
        if span.add(sum(letter.anticommutes(axis) << k for k, (axis, _) in enumerate(conditions))) is None:
            chosen.append(letter)
    mask = span.add(sum(wanted << k for k, (_, wanted) in enumerate(conditions))) or 0
    for k, letter in enumerate(chosen):
        result = result.times(letter) if mask >> k & 1 else result
    return result
