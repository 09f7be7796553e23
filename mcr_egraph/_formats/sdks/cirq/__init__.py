"""Converts to and from ``cirq.Circuit``, whose exponents count half turns."""

from mcr_egraph._formats.sdks.cirq.reader import read
from mcr_egraph._formats.sdks.cirq.writer import write

__all__ = ["read", "write"]
