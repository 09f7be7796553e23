"""A PennyLane transform. It needs the ``pennylane`` extra."""

from collections.abc import Callable, Sequence
from typing import Any

try:
    import pennylane as qml
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("mcr_egraph.pennylane needs PennyLane: install the extra named pennylane") from error

from mcr_egraph._api.optimize import optimize
from mcr_egraph._formats.sdks.pennylane.parameters import jax_arrays_as_symbols

__all__ = ["mcr_optimization"]


@qml.transform
def mcr_optimization(tape: Any, **options: Any) -> tuple[list[Any], Callable[[Sequence[Any]], Any]]:
    """Removes T gates from a QNode, a quantum function or a tape, with :func:`mcr_egraph.optimize`.

    It takes the same keyword arguments. The global phase is kept, and derivatives pass through.

    Example:
        >>> import pennylane as qml
        >>> tape = qml.tape.QuantumScript([qml.T(0), qml.CNOT([0, 1]), qml.T(0)], [qml.state()])
        >>> (optimized,), _ = mcr_optimization(tape)
        >>> sorted(operation.name for operation in optimized.operations)
        ['CNOT', 'S']
    """
    approximates = any(options.get(name) is not None for name in ("epsilon", "total_error"))  # which needs numbers
    with jax_arrays_as_symbols(not approximates):
        return [optimize(tape, **options).circuit], _only


def _only(results: Sequence[Any]) -> Any:
    return results[0]
