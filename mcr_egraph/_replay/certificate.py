"""Writes the steps of a run in the certificate format, which ``docs/formats.md`` describes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mcr_egraph._checker.certificate import MAGIC, VERSION
from mcr_egraph._checker.lemma_text import lemma_line
from mcr_egraph._pbc.edits import Patch
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Lemma


class Proof(NamedTuple):
    """The steps in one stretch."""

    partners: Gates
    patches: list[Patch]


def certificate_text(proofs: Iterable[Proof]) -> str:
    return "\n".join([f"{MAGIC} {VERSION}", *_lines(proofs), "end", ""])


def _lines(proofs: Iterable[Proof]) -> Iterator[str]:
    numbers: dict[Lemma, int] = {}
    for partners, patches in proofs:
        yield "stretch"
        for later in np.flatnonzero(partners >= 0).tolist():
            yield f"merge {partners[later]} {later}"
        for patch in patches:
            yield f"patch {patch.start} {patch.stop}"
            for edit in patch.edits:
                for lemma, positions in edit.each_step():
                    if lemma not in numbers:
                        numbers[lemma] = len(numbers)
                        yield lemma_line(numbers[lemma], lemma)
                    yield f"step {numbers[lemma]} {' '.join(map(str, positions))}"
