"""Where each qubit's gates end. A gate after that would turn a final measurement into one in mid-circuit."""

from collections import defaultdict

import numpy as np

from mcr_egraph._pbc.gates import FENCE, Gates, is_two_qubit
from mcr_egraph._pbc.program import Program

NEVER = np.iinfo(np.int64).max


def closing_fences(program: Program) -> Gates:
    """For each qubit, the number of the first fence on it after its last gate, which *closes* it; or NEVER."""
    closing, gates = np.full(len(program.qubits), NEVER), program.gates
    if not program.fences:
        return closing
    plain, pairs = gates[:, 0] != FENCE, is_two_qubit(gates)
    passed, earliest = np.cumsum(~plain), np.zeros(len(closing), np.int64)
    np.maximum.at(earliest, gates[plain, 1], passed[plain])
    np.maximum.at(earliest, gates[pairs, 2], passed[pairs])
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for number, fence in enumerate(program.fences):
        alike[fence.qubits].append(number)
    for qubits, numbers in alike.items():
        own = np.array(qubits, np.int64)
        closing[own] = np.minimum(closing[own], np.array([*numbers, NEVER])[np.searchsorted(numbers, earliest[own])])
    return closing
