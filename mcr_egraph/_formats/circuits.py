"""Takes a circuit as a path, as text or from an SDK, and gives one of that kind back."""

import os
from dataclasses import replace
from typing import Any, NamedTuple

from mcr_egraph._controls import expand
from mcr_egraph._errors import InputError
from mcr_egraph._files import PathLike, normalize, read_text, write_atomically
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._formats.registry import FORMATS, QASM, Format, by_content, by_suffix
from mcr_egraph._formats.sdks import adapter
from mcr_egraph._formats.sdks.record import record_of
from mcr_egraph._formats.sdks.spare import with_room
from mcr_egraph._formats.spare import with_spare
from mcr_egraph._pbc.program import Program
from mcr_egraph._pbc.rows import Packed

WRITTEN = tuple(known.name for known in FORMATS if known.write)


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
    names = sorted(name for name in os.listdir(path) if name[0] != "." and by_suffix(name))
    if not names:
        suffixes = ", ".join(f".{known.name}" for known in FORMATS)
        raise InputError(f"{os.fspath(path)}: the folder holds no circuit file ({suffixes})")
    return [os.path.join(path, name) for name in names]


def load(circuit: Any, reading: Reading = USUAL) -> Program:
    circuit = Source.of(circuit) if is_path(circuit) else circuit
    if isinstance(circuit, Program):
        return circuit
    if isinstance(circuit, Source):
        asked = _asked_by(circuit.target)
        program = parse(circuit.text, circuit.name, reading)
        if asked:
            asked.check(program)
        return program
    if isinstance(circuit, str):
        return parse(normalize(circuit, "<text>"), "<text>", reading)
    if isinstance(circuit, Packed):
        from mcr_egraph._formats.files.pbc_programs import program_of

        return program_of(circuit, "<PBC>", reading)
    sdk = adapter(circuit)
    try:
        program = sdk.read(circuit, reading)
    except (ValueError, ArithmeticError) as error:
        source = f"<{type(circuit).__name__}>: "
        raise InputError(source + str(error).removeprefix(source)) from None
    with_room(circuit, program)  # refuses before the run
    return with_spare(replace(program, record=record_of(circuit, program.kind)), program.spare)


def paired(first: Any, second: Any, reading: Reading) -> tuple[Any, Any]:
    """Two circuits that are to be compared. Their SDK may know that they mean the same qubits."""
    try:
        sdk, other = adapter(first), adapter(second)
    except TypeError:
        return first, second
    return sdk.paired(first, second, reading) if sdk is other and hasattr(sdk, "paired") else (first, second)


def parse(text: str, source: str, reading: Reading) -> Program:
    """Read text in the format that its first words show, or else that the name of its file does."""
    program = by_content(text, source).read(text, source, reading)
    program = expand(program, spare=reading.spare_qubits, since_3=not reading.before_3)
    return with_spare(program, program.spare)


def in_form_of(original: Any, program: Program) -> Any:
    """The program as the same kind of thing as the original; for a path, as OpenQASM text."""
    if is_path(original):
        return as_text(program, "qasm")
    if isinstance(original, str | Source):
        return text_for(program, getattr(original, "target", ""))
    return adapter(original).write(program, with_room(original, program))


def _asked_by(path: PathLike) -> Format | None:
    known = by_suffix(path)
    if known and not known.write:
        choices = ", ".join(f".{name}" for name in WRITTEN)
        raise InputError(f"{os.fspath(path)}: a .{known.name} file cannot hold T gates; write one of {choices}")
    return known


def format_of(kind: str, path: PathLike) -> str:
    """The format that a file's suffix asks for, or else that of this kind of program, or else OpenQASM.

    Raises:
        InputError: The suffix is that of a format that is only read.
    """
    own = by_suffix("." + kind.rstrip("0123456789"))
    return (_asked_by(path) or (own if own and own.write else QASM)).name


def save_pbc(path: PathLike, text: str) -> None:
    _asked_by(path)  # refuses the suffix of a format that is only read
    write_atomically(path, text)


def output_name(name: str) -> str:
    """What to call the output for this input in a folder: the same, unless its format is only read."""
    known = by_suffix(name)
    return f"{os.path.splitext(name)[0]}.{QASM.name}" if known and not known.write else name


def text_for(program: Program, path: PathLike) -> str:
    """What to write to this file. Unless it is named so, ``.qc`` gives way to OpenQASM where angles are too fine."""
    from mcr_egraph._formats.files.qc import is_clifford_t

    name = format_of(program.kind, path)
    return as_text(program, QASM.name if name == "qc" and not by_suffix(path) and not is_clifford_t(program) else name)


def as_text(program: Program, name: str) -> str:
    known = _asked_by(f".{name}")
    if not (known and known.write):
        raise InputError(f"unknown format {name!r}: choose {', '.join(WRITTEN)}")
    return known.write(program)
