"""Converts to and from PennyLane's tapes."""

from mcr_egraph._formats.sdks.pennylane.reader import read
from mcr_egraph._formats.sdks.pennylane.wires import paired
from mcr_egraph._formats.sdks.pennylane.writer import write

__all__ = ["paired", "read", "write"]
