"""A Qiskit transpiler pass. It needs the ``qiskit`` extra."""

from typing import Any

try:
    from qiskit.converters import circuit_to_dag, dag_to_circuit
    from qiskit.transpiler import TransformationPass
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("mcr_egraph.qiskit needs Qiskit: install the extra named qiskit") from error

from mcr_egraph._api.optimize import optimize
from mcr_egraph._errors import InputError

__all__ = ["MCROptimization"]


class MCROptimization(TransformationPass):
    """Removes T gates with :func:`mcr_egraph.optimize`, whose keyword arguments it takes.

    The new circuit has the same operator, global phase included. The pass ignores connectivity, so run it before
    layout and routing. Its result is left in ``property_set["mcr_egraph"]``.

    Example:
        >>> from qiskit import QuantumCircuit
        >>> from qiskit.transpiler import PassManager
        >>> circuit = QuantumCircuit(3)
        >>> _ = circuit.ccx(0, 1, 2), circuit.ccx(1, 0, 2)
        >>> PassManager([MCROptimization()]).run(circuit).size()
        0
    """

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = options

    def run(self, dag: Any) -> Any:
        """The optimized DAG. A pass manager calls this."""
        if self._options.get("spare_qubits") and self.property_set["layout"] is not None:
            raise InputError("spare qubits cannot be added after the layout is chosen: run the pass before it")
        result = self.property_set["mcr_egraph"] = optimize(_with_late_fences(dag), **self._options)
        return circuit_to_dag(result.circuit)


def _with_late_fences(dag: Any) -> Any:
    """The circuit with its fences as late as the wires allow, so that they cut it as little as they can."""
    circuit = dag_to_circuit(dag.copy_empty_like())
    fences = ("measure", "reset", "barrier", "if_else")
    for node in dag.topological_op_nodes(key=lambda node: str(int(getattr(node, "name", "") in fences))):
        circuit.append(node.op, node.qargs, node.cargs)
    return circuit
