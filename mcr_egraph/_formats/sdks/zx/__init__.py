"""ZX diagrams, as PyZX's graphs. They are read and written up to a scalar."""

from mcr_egraph._formats.sdks.zx.reader import read
from mcr_egraph._formats.sdks.zx.writer import write

__all__ = ["read", "write"]
