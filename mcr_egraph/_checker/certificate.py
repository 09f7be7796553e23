"""Follows a certificate from a circuit to the PBC that it claims, and trusts none of its lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mcr_egraph._checker.lemma_text import read_lemma
from mcr_egraph._checker.step import Rejected, apply_step
from mcr_egraph._checker.sums import Sums
from mcr_egraph._checker.sweep import Frame, Sweep
from mcr_egraph._errors import located
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Lemma
from mcr_egraph._pbc.rows import Rotation

MAGIC = "mcr-egraph certificate"
VERSION = 1
_NUMBERS = re.compile(r"(?: [0-9]{1,12})*")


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
        elif word == "lemma" and (lemma := read_lemma(line)):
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


def follow(gates: Gates, qubits: int, claims: Claims, sums: Sums) -> tuple[list[Rotation], Frame]:
    """The PBC that the claims make of a circuit. It equals the circuit, or this raises Rejected."""
    sweep, merges = Sweep(qubits, sums), dict(claims.merges)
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
            apply_step(patch, frame, *step)
        result += seen[: start - done] + patch
        done = stop
    frame.follow(sweep.frame)
    return result, frame
