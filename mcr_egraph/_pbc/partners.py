"""Completes commuting axes to pairs that behave as the X and Z of qubits do."""

from collections.abc import Sequence

from mcr_egraph._pbc.pauli import Pauli


def partners(singles: Sequence[Pauli], pairs: Sequence[tuple[Pauli, Pauli]]) -> list[Pauli]:
    """For each single axis, one that anticommutes with it alone, of all that are given or returned.

    The singles are independent and commute with all others. Only the two of a pair anticommute.
    """
    found: list[Pauli] = []

    def apart(axis: Pauli) -> Pauli:
        for one, other in (*pairs, *zip(singles, found, strict=False)):
            axis = axis.times(one) if axis.anticommutes(other) else axis
            axis = axis.times(other) if axis.anticommutes(one) else axis
        return axis

    for single in singles:
        x, z, _ = apart(single)
        new = apart(Pauli(0, x & -x) if x else Pauli(z & -z))
        found[:] = [*(old.times(new) if old.anticommutes(single) else old for old in found), new]
    return [Pauli(x, z, (x & z).bit_count() & 3) for x, z, _ in found]
