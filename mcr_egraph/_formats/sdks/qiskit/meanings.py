"""All that decides what a Qiskit operation does, with its bits by position."""

from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    BoxOp,
    ClassicalRegister,
    Clbit,
    ForLoopOp,
    Instruction,
    Parameter,
    ParameterExpression,
    SwitchCaseOp,
)
from qiskit.circuit.classical import expr, types

from mcr_egraph._formats.sdks.linear import NoAngle
from mcr_egraph._formats.sdks.meaning import frozen
from mcr_egraph._formats.sdks.qiskit.parameters import Parameters

_FIELDS = ("var", "name", "value", "op", "operand", "left", "right", "target", "index", "type")  # of an expression
_NO_EFFECT = ("_label", "label", "_definition", "synthesis")


class Meanings:
    """Describes the operations of one circuit."""

    def __init__(self, root: QuantumCircuit, parameters: Parameters) -> None:
        self.parameters = parameters
        self.inputs = {variable.name for variable in root.iter_input_vars()}

    def of(self, value: Any, bits: Mapping[Clbit, int]) -> Hashable:
        return frozen(value, partial(self._parts, bits))

    def of_block(self, operation: Any, bits: Mapping[Clbit, int]) -> Hashable:
        """Of a condition, loop or box, but for the gates of its bodies."""
        if isinstance(operation, ForLoopOp):
            indices, variable, _ = operation.params
            own = [indices, None if isinstance(variable, Parameter) else variable]  # that one is named by its loop
        elif isinstance(operation, SwitchCaseOp):
            cases = [[repr(label) for label in labels] for labels, _ in operation.cases_specifier()]
            own = [operation.target, cases]
        elif isinstance(operation, BoxOp):
            own = [operation.duration, operation.unit, list(getattr(operation, "annotations", ()))]
        else:
            own = [operation.condition]
        declared = [list(block.iter_declared_vars()) for block in operation.blocks]
        return self.of([operation.name, own, declared], bits)

    def _parts(self, bits: Mapping[Clbit, int], value: Any) -> Any:
        if isinstance(value, Clbit):
            return "bit", bits.get(value, repr(value))
        if isinstance(value, ClassicalRegister):
            return "register", list(value)
        if isinstance(value, expr.Expr):
            own = isinstance(value, expr.Stretch) or getattr(value, "standalone", False)
            fields = [getattr(value, field, None) for field in _FIELDS[own:]]  # its own `var` is only a UUID
            return type(value).__name__, own and value.name in self.inputs, fields
        if isinstance(value, types.Type | expr.Unary.Op | expr.Binary.Op):
            return repr(value)
        if isinstance(value, ParameterExpression):
            try:
                return "angle", self.parameters.value(value)
            except NoAngle:
                return str(value), sorted(map(self.parameters.name, value.parameters))
        if isinstance(value, QuantumCircuit):
            place = {bit: index for wires in (value.qubits, value.clbits) for index, bit in enumerate(wires)}
            inside = [(i.operation, [place[bit] for bit in (*i.qubits, *i.clbits)]) for i in value.data]
            return "circuit", value.global_phase, inside
        if isinstance(value, AnnotatedOperation):
            return "annotated", value.base_op, value.modifiers
        if isinstance(value, Instruction):
            given = type(value)._define is Instruction._define  # else the other fields decide the definition
            state = {name: field for name, field in vars(value).items() if name not in _NO_EFFECT}
            return value.base_class, state, value.definition if given else None
        return value
