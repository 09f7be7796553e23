"""Sizes past which input is refused. ``docs/openqasm.md`` lists them for users."""

from mcr_egraph._errors import InputError

MAX_QUBITS = 20_000
MAX_GATES = 20_000_000  # after expansion into one- and two-qubit gates
FENCE_WEIGHT = 10  # the gates that a fence counts as, for its memory
MAX_FILE_BYTES = 1 << 30
MAX_NESTING = 100  # of gate definitions, and of parentheses
MAX_EXPANSIONS = 500_000  # distinct (gate, angles) pairs that one statement may expand
MAX_UNROLLED = 500_000  # statements that loops and subroutines expand to, where each must be read anew
MAX_SYMBOL_LENGTH = 100_000  # of an expression that is not linear in the inputs
MAX_PBC_BYTES = 4 << 30  # rotations × qubits, as packed bits


class TooLarge(ValueError):
    def __str__(self) -> str:
        return f"the circuit expands to more than the limit of {MAX_GATES:,} gates"


def check_qubits(qubits: int) -> None:
    if qubits > MAX_QUBITS:
        raise InputError(f"{qubits:,} qubits are more than the limit of {MAX_QUBITS:,}")
