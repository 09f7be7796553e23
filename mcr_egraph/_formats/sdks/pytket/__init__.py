"""Converts to and from ``pytket.Circuit``, whose angles count half turns."""

from mcr_egraph._formats.sdks.pytket.reader import read
from mcr_egraph._formats.sdks.pytket.writer import write

__all__ = ["read", "write"]
