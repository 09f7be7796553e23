"""The OpenQASM files of the shared faults, with the results that their table gives."""

import pytest
from oracles import SHARED, needs_shared
from pytket.qasm import circuit_from_qasm_str
from qiskit import qasm2, qasm3

from mcr_egraph import PBC, InputError, optimize, verify

pytestmark = needs_shared
FAULTS = SHARED / "faults"
COUNTS = {  # T gates, and other rotations
    **dict.fromkeys(["register_named_like_gate3", "bit_declared_by_measure", "const_size", "hqslib"], (0, 0)),
    **dict.fromkeys(["int_cast_condition", "pow_half", "ctrl_custom", "pennylane_gphase", "braket_names"], (0, 0)),
    **dict.fromkeys(["physical_qubits", "register_named_like_gate", "correlated_parameters", "for_loop"], (1, 0)),
    **{"huge_angle": (0, 1), "controlled_t": (0, 3), "ctrl3_z": (0, 15), "rounded_angles": (1, 3)},
    **{"c3x_idle_qubit": (16, 0), "ctrl5_x": (32, 0)},
}


def merged(name, **options):
    return optimize(FAULTS / f"{name}.qasm", strategy="merge", **options)


@pytest.mark.parametrize("name", COUNTS)
def test_counts(name):
    result = merged(name)
    assert (result.t_count, result.rotation_count) == COUNTS[name]
    assert verify(FAULTS / f"{name}.qasm", result.circuit)


@pytest.mark.parametrize(
    ("name", "message"),
    [("integer_quotient", r"1/4 is 0 .* 1\.0/4"), ("too_many_angles", "limit"), ("too_many_under_if", "limit")],
)
def test_refusals(name, message):
    with pytest.raises(InputError, match=message):
        merged(name)


def test_what_else_the_table_asks():
    assert qasm2.loads(merged("huge_angle").circuit).data[0].params == [pytest.approx(0.3, abs=1e-15)]
    assert list(PBC.from_circuit(FAULTS / "physical_qubits.qasm").paulis) == ["+IZ"]
    assert qasm2.loads(merged("register_named_like_gate").circuit).count_ops() == {"t": 1}
    assert qasm3.loads(merged("register_named_like_gate3").circuit).qregs[0].name == "s"
    assert circuit_from_qasm_str(merged("hqslib").circuit).n_qubits == 2
    assert "cnot" in (braket := merged("braket_names").circuit) and "include" not in braket
    assert any("3 angles are nearly Clifford+T" in line for line in merged("rounded_angles").statistics.messages)
    assert merged("rounded_angles", angle_tolerance=1e-7).t_count == 3
