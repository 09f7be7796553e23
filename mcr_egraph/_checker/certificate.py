"""Reads a certificate, in any of the formats that ``docs/certificates.md`` describes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mcr_egraph._checker.collector import uncollected
from mcr_egraph._checker.gate_text import read_gates
from mcr_egraph._checker.lemma_text import read_axis, read_lemma
from mcr_egraph._checker.moves import ClaimedRun, Order, Rewrite
from mcr_egraph._checker.numerical import Block
from mcr_egraph._errors import located
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Lemma

MAGIC = "mcr-egraph certificate"
VERSION = 3
NO_BARRIERS, APPROXIMATED = "barriers dropped", "approximated"
_NUMBERS = re.compile(r"(?: [0-9]{1,12}+)*+")


class Round(NamedTuple):
    """One sweep of merges: for a later rotation, the line and the earlier one, or None if it is dropped."""

    known: bool
    merges: dict[int, tuple[int, int | None]]


class ClaimedPatch(NamedTuple):
    line: int
    start: int
    stop: int
    idle: set[int]
    steps: list[tuple[int, Lemma, list[int]]]  # each with its line


@dataclass
class Claims:
    """What a certificate says of a circuit or a body; in format 1, of the gates between two fences."""

    rounds: list[Round] = field(default_factory=list)
    patches: list[ClaimedPatch] = field(default_factory=list)
    runs: list[ClaimedRun] = field(default_factory=list)  # in place of the rounds and patches
    through: Gates | None = None  # what the rounds and patches lead to, before the last stage
    blocks: list[Block] = field(default_factory=list)  # in place of all that, in a numerical stage
    thinned: bool = True  # whether its positions leave out the blockers that wide fences repeat


class Certificate(NamedTuple):
    version: int
    preamble: set[str]
    sections: list[Claims]  # of the last stage
    earlier: list[list[Claims]]


@uncollected()
def read_certificate(text: str, source: str) -> Certificate:
    lines = _content(text)
    number, first = next(lines, (1, ""))
    if first not in (f"{MAGIC} {version}" for version in range(1, VERSION + 1)):
        known = first.startswith(MAGIC)
        cause = f"this release reads certificate formats 1 to {VERSION} only" if known else "this is no certificate"
        raise located(source, number, cause)
    certificate = Certificate(int(first[-1]), set(), [], [])
    lemmas: dict[int, Lemma] = {}
    words: dict[str, Gates] = {}
    for number, line in lines:
        if line == "end" and next(lines, None) is None:
            if any(claims.blocks or claims.through is not None for claims in certificate.sections):
                raise located(source, number, "the last stage must lead to the second circuit")
            return certificate
        if line.startswith("lemma ") and (lemma := read_lemma(line)):
            lemmas[lemma[0]] = lemma[1]
        elif not (
            _continues(certificate, number, line, lemmas)
            or _opens(certificate, line)
            or _stages(certificate, line, words)
            or _moves(certificate, number, line, lemmas)
        ):
            raise located(source, number, f"{line[:40]!r} is malformed or out of place")
    raise located(source, number, "the certificate stops before its last line, `end`")


def _opens(certificate: Certificate, line: str) -> bool:
    version, preamble, sections, _ = certificate
    if line == ("stretch" if version == 1 else "circuit"):
        sections.append(Claims([Round(False, {})] if version == 1 else [], thinned=version > 2))
    elif version > 1 and not sections and line in (NO_BARRIERS, APPROXIMATED):
        preamble.add(line)
    elif version > 1 and sections and line in ("round", "round known") and not sections[-1].patches:
        sections[-1].rounds.append(Round(line != "round", {}))
    else:
        return False
    return True


def _continues(certificate: Certificate, number: int, line: str, lemmas: dict[int, Lemma]) -> bool:
    word, *items = line.split()
    if not (certificate.sections and _NUMBERS.fullmatch(line, len(word))):
        return False
    numbers = list(map(int, items))
    rounds, patches = certificate.sections[-1].rounds, certificate.sections[-1].patches
    if patches and word == "step" and len(numbers) > 1 and numbers[0] in lemmas:
        patches[-1].steps.append((number, lemmas[numbers[0]], numbers[1:]))
    elif rounds and (word, len(numbers)) in (("merge", 2), ("drop", 1)) and numbers[-1] not in rounds[-1].merges:
        rounds[-1].merges[numbers[-1]] = number, numbers[0] if word == "merge" else None
    elif word == "patch" and len(numbers) == 2:
        patches.append(ClaimedPatch(number, numbers[0], numbers[1], set(), []))
    elif patches and word == "idle" and certificate.version > 1:
        patches[-1].idle.update(numbers)
    else:
        return False
    return True


def _stages(certificate: Certificate, line: str, words: dict[str, Gates]) -> bool:
    """The lines that only a certificate of several stages has."""
    (first, *rest), sections = line.split(), certificate.sections
    if certificate.version < 3 or not sections:
        return False
    if line == "then":
        certificate.earlier.append(sections.copy())
        sections.clear()
    elif first == "word" and rest and (gates := read_gates(rest[1:])) is not None:
        words[rest[0]] = gates
    elif first == "block" and rest[1:] and rest[0] in words and _NUMBERS.fullmatch(line, len(first)):
        sections[-1].blocks.append(Block([int(item) for item in rest[1:]], words[rest[0]]))
    elif first == "through" and sections[-1].through is None and (gates := read_gates(rest)) is not None:
        sections[-1].through = gates
    else:
        return False
    return True


def _moves(certificate: Certificate, number: int, line: str, lemmas: dict[int, Lemma]) -> bool:
    word, *items = line.split()
    items, axes = (items[:2], list(map(read_axis, items[2:]))) if word == "rewrite" else (items, [])
    if certificate.version < 3 or not (certificate.sections and _NUMBERS.fullmatch(" ".join(["", *items]))):
        return False
    numbers, runs = list(map(int, items)), certificate.sections[-1].runs
    if word == "run" and len(numbers) == 2:
        runs.append(ClaimedRun(number, numbers[0], numbers[1], []))
    elif runs and word == "order" and len(numbers) > 1:
        runs[-1].moves.append(Order(numbers[0], numbers[1:]))
    elif runs and word == "rewrite" and len(numbers) == 2 and numbers[0] in lemmas and all(axes):
        runs[-1].moves.append(Rewrite(numbers[1], lemmas[numbers[0]], list(filter(None, axes))))
    else:
        return False
    return True


def _content(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, " ".join(words)
