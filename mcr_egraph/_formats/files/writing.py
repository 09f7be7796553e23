"""What the writers of these formats share: refusals, and the lines of the notes."""

from mcr_egraph._errors import InputError
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.program import BARRIER, Program
from mcr_egraph._pbc.symbols import is_symbolic, linear


def cannot_hold(program: Program, suffix: str, what: str) -> InputError:
    return InputError(f"{program.source}: a .{suffix} file cannot hold {what}; OpenQASM can")


def refuse_fences(program: Program, suffix: str, barriers: bool = True) -> None:
    """Before a run, barriers may pass, as the run may drop them."""
    for fence in program.fences:
        if barriers or fence.kind != BARRIER:
            raise cannot_hold(program, suffix, f"its `{fence.name}`, or anything else that is no gate")


def refuse_symbols(program: Program, suffix: str) -> None:
    for rest in distinct(program.gates[:, 3]).view(float).tolist():
        if is_symbolic(rest):
            raise cannot_hold(program, suffix, f"an angle that depends on `{linear(rest).terms[0][0]}`")


def comments(program: Program) -> list[str]:
    return [line for note in program.notes for line in note.splitlines()]
