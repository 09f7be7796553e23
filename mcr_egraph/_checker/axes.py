"""Two operations on many axes at once."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from mcr_egraph._gf2.matrices import as_bits, packed_bits
from mcr_egraph._pbc.pauli import Pauli, as_pauli, product, products

BATCH = 1 << 12  # gates or axes that are converted at once
_NARROW = 64  # qubits, up to which each part of an axis is one word
_FEW = 8
_SPARSE = 64  # factors in all, for each qubit, up to which tables do not pay


def pushed(axes: list[Pauli], axis: Pauli, quarters: int) -> list[Pauli]:
    """``after_push`` for each of the axes."""
    x, z, phase = axis
    if quarters % 2 == 0:
        return [-p if quarters % 4 and (p[0] & z ^ p[1] & x).bit_count() & 1 else p for p in axes]
    result, phase = axes.copy(), phase + quarters
    for at, (a, b, own) in enumerate(axes):
        if (a & z ^ b & x).bit_count() & 1:
            result[at] = as_pauli((a ^ x, b ^ z, phase + own + 2 * (a & z).bit_count() & 3))
    return result


def images(factors: list[Pauli], axes: Sequence[Pauli]) -> list[Pauli]:
    """The axes, with the factors in place of the X of each qubit and then the Z of each."""
    qubits = len(factors) // 2
    masks, phases = [x | z << qubits for x, z, _ in axes], [axis[2] for axis in axes]
    if qubits <= _NARROW and len(axes) > _FEW:
        batches = (slice(at, at + BATCH) for at in range(0, len(axes), BATCH))
        return [axis for part in batches for axis in _by_matrix(factors, masks[part], phases[part])]
    if sum(map(int.bit_count, masks)) < _SPARSE * qubits:
        return list(map(partial(product, factors), masks, phases))
    found = zip(products(factors, masks), phases, strict=True)
    return [as_pauli((x, z, own + phase & 3)) for (x, z, own), phase in found]


def _by_matrix(factors: list[Pauli], masks: list[int], phases: list[int]) -> list[Pauli]:
    """``product`` for each mask and phase. Floats hold these counts exactly, and multiply quickest."""
    qubits, chosen = len(factors) // 2, as_bits(masks, len(factors)).astype(np.float32)
    bits = as_bits([x | z << qubits for x, z, _ in factors], 2 * qubits).astype(np.float32)
    passed = 2 * np.triu(bits[:, qubits:] @ bits[:, :qubits].T, 1)  # each Z passes the X of each later factor
    np.fill_diagonal(passed, [factor[2] for factor in factors])
    signs = np.einsum("ij,ij->i", chosen @ passed, chosen).astype(np.int64) + phases & 3
    parities = (chosen @ bits).astype(np.uint8) & 1
    xs, zs = (packed_bits(part)[:, 0].tolist() for part in (parities[:, :qubits], parities[:, qubits:]))
    return list(map(as_pauli, zip(xs, zs, signs.tolist(), strict=True)))
