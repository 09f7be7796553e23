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


def made(name):
    wanted = list(inspect.signature(CLASSES[name]).parameters.values())
    if any(p.kind is p.VAR_POSITIONAL for p in wanted):
        return CLASSES[name](ARGUMENTS["phase"], 2, 0, 1)
    return CLASSES[name](*(ARGUMENTS[p.name] for p in wanted if p.default is p.empty or p.name in ARGUMENTS))


@pytest.mark.parametrize("name", sorted(CLASSES.keys() - NOT_UNITARY))
def test_plain_and_inverted(name):
    copyable = name not in ("RZZ", "PhaseGadget")  # PyZX fails to copy these before 0.10.8
    for gate in [made(name), made(name).to_adjoint()] if copyable else [made(name)]:
        circuit = pyzx.Circuit(3)
        circuit.add_gate(gate)
        program = load(circuit)
        assert not program.fences
        assert pyzx.compare_tensors(in_form_of(circuit, program), circuit, preserve_scalar=False)
