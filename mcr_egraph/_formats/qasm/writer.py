"""Writes OpenQASM, in the version and dialect and with the registers that the input had."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcr_egraph._errors import CheckError, InputError
from mcr_egraph._formats.builder import FEW, NAMED_TURNS, OP_NAMES, PHASE_NAMES, classify, touched, written_phase
from mcr_egraph._formats.qasm import dialects
from mcr_egraph._formats.qasm.arithmetic import CONSTANTS
from mcr_egraph._formats.qasm.definitions import standard_gates
from mcr_egraph._formats.qasm.expressions import TYPES
from mcr_egraph._formats.qasm.payloads import Applied, Around, Dialect, Guard
from mcr_egraph._formats.qasm.readback import same_program
from mcr_egraph._formats.qasm.reader import KEYWORDS, read_qasm
from mcr_egraph._formats.reading import USUAL
from mcr_egraph._formats.renderer import render
from mcr_egraph._formats.spare import unused_name, with_spare
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE
from mcr_egraph._pbc.program import Fence, Program, numbered
from mcr_egraph._pbc.symbols import linear

RESERVED = frozenset({*CONSTANTS, *TYPES, *KEYWORDS})


def checked_qasm(program: Program) -> str:
    """The text of a program, after reading it back. Raises CheckError if that gives another."""
    text = write_qasm(program)
    try:
        back = read_qasm(text, "<output>", USUAL)
    except InputError as error:
        raise CheckError(f"the written circuit cannot be read back: {error}") from None
    if not same_program(program, with_spare(replace(back, spare=program.spare), program.spare)):
        raise CheckError("the written circuit does not read back to the same gates")
    return text


def write_qasm(program: Program) -> str:
    if program.kind.startswith("qasm"):
        version, header, qubits = int(program.kind[-1]), list(program.header), program.qubits
        if count := program.spare:
            name = unused_name(repr([header, *(f.payload for part, _ in program.nested() for f in part.fences)]))
            header.append(f"qubit[{count}] {name};" if version == 3 else f"qreg {name}[{count}];")
            qubits = [*qubits[:-count], *(f"{name}[{index}]" for index in range(count))]
    else:
        qubits, inputs = numbered(len(program.qubits)), _inputs(program)
        version, header = 3 if inputs else 2, [f"input float[64] {name};" for name in inputs]
        header += [f"qubit[{len(qubits)}] q;" if inputs else f"qreg q[{len(qubits)}];"] * bool(qubits)
    dialect = header.pop(0) if header and isinstance(header[0], Dialect) else dialects.usual(version)
    notes = [f"// {line}" for note in program.notes for line in note.splitlines()]
    writer = _Writer(version, dialect, qubits)
    body = writer.body(program)
    if qubits and qubits[-1].startswith("$") and qubits[-1] not in body:  # the last physical qubit gives their number
        body = writer.identities({len(qubits) - 1}) + body
    return "\n".join([f"OPENQASM {version}.0;", *dialect.prelude, *notes, *header, body])


def _inputs(program: Program) -> list[str]:
    """The symbols of a program that came from an SDK."""
    rests = distinct(program.gates[program.gates[:, 3] != 0, 3]).view(np.float64).tolist()
    names = sorted({name for rest in (*rests, program.phase.rest) for name, _ in linear(rest).terms})
    for name in names:
        if not name.isidentifier() or name == "q" or name in RESERVED or name in standard_gates():
            raise InputError(f"{program.source}: the parameter {name} cannot be written as an input of OpenQASM")
    return names


class _Writer:
    def __init__(self, version: int, dialect: Dialect, qubits: Sequence[str]) -> None:
        self.version, self.qubits = version, qubits
        self.names = {name: dialect.names.get(name, name) for name in (*OP_NAMES, *PHASE_NAMES.values(), "id")}

    def body(self, program: Program, needed: Sequence[int] = ()) -> str:
        """The statements of a circuit, with an identity on each needed qubit that has nothing else."""
        fences = [self.fence(fence) for fence in program.fences]
        if self.version == 2:
            self.keep_apart(program, fences)
        text = self.gates(program, fences)
        if self.version == 3 and any(phase := written_phase(program)):
            text = f"gphase({phase});\n{text}"
        return text + self.identities(set(needed) - touched(program.gates, program.fences)) if needed else text

    def identities(self, qubits: set[int]) -> str:
        return "".join(f"{self.names['id']} {self.qubits[qubit]};\n" for qubit in sorted(qubits))

    def keep_apart(self, program: Program, texts: list[str]) -> None:
        """Put an identity between two blocks that would be read as one."""
        rows = np.flatnonzero(program.gates[:, 0] == FENCE) if len(texts) > 1 else ()
        for number in np.flatnonzero(np.diff(rows) == 1).tolist() if len(rows) else ():
            first, second = program.fences[number : number + 2]
            guards = isinstance(first.payload, Guard) and isinstance(second.payload, Guard)
            if guards and first.meaning == second.meaning and not (first.bodies[0].fences or second.bodies[0].fences):
                texts[number] += self.identities({first.qubits[0]})

    def fence(self, fence: Fence) -> str:
        payload = fence.payload
        if isinstance(payload, Applied):
            return f"{payload.head} {','.join([self.qubits[qubit] for qubit in fence.qubits])};\n"
        if isinstance(payload, Guard):
            body = fence.bodies[0]
            if body.fences:
                if len(body.gates) > 1:
                    raise CheckError("a condition of OpenQASM 2 guards a measurement or a reset, and gates too")
                return f"{payload.text} {self.body(body)}"
            return "".join(f"{payload.text} {line}\n" for line in self.body(body, fence.qubits).splitlines())
        if not isinstance(payload, Around):
            return f"{payload}\n"
        needed = fence.qubits if fence.name == "box" else ()
        texts = [f" {{\n{self.body(body, needed)}}} " for body in fence.bodies]
        text = "".join(piece + text for piece, text in zip(payload.pieces, [*texts, ""], strict=True))
        return text.replace("} \n", "}\n").strip() + "\n"

    def head(self, name: str, angle: Angle | None) -> str:
        return f"{self.names[name]} " if angle is None else f"{self.names[name]}({angle}) "

    def gates(self, program: Program, fences: list[str]) -> str:
        if len(program.gates) > FEW:
            kinds, names = classify(program.gates)
            heads = [(fences[it] if isinstance(it, int) else self.head(name, it)).encode() for name, it in names]
            return render(program.gates, kinds, heads, [name.encode() for name in self.qubits], b",", b";\n").decode()
        lines = []
        for op, first, second, rest in program.gates.tolist():
            if op == FENCE:
                lines.append(fences[first])
            elif op in (CX, CZ):
                lines.append(f"{self.names[OP_NAMES[op]]} {self.qubits[first]},{self.qubits[second]};\n")
            else:
                name = OP_NAMES[op] if op != PHASE or rest else NAMED_TURNS.get(second, "rz")
                head = self.head(name, Angle.from_words(second, rest) if name == "rz" else None)
                lines.append(f"{head}{self.qubits[first]};\n")
        return "".join(lines)
