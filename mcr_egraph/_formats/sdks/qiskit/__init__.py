"""Converts to and from ``qiskit.QuantumCircuit``."""

from mcr_egraph._formats.sdks.qiskit.reader import read
from mcr_egraph._formats.sdks.qiskit.writer import write

__all__ = ["read", "write"]
