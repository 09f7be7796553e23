"""The circuit classes of other libraries. Each has a module here, with ``read`` and ``write``.

A reader turns operations into the steps of ``steps.py``, and ``lowering.py`` makes a program of those.
"""

import importlib
from types import ModuleType
from typing import Any

from mcr_egraph._formats.sdks.versions import check_version

SDKS = {  # package, and its circuit class
    "qiskit": "QuantumCircuit",
    "pytket": "Circuit",
    "pyzx": "Circuit",
    "cirq": "AbstractCircuit",
    "pennylane": "QuantumScript",
}


def adapter(circuit: Any) -> ModuleType:
    """The module for this kind of circuit. Only now is its library imported."""
    for kind in type(circuit).__mro__:
        package = kind.__module__.partition(".")[0]
        diagram = (package, kind.__name__) == ("pyzx", "BaseGraph")
        if diagram or SDKS.get(package) == kind.__name__:
            check_version(package)
            return importlib.import_module(f"{__name__}.{'zx' if diagram else package}")
    wanted = "a path, text, a PBC, a PyZX graph or a Qiskit, pytket, PyZX, Cirq or PennyLane circuit"
    raise TypeError(f"expected {wanted}, not {type(circuit).__name__}")
