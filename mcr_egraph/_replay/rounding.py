"""What the sums of angles lose, as merges and steps are replayed."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from mcr_egraph._pbc.account import lost
from mcr_egraph._pbc.angles import T_ANGLE, Angle
from mcr_egraph._pbc.gates import Gates
from mcr_egraph._pbc.lemma import Lemma, value_of
from mcr_egraph._pbc.meter import is_noise
from mcr_egraph._pbc.symbols import LEAST_HANDLE

Windows = Counter[tuple[int, ...]]  # the number of a lemma, then the two words of each angle other than π/4


class Losses:
    """Adds up `radians`. The last bits of a float count only if `strict`."""

    def __init__(self, strict: bool = False) -> None:
        self.strict = strict
        self.radians = 0.0

    def of_merges(self, sums: Gates) -> None:
        """Each row holds the words of two angles, the sign of the second, and the words of their sum."""
        a, b, c = (sums[:, column].view(np.float64) for column in (1, 3, 6))
        b = b * sums[:, 4]
        plain = (a + b == c) & (np.maximum(np.abs(a), np.abs(b)) < LEAST_HANDLE)
        if self.strict:
            a, b, c = a[plain], b[plain], c[plain]
            self.radians += float(np.abs((a - (c - (c - a))) + (b - (c - a))).sum())  # Knuth's two-sum
        for row, times in Counter(map(tuple, sums[~plain].tolist())).items():
            self._add(
                Angle.from_words(*row[5:]), Angle.from_words(*row[:2]), Angle.from_words(*row[2:4]), row[4], times
            )

    def of_steps(self, lemmas: Sequence[Lemma], windows: Windows) -> None:
        for (index, *words), times in windows.items():
            angles = [T_ANGLE, *map(Angle.from_words, words[::2], words[1::2])]
            for rotor in lemmas[index].after:
                value_of(rotor.amount, angles, partial(self.plus, times=times))

    def plus(self, first: Angle, second: Angle, factor: int, times: int = 1) -> Angle:
        result = first.plus(second, factor)
        self._add(result, first, second, factor, times)
        return result

    def _add(self, result: Angle, first: Angle, second: Angle, factor: int, times: int) -> None:
        radians = lost(result, first, second, factor)
        if self.strict or not is_noise(radians, abs(first.constant.rest) + abs(factor * second.constant.rest)):
            self.radians += times * radians
