"""Between programs and PBC files. Version 2 is written only where version 1 cannot hold the program."""

from collections.abc import Sequence

from mcr_egraph._formats.files.pbc import Lines, read_version_1, write_pbc
from mcr_egraph._formats.files.pbc2 import read_version_2, write_form
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.surgery.conversion import form_of
from mcr_egraph._formats.surgery.operations import ROTATE, Form
from mcr_egraph._pbc.program import Program, numbered
from mcr_egraph._pbc.rows import Packed, Rotation, pack
from mcr_egraph._synthesis.ladder import ladders


def program_of(packed: Packed, source: str) -> Program:
    return Program(ladders(packed), numbered(len(packed.frame) // 2), "pbc", source)


def read_program(text: str, source: str, reading: Reading) -> Program:
    lines = Lines(text, source)
    return program_of(read_version_1(lines), source) if lines.version == 1 else read_version_2(lines, reading)


def write_program(program: Program) -> str:
    return text_of(form_of(program))


def text_of(form: Form) -> str:
    if any(step.kind != ROTATE or step.condition or step.angle.symbolic for step in form.steps):
        return _with_notes(write_form(form), form.notes)
    rotations = pack((Rotation(step.axis, step.angle) for step in form.steps), form.qubits)
    return _with_notes(write_pbc(Packed(rotations, form.frame)), form.notes)


def _with_notes(text: str, notes: Sequence[str]) -> str:
    first, _, rest = text.partition("\n")
    return "\n".join([first, *(f"# {line}" for note in notes for line in note.splitlines()), rest])
