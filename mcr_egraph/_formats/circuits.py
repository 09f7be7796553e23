"""Takes a circuit in whatever form it comes, and gives one back in that form."""

import os
import re
from typing import Any, NamedTuple

import numpy as np

from mcr_egraph._errors import CheckError, InputError
from mcr_egraph._files import PathLike, normalize, read_text
from mcr_egraph._formats.controls import expand
from mcr_egraph._formats.files.pbc import MAGIC, read_pbc, write_pbc
from mcr_egraph._formats.files.qc import read_qc, write_qc
from mcr_egraph._formats.qasm.reader import read_qasm
from mcr_egraph._formats.qasm.writer import write_qasm
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._formats.sdks import adapter
from mcr_egraph._pbc.program import Program, numbered, packed_of
from mcr_egraph._pbc.rows import Packed
from mcr_egraph._synthesis.ladder import ladders

FORMATS = ("qasm", "qc", "pbc")  # which are their suffixes too
_FIRST_WORDS = re.compile(r"(?:\s+|#[^\n]*)*+(.{0,20})")


class Source(NamedTuple):
    """The text of a file, for a worker that may not see the file, and the name of the file that is wanted back."""

    text: str
    name: str
    target: str = ".qasm"

    @classmethod
    def of(cls, path: PathLike, target: str = ".qasm") -> "Source":
        return cls(read_text(path), "<stdin>" if os.fspath(path) == "-" else os.fspath(path), target)


def is_path(circuit: Any) -> bool:
    if not isinstance(circuit, str):
        return isinstance(circuit, os.PathLike)
    return "\n" not in circuit and (";" not in circuit or os.path.isfile(circuit))


def circuit_files(path: PathLike) -> list[str]:
    """The path itself, or for a folder the circuit files in it."""
    if not os.path.isdir(path):
        return [os.fspath(path)]
    names = sorted(name for name in os.listdir(path) if name.rpartition(".")[2].lower() in FORMATS and name[0] != ".")
    if not names:
        raise InputError(f"{os.fspath(path)}: the folder holds no .qasm, .qc or .pbc file")
    return [os.path.join(path, name) for name in names]


def load(circuit: Any, reading: Reading = USUAL) -> Program:
    circuit = Source.of(circuit) if is_path(circuit) else circuit
    if isinstance(circuit, Program):
        return circuit
    if isinstance(circuit, Source):
        return parse(circuit.text, circuit.name, reading)
    if isinstance(circuit, str):
        return parse(normalize(circuit, "<text>"), "<text>", reading)
    if isinstance(circuit, Packed):
        return _from_pbc(circuit, "<PBC>")
    sdk = adapter(circuit)
    try:
        program = sdk.read(circuit, reading)
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"<{type(circuit).__name__}>: {error}") from None
    return expand(program)


def parse(text: str, source: str, reading: Reading) -> Program:
    """Read text in the format that its first words show, or else that the name of its file does."""
    start = _FIRST_WORDS.findall(text[:100_000])[0]
    if start.startswith(MAGIC) or (source.endswith(".pbc") and not start.startswith(("OPENQASM", "."))):
        return _from_pbc(read_pbc(text, source), source)
    if start.startswith(".") or (source.endswith(".qc") and not start.startswith(("OPENQASM", "//"))):
        return read_qc(text, source, reading)
    return expand(read_qasm(text, source, reading))


def _from_pbc(packed: Packed, source: str) -> Program:
    return Program(ladders(packed), numbered(len(packed.frame) // 2), "pbc", source)


def in_form_of(original: Any, program: Program) -> Any:
    """The program as the same kind of thing as the original; for a path, as OpenQASM text."""
    if is_path(original):
        return as_text(program, "qasm")
    if isinstance(original, str | Source):
        return as_text(program, format_of(program.kind, getattr(original, "target", "")))
    return adapter(original).write(program, original)


def format_of(kind: str, path: PathLike) -> str:
    """The format that a file's suffix asks for, or else that of this kind of program."""
    for name in os.fspath(path).rpartition(".")[2].lower(), kind:
        if name in FORMATS:
            return name
    return "qasm"


def as_text(program: Program, form: str) -> str:
    if program.fences and (form != "qasm" or not program.kind.startswith("qasm")):
        raise InputError(
            f"{program.source}: its measurements, barriers, conditions or opaque gates cannot be written as .{form}"
        )
    if form == "pbc":
        return write_pbc(packed_of(program))
    if form == "qc":
        return write_qc(program)
    text = write_qasm(program)
    # Physical qubits, such as $3, are numbered as they first appear, so their numbers would not agree.
    declared = not any(name.startswith("$") for name in program.qubits)
    if declared and not np.array_equal(read_qasm(text, "<output>", USUAL).gates, program.gates):
        raise CheckError("the written circuit does not read back to the same gates")
    return text
