"""Between programs and PBC files. Version 2 is written only where version 1 cannot hold the program."""

from collections.abc import Sequence

from mcr_egraph._formats.files.pbc import Lines, read_version_1, write_pbc
from mcr_egraph._formats.files.pbc2 import read_version_2, write_version_2
from mcr_egraph._formats.qasm.primitives import Rounding
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._formats.record import meanings_in
from mcr_egraph._pbc.account import charged
from mcr_egraph._pbc.convert import settled
from mcr_egraph._pbc.program import Program, numbered, symbolic_rests
from mcr_egraph._pbc.rows import Packed, Rotation, pack, unpack
from mcr_egraph._pbc.symbols import kept
from mcr_egraph._surgery.conversion import check, computation_of
from mcr_egraph._surgery.operations import ROTATE, Computation
from mcr_egraph._synthesis.ladder import ladders


def program_of(packed: Packed, source: str, reading: Reading = USUAL) -> Program:
    kept().keep(symbolic_rests(packed.rotations))  # the program may outlive the PBC
    qubits, rounding = len(packed.frame) // 2, Rounding(reading)
    if reading.angle_tolerance > USUAL.angle_tolerance and not reading.before_3:
        rotations = [Rotation(axis, rounding.rounded(theta)) for axis, theta in unpack(packed.rotations)]
        packed = settled(Packed(pack(rotations, qubits), packed.frame))
    return Program(ladders(packed), numbered(qubits), "pbc", source, slack=rounding.slack)


def read_program(text: str, source: str, reading: Reading) -> Program:
    lines = Lines(text, source)
    if lines.version > 1:
        return read_version_2(lines, reading)
    packed, slack = read_version_1(lines)
    return charged(program_of(packed, source, reading), slack)


def check_program(program: Program) -> None:
    check(program, meanings_in(program))


def write_program(program: Program) -> str:
    return text_of(computation_of(program, meanings_in(program)))


def text_of(computation: Computation) -> str:
    if any(step.kind != ROTATE or step.condition or step.angle.symbolic for step in computation.steps):
        return _with_notes(write_version_2(computation), computation.notes)
    rotations = pack((Rotation(step.axis, step.angle) for step in computation.steps), computation.qubits)
    return _with_notes(write_pbc(Packed(rotations, computation.frame)), computation.notes)


def _with_notes(text: str, notes: Sequence[str]) -> str:
    first, _, rest = text.partition("\n")
    return "\n".join([first, *(f"# {line}" for note in notes for line in note.splitlines()), rest])
