"""The PBC file format, described in ``docs/formats.md``."""

import re
from collections.abc import Iterator

import numpy as np

from mcr_egraph._errors import InputError, located
from mcr_egraph._formats.files.writing import refuse_fences, refuse_symbols
from mcr_egraph._formats.qasm.expressions import Tokens, formula
from mcr_egraph._formats.reading import Reading
from mcr_egraph._limits import check_qubits
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.pauli import Pauli, letters_of
from mcr_egraph._pbc.program import Program, numbered, packed_of
from mcr_egraph._pbc.rows import Packed, Rotation, identity_frame, unpack
from mcr_egraph._pbc.tableau import from_rotations, tableau_of
from mcr_egraph._synthesis.ladder import ladders

MAGIC = "mcr-egraph pbc"
VERSION = 1


def program_of(packed: Packed, source: str) -> Program:
    return Program(ladders(packed), numbered(len(packed.frame) // 2), "pbc", source)


def read_pbc_program(text: str, source: str, reading: Reading) -> Program:
    return program_of(read_pbc(text, source), source)


def pbc_text(program: Program) -> str:
    refuse_fences(program, "pbc")
    refuse_symbols(program, "pbc")
    return write_pbc(packed_of(program))


def write_pbc(packed: Packed) -> str:
    qubits, (rotations, frame) = len(packed.frame) // 2, packed
    lines = [f"{MAGIC} {VERSION}", f"qubits {qubits}"]
    lines += [f"{axis.text(qubits)} {angle}" for axis, angle in unpack(rotations)]
    if not np.array_equal(frame, identity_frame(qubits)):
        tableau = tableau_of(frame)
        lines.append("clifford")
        lines += [f"{tableau.x_output(q)} {tableau.z_output(q)}".replace("_", "I") for q in range(qubits)]
    return "\n".join([*lines, "end", ""])


def read_pbc(text: str, source: str) -> Packed:
    number = 1

    def content() -> Iterator[str]:
        nonlocal number
        for index, line in enumerate(text.split("\n"), 1):
            if words := line.partition("#")[0].split():
                number = index
                yield " ".join(words)

    try:
        return _parse(content())
    except (ValueError, ArithmeticError) as error:
        raise located(source, number, str(error).removeprefix(": line 1: ")) from None


def _parse(lines: Iterator[str]) -> Packed:
    def following() -> str:
        line = next(lines, None)
        if line is None:
            raise InputError("the file stops before its last line, `end`")
        return line

    version = _number_after(MAGIC, following())
    if version != VERSION:
        raise InputError(f"PBC format {version} is unknown to this release, which reads {VERSION}")
    qubits = _number_after("qubits", following())
    check_qubits(qubits)

    def axis(word: str) -> str:
        if len(letters_of(word)) != qubits:
            raise InputError(f"the axis {word[:40]} does not have {qubits} letters")
        return word

    rotations, angles, tableau = [], {}, None
    while (line := following()) not in ("clifford", "end"):
        word, _, spelling = line.partition(" ")
        pauli = Pauli.parse(axis(word))
        if spelling not in angles:
            angles[spelling] = _angle(spelling)
        rotations.append(Rotation(pauli, angles[spelling]))
    if line == "clifford":
        import stim

        images = [stim.PauliString(axis(word)) for _ in range(qubits) for word in following().partition(" ")[::2]]
        try:
            tableau = stim.Tableau.from_conjugated_generators(xs=images[::2], zs=images[1::2])
        except ValueError:
            raise InputError("these images of X and Z do not commute as those of a Clifford do") from None
        line = following()
    if line != "end" or next(lines, None) is not None:
        raise InputError("expected `end`, as the last line")
    return from_rotations(rotations, qubits, tableau)


def _number_after(words: str, line: str) -> int:
    match = re.fullmatch(rf"{words} ([0-9]{{1,18}})", line)
    if not match:
        raise InputError(f"expected `{words}` and a number, found {line[:40]!r}")
    return int(match[1])


def _angle(spelling: str) -> Angle:
    tokens = Tokens(spelling.encode(), "")
    value = formula(tokens, ())({})
    if tokens.text:
        raise tokens.unexpected("the end of the line")
    return value.angle
