"""Measures what the arithmetic of angles rounds, for code that must enter that in the account of all error."""

import math
from contextvars import ContextVar

_ULPS = 8  # what a float may be off by through the arithmetic that made it
_current: ContextVar["Meter | None"] = ContextVar("meter", default=None)


class Meter:
    """Within ``with``, adds up the `radians` by which floats were made exact. An inner meter keeps its own."""

    radians = 0.0

    def __enter__(self) -> "Meter":
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)


def is_noise(radians: float, size: float) -> bool:
    """Whether this is no more than the last bits of an angle of that size."""
    return radians <= _ULPS * math.ulp(max(size, math.pi))


def note_rounding(radians: float, size: float) -> None:
    if (meter := _current.get()) and not is_noise(radians, size):
        meter.radians += radians
