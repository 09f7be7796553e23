"""The oldest release of each SDK that the tests pass on. Some older ones give wrong circuits without an error.

An SDK may have been installed without our extra, so the bounds of ``pyproject.toml`` are repeated here.
"""

import importlib
import re

from mcr_egraph._errors import InputError

LOWEST = {"qiskit": "2.5.2", "pytket": "2.11", "pyzx": "0.10.8", "cirq": "1.7", "pennylane": "0.45"}


def check_version(package: str) -> None:
    installed, lowest = str(importlib.import_module(package).__version__), LOWEST[package]
    if _numbers(installed) < _numbers(lowest):
        raise InputError(
            f"{package} {installed} is too old: {lowest} or later is needed, as in the extra named {package}"
        )


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]
