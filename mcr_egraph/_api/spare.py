"""The option ``spare_qubits``, where a run ends and where two circuits are compared."""

from dataclasses import replace

from mcr_egraph._formats.spare import spare_in_use, with_spare
from mcr_egraph._pbc.program import Program


def settled(program: Program, allowed: int) -> tuple[Program, list[str]]:
    """An output without the spare qubits that it has no use for, and with a note on the others; and the messages."""
    count = spare_in_use(program)
    program = with_spare(program, count)
    if not count:
        return program, ["spare qubits were allowed, but none is added, as none would help"] * bool(allowed)
    which = "its last qubit is" if count == 1 else f"its last {count} qubits are"
    note = f"{which} spare: borrowed in any state, and given back"
    return replace(program, notes=[*program.notes, note]), [f"the output is wider: {note}"]


def of_one_width(first: Program, second: Program, allowed: int) -> tuple[Program, Program]:
    """Both with the same spare qubits, if the second has no more than are allowed."""
    more = len(second.qubits) - (len(first.qubits) - first.spare)
    if not 0 <= more <= allowed or any(name.startswith("$") for name in first.qubits):
        return first, second
    count = max(more, first.spare)
    return with_spare(first, count), with_spare(replace(second, spare=more), count)
