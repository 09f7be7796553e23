"""The circuit classes of other libraries. Each has a module here, with ``read`` and ``write``."""

import importlib
from types import ModuleType
from typing import Any

SDKS = {"qiskit": "QuantumCircuit", "pytket": "Circuit", "pyzx": "Circuit"}  # package, and its circuit class


def adapter(circuit: Any) -> ModuleType:
    """The module for this kind of circuit. Only now is its library imported."""
    for kind in type(circuit).__mro__:
        package = kind.__module__.partition(".")[0]
        if SDKS.get(package) == kind.__name__:
            return importlib.import_module(f"{__name__}.{package}")
    raise TypeError(f"expected a path, text, a PBC or a Qiskit, pytket or PyZX circuit, not {type(circuit).__name__}")
