"""Every gate that PyZX has, against the tensor of its diagram."""

import inspect
from fractions import Fraction

import pytest
import pyzx
from pyzx.circuit import gates

from mcr_egraph._formats.circuits import in_form_of, load

CLASSES = {name: kind for name, kind in vars(gates).items() if inspect.isclass(kind) and issubclass(kind, gates.Gate)}
NOT_UNITARY = {"Gate", "InitAncilla", "PostSelect", "Reset", "Measurement", "DiscardBit", "ConditionalGate"}
ARGUMENTS = {"target": 0, "control": 2, "ctrl1": 2, "ctrl2": 1, "theta": Fraction(1, 2), "phi": Fraction(-2, 7)}
ARGUMENTS |= {"phase": Fraction(4, 3), "rho": Fraction(1, 5), "gamma": Fraction(3, 4)}
ARGUMENTS |= {"pauli": "YXZ", "angle": Fraction(-5, 4)}
NEWEST = 0, 10, 9  # the last PyZX whose gates all have their arguments here


def made(name):
    arguments = []
    for wanted in inspect.signature(CLASSES[name]).parameters.values():
        if wanted.kind is wanted.VAR_POSITIONAL:
            return CLASSES[name](*arguments, 2, 0, 1)
        if wanted.name in ARGUMENTS:
            arguments.append(ARGUMENTS[wanted.name])
        elif wanted.default is wanted.empty:
            if tuple(map(int, pyzx.__version__.split(".")[:3])) > NEWEST:
                pytest.skip(f"PyZX {pyzx.__version__} has a gate that is not tested yet: {name}")
            pytest.fail(f"{name} needs a value for {wanted.name}")
    return CLASSES[name](*arguments)


@pytest.mark.parametrize("name", sorted(CLASSES.keys() - NOT_UNITARY))
def test_plain_and_inverted(name):
    for gate in [made(name)] if name == "FSim" else [made(name), made(name).to_adjoint()]:  # PyZX cannot invert that
        circuit = pyzx.Circuit(3)
        circuit.add_gate(gate)
        program = load(circuit)
        assert not program.fences
        assert pyzx.compare_tensors(in_form_of(circuit, program), circuit, preserve_scalar=False)
