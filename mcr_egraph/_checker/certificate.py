"""Follows a certificate from a circuit to the PBC that it claims, and trusts none of its lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mcr_egraph._checker.algebra import holds
from mcr_egraph._checker.sweep import Frame, Sweep, settle
from mcr_egraph._errors import InputError, located
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Cell, Coordinates, Lemma
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Rotation

MAGIC = "mcr-egraph certificate"
VERSION = 1
_NUMBERS = re.compile(r"(?: [0-9]{1,12})*")
_CELL = re.compile(r"([+-][IXYZ]{1,64})(?::(-?[0-9]{1,19}))?")


class Rejected(Exception):
    """A line of a well-formed certificate does not hold."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


Step = tuple[int, Lemma, list[int]]  # with its line


@dataclass
class Claims:
    """What a certificate says of one stretch."""

    merges: dict[int, tuple[int, int]] = field(default_factory=dict)  # later rotation: line, earlier rotation
    patches: list[tuple[int, int, int, list[Step]]] = field(default_factory=list)  # line, start, stop, steps


def read_certificate(text: str, source: str) -> list[Claims]:
    lines = _content(text)
    number, first = next(lines, (1, ""))
    if first != f"{MAGIC} {VERSION}":
        known = first.startswith(MAGIC)
        cause = f"this release reads certificate format {VERSION} only" if known else "this is no certificate"
        raise located(source, number, cause)
    stretches: list[Claims] = []
    lemmas: dict[int, Lemma] = {}
    for number, line in lines:
        word = line.partition(" ")[0]
        numbers = [int(item) for item in line.split()[1:]] if _NUMBERS.fullmatch(line, len(word)) else []
        if line == "end" and next(lines, None) is None:
            return stretches
        if line == "stretch":
            stretches.append(Claims())
        elif word == "lemma" and (lemma := _lemma(line)):
            lemmas[lemma[0]] = lemma[1]
        elif stretches and word == "merge" and len(numbers) == 2 and numbers[1] not in stretches[-1].merges:
            stretches[-1].merges[numbers[1]] = number, numbers[0]
        elif stretches and word == "patch" and len(numbers) == 2:
            stretches[-1].patches.append((number, numbers[0], numbers[1], []))
        elif stretches and stretches[-1].patches and word == "step" and numbers[1:] and numbers[0] in lemmas:
            stretches[-1].patches[-1][3].append((number, lemmas[numbers[0]], numbers[1:]))
        else:
            raise located(source, number, f"{line[:40]!r} is malformed or out of place")
    raise located(source, number, "the certificate stops before its last line, `end`")


def _content(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, " ".join(words)


def _lemma(line: str) -> tuple[int, Lemma] | None:
    parts = re.fullmatch(r"lemma ([0-9]{1,12}) ([^=]+) =([^=]*)", line)
    if not parts or not all(_CELL.fullmatch(word) for word in f"{parts[2]} {parts[3]}".split()):
        return None
    before, after = (
        tuple(Cell(Pauli.parse(axis), int(form or 1)) for axis, form in _CELL.findall(side))
        for side in parts.groups()[1:]
    )
    return int(parts[1]), Lemma(before, after)


def follow(gates: Gates, qubits: int, claims: Claims) -> tuple[list[Rotation], Frame]:
    """The PBC that the claims make of a circuit. It equals the circuit, or this raises Rejected."""
    sweep, merges = Sweep(qubits), dict(claims.merges)
    for index, rotation in enumerate(sweep.frame.rotations(gates)):
        line, partner = merges.pop(index, (0, None))
        if partner is not None and not sweep.reaches(partner, rotation.axis):
            raise Rejected(line, f"rotation {partner} cannot merge into rotation {index}")
        sweep.add(rotation, partner)
    for line, _ in merges.values():
        raise Rejected(line, "the circuit has no such rotation")
    merged, frame, done = list(sweep.live.values()), Frame(qubits), 0
    result: list[Rotation] = []
    for line, start, stop, steps in [*claims.patches, (0, len(merged), len(merged), [])]:
        if not done <= start <= stop <= len(merged):
            raise Rejected(line, "the patch overlaps another, or lies outside the circuit")
        seen = [Rotation(frame.image(axis), angle) for axis, angle in merged[done:stop]]
        patch = seen[start - done :]
        for step in steps:
            _apply(patch, frame, *step)
        result += seen[: start - done] + patch
        done = stop
    frame.follow(sweep.frame)
    return result, frame


def _apply(rotations: list[Rotation], frame: Frame, line: int, lemma: Lemma, positions: list[int]) -> None:
    low, high = min(positions), max(positions) + 1
    role = {position: index for index, position in enumerate(positions)}
    if high > len(rotations) or len(role) < len(positions):
        raise Rejected(line, "the step names a rotation twice, or one that is not there")
    ahead: list[Rotation] = []
    behind: list[Rotation] = []
    passed: list[int] = []
    for position in range(low, high):
        crosses = rotations[position].axis.anticommutes
        blocked = any(crosses(other.axis) for other in reversed(behind))
        crossed = [role[other] for other in passed if crosses(rotations[other].axis)]
        if position not in role:
            (behind if blocked or crossed else ahead).append(rotations[position])
        elif blocked or max(crossed, default=-1) > role[position]:
            raise Rejected(line, "commutation cannot bring these rotations together in this order")
        else:
            passed.append(position)
    coordinates = Coordinates(len(frame.xs))
    if tuple(coordinates.cell(rotations[position]) for position in positions) != lemma.before:
        raise Rejected(line, "the rotations do not have the shape of the lemma")
    try:
        result = [coordinates.rotation(cell) for cell in lemma.after]
        true = holds(lemma)
    except (IndexError, ValueError, InputError):
        true = False
    if not true:
        raise Rejected(line, "the lemma does not hold")
    rotations[low:high] = ahead + result + behind
    for at in reversed(range(low + len(ahead), low + len(ahead) + len(result))):
        rotations[at], quarters = settle(*rotations[at])
        if quarters:
            axis = rotations[at].axis
            rotations[at + 1 :] = [Rotation(p.after_push(axis, quarters), angle) for p, angle in rotations[at + 1 :]]
            frame.push(axis, quarters)
        if not any(rotations[at].angle):
            del rotations[at]
