"""The file formats. A new one is a module in ``files/`` and a line in :data:`FORMATS`."""

import importlib
import os
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from mcr_egraph._errors import InputError
from mcr_egraph._files import PathLike
from mcr_egraph._formats.reading import Reading
from mcr_egraph._pbc.program import Program


class Format(NamedTuple):
    """A file format.

    Attributes:
        suffixes: The first is its name, and begins the `kind` of the programs that it reads.
        opening: A pattern for the first words of a file, comments that start with # aside.
        read: Takes the text and the name of its file. It may leave deferred fences for controlled gates.
        write: None if the format cannot hold a T gate.
        check: Refuses, before a run, a program that `write` could not take however it is optimized.
    """

    suffixes: tuple[str, ...]
    opening: str
    read: Callable[[str, str, Reading], Program]
    write: Callable[[Program], str] | None = None
    check: Callable[[Program], None] = lambda program: None

    @property
    def name(self) -> str:
        return self.suffixes[0]


def _later(module: str, name: str) -> Callable[..., Any]:
    """A function whose module loads when it is called, so that a verdict rests on the code of no other format."""
    return lambda *arguments: getattr(importlib.import_module(f"{__package__}.{module}"), name)(*arguments)


def _checked_qasm(program: Program) -> str:
    from mcr_egraph._formats.files.pbc2 import KIND as PBC_2
    from mcr_egraph._formats.qasm.writer import checked_qasm

    if program.kind == PBC_2:
        program = replace(program, kind="qasm3")
    if program.fences and not program.kind.startswith("qasm"):
        name, kind = program.fences[0].name, program.kind
        raise InputError(f"{program.source}: its `{name}` cannot be written as OpenQASM here: export it with {kind}")
    return checked_qasm(program)


_READ_QC = _later("files.qc", "read_qc")
QASM = Format(("qasm",), r"OPENQASM|//|/\*", _later("qasm.reader", "read_qasm"), _checked_qasm)
FORMATS = (  # of two openings that fit, the first counts
    QASM,
    Format(
        ("real",),
        r"(?i)\.(version|numvars|variables|model|inputs|constants|define|module)\b",
        _later("files.real", "read_real"),
    ),
    Format(("qc",), r"\.", _READ_QC, _later("files.qc", "write_qc"), _later("files.qc", "check_qc")),
    Format(("tfc",), r"\.", _READ_QC),
    Format(
        ("quipper", "quip"),
        "Inputs:",
        _later("files.quipper", "read_quipper"),
        _later("files.quipper_writer", "write_quipper"),
        _later("files.quipper_writer", "check_quipper"),
    ),
    Format(
        ("pbc",),
        "mcr-egraph pbc",
        _later("files.pbc_programs", "read_program"),
        _later("files.pbc_programs", "write_program"),
        _later("files.pbc_programs", "check_program"),
    ),
)
_FIRST_WORDS = re.compile(r"(?:\s+|#[^\n]*)*+(.{0,20})")


def by_suffix(path: PathLike) -> Format | None:
    _, point, suffix = os.fspath(path).lower().rpartition(".")
    return next((known for known in FORMATS if point and suffix in known.suffixes), None)


def by_content(text: str, source: str) -> Format:
    """The format that the first words show, or else the name of the file."""
    start = _FIRST_WORDS.findall(text[:100_000])[0]
    return next((known for known in FORMATS if re.match(known.opening, start)), by_suffix(source) or QASM)
