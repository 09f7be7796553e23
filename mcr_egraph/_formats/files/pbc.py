"""Version 1 of the PBC file format, described in ``docs/formats.md``, and what version 2 shares with it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mcr_egraph._errors import InputError, located
from mcr_egraph._formats.qasm.expressions import parse_angle
from mcr_egraph._limits import check_qubits
from mcr_egraph._pbc.convert import settled
from mcr_egraph._pbc.meter import Meter
from mcr_egraph._pbc.pauli import Pauli, letters_of
from mcr_egraph._pbc.rows import Packed, Rotation, Rows, identity_frame, pack, unpack
from mcr_egraph._pbc.tableau import from_rotations, tableau_of

MAGIC = "mcr-egraph pbc"
VERSIONS = (1, 2)


def write_pbc(packed: Packed) -> str:
    qubits, rotations = len(packed.frame) // 2, unpack(packed.rotations)
    if symbolic := [angle for _, angle in rotations if angle.symbolic]:
        raise InputError(f"a PBC file of version 1 cannot hold the symbolic angle {symbolic[0]}; a Surgery can")
    lines = [f"{MAGIC} 1", f"qubits {qubits}", *(f"{axis.text(qubits)} {angle}" for axis, angle in rotations)]
    return "\n".join([*lines, *frame_lines(packed.frame), "end", ""])


def frame_lines(frame: Rows) -> list[str]:
    qubits = len(frame) // 2
    if np.array_equal(frame, identity_frame(qubits)):
        return []
    tableau = tableau_of(frame)
    return ["clifford", *(f"{tableau.x_output(q)} {tableau.z_output(q)}".replace("_", "I") for q in range(qubits))]


def read_pbc(text: str, source: str) -> Packed:
    lines = Lines(text, source)
    if lines.version != 1:
        raise located(source, 1, "PBC format 2 may hold measurements and symbols: read it as a Surgery, not a PBC")
    return read_version_1(lines)[0]


def read_version_1(lines: "Lines") -> tuple[Packed, float]:
    """The PBC, and the radians that making its angles exact took off them."""
    rotations, angles, slack = [], {}, 0.0
    with lines.located():
        while (line := lines.following()) not in ("clifford", "end"):
            word, _, spelling = line.partition(" ")
            axis = lines.axis(word)
            if spelling not in angles:
                with Meter() as meter:
                    angles[spelling] = parse_angle(spelling), meter
            if any(axis.unsigned):  # else it is a global phase
                theta, meter = angles[spelling]
                rotations.append(Rotation(axis, theta))
                slack += meter.radians
        frame = lines.ending(line)
        return settled(Packed(pack(rotations, lines.qubits), frame)), slack


class Lines:
    """The lines of a file, of which the first two are read at once."""

    def __init__(self, text: str, source: str) -> None:
        self.source, self.number = source, 1
        self._lines = self._content(text)
        with self.located():
            self.version = self.number_after(MAGIC)
            if self.version not in VERSIONS:
                raise InputError(f"PBC format {self.version} is unknown to this release, which reads 1 and 2")
            self.qubits = self.number_after("qubits")
            check_qubits(self.qubits)

    def _content(self, text: str) -> Iterator[str]:
        for number, line in enumerate(text.split("\n"), 1):
            if words := line.partition("#")[0].split():
                self.number = number
                yield " ".join(words)

    @contextmanager
    def located(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, ArithmeticError) as error:
            raise located(self.source, self.number, str(error).removeprefix(": line 1: ")) from None

    def following(self) -> str:
        line = next(self._lines, None)
        if line is None:
            raise InputError("the file stops before its last line, `end`")
        return line

    def number_after(self, words: str) -> int:
        line = self.following()
        match = re.fullmatch(rf"{words} ([0-9]{{1,18}})", line)
        if not match:
            raise InputError(f"expected `{words}` and a number, found {line[:40]!r}")
        return int(match[1])

    def axis(self, word: str) -> Pauli:
        return Pauli.parse(self._whole(word))

    def _whole(self, word: str) -> str:
        if len(letters_of(word)) != self.qubits:
            raise InputError(f"the axis {word[:40]} does not have {self.qubits} letters")
        return word

    def ending(self, line: str) -> Rows:
        """Read from this line, ``clifford`` or ``end``, to the last. Returns the frame."""
        tableau = None
        if line == "clifford":
            import stim

            words = (word for _ in range(self.qubits) for word in self.following().partition(" ")[::2])
            images = [stim.PauliString(self._whole(word)) for word in words]
            try:
                tableau = stim.Tableau.from_conjugated_generators(xs=images[::2], zs=images[1::2])
            except ValueError:
                raise InputError("these images of X and Z do not commute as those of a Clifford do") from None
            line = self.following()
        if line != "end" or next(self._lines, None) is not None:
            raise InputError("expected `end`, as the last line")
        return from_rotations([], self.qubits, tableau).frame
