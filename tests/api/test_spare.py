"""Spare qubits: the output is the input times the identity on them, in every format and SDK."""

import json

import numpy as np
import pytest
from oracles import HEAD, matrix, same_instrument, same_matrix
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, PassManager
from qiskit.transpiler.passes import TrivialLayout

from mcr_egraph import PBC, InputError, optimize, optimize_many, verify
from mcr_egraph._cli.main import main
from mcr_egraph._formats.circuits import as_text, in_form_of, load
from mcr_egraph._formats.spare import with_spare
from mcr_egraph.qiskit import MCROptimization

HEAD3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
QUICK = {"effort": "low", "jobs": 1}
TEXTS = {
    "tfc": ".v a,spare,c,d\n.i a,spare,c\n.o a,spare,c,d\n.c 1\nBEGIN\nt4 a,spare,c,d\nEND\n",
    "real": ".version 1.0\n.numvars 4\n.variables a b c d\n.begin\nt4 a b c d\n.end\n",
    "quipper": 'Inputs: 0:Qbit, 1:Qbit, 2:Qbit, 7:Qbit\nQGate["not"](7) with controls=[+0,+1,+2]\n'
    "Outputs: 0:Qbit, 1:Qbit, 2:Qbit, 7:Qbit\n",
    "qasm2": f"{HEAD}qreg spare[4]; c3x spare[0],spare[1],spare[2],spare[3];",
    "qasm3": f"{HEAD3}qubit[4] q; ctrl(3) @ x q[0],q[1],q[2],q[3];",
}


def toffoli(controls, width):
    circuit = QuantumCircuit(width)
    circuit.mcx(list(range(controls)), controls)
    return circuit


def checked(circuit, spare_qubits=2, **options):
    result = optimize(circuit, spare_qubits=spare_qubits, **QUICK, **options)
    verdict = verify(circuit, result.circuit, certificate=result.certificate, spare_qubits=spare_qubits, **options)
    assert verdict.reason == "the certificate holds"
    return result


@pytest.mark.parametrize("suffix", ["qasm", "qc", "quipper", "pbc"])
@pytest.mark.parametrize("kind", TEXTS)
def test_every_format_takes_a_spare_qubit(kind, suffix, tmp_path):
    result, path = checked(TEXTS[kind]), tmp_path / f"out.{suffix}"
    assert (result.t_count, result.rotation_count, result.spare_qubits) == (16, 0, 1)
    result.write(path)
    text = as_text(load(path), "qasm")
    assert same_matrix(matrix(qasm3.loads(text) if text.startswith(HEAD3) else text), matrix(toffoli(3, 5)))
    assert verify(TEXTS[kind], path, spare_qubits=1)
    assert "--spare-qubits 1" in verify(TEXTS[kind], path).reason


def test_constants_stay_as_declared_and_the_spare_qubit_is_none():
    program = load(optimize(TEXTS["tfc"], spare_qubits=1, **QUICK).circuit)
    assert (program.zeros, program.ones, len(program.qubits)) == ([], [3], 5)


@pytest.mark.parametrize(
    ("controls", "width", "allowed", "added"), [(2, 3, 5, 0), (3, 5, 5, 0), (7, 8, 2, 2), (7, 8, 99, 3), (7, 9, 99, 2)]
)
def test_only_those_that_help_are_added(controls, width, allowed, added):
    result = optimize(toffoli(controls, width), spare_qubits=allowed, strategy="merge")
    assert (result.spare_qubits, result.circuit.num_qubits, result.rotation_count) == (added, width + added, 0)
    assert ("none is added" in result.statistics.messages[-1]) == (not added)
    if added:
        fewer = optimize(toffoli(controls, width), spare_qubits=added - 1, strategy="merge")
        assert fewer.t_count_before > result.t_count_before
    assert verify(toffoli(controls, width), result.circuit, certificate=result.certificate, spare_qubits=200)


def test_one_whose_gates_all_cancel_is_left_out():
    result = checked(TEXTS["qasm3"] + "ctrl(3) @ x q[0],q[1],q[2],q[3];")
    assert (result.t_count, result.spare_qubits, "spare" in result.circuit) == (0, 0, False)


def test_the_remark_says_how_many_to_allow():
    text = f"{HEAD3}qubit[3] q; ctrl(2) @ t q[0],q[1],q[2];"
    for allowed in 0, 1:
        assert "--spare-qubits 3" in optimize(text, spare_qubits=allowed, **QUICK).statistics.messages[0]
    assert checked(text, 3).rotation_count == 0


@pytest.mark.parametrize("harm", ["z spare[0];", "cx spare[0],q[0];", "t spare[0];"])
@pytest.mark.parametrize("zero", [None, True])
def test_a_spare_qubit_must_come_back_whatever_its_state(harm, zero):
    result = checked(TEXTS["qasm3"], zero=zero)
    text = optimize(TEXTS["qasm3"], spare_qubits=1, **QUICK).circuit
    assert verify(TEXTS["qasm3"], text, spare_qubits=1, zero=zero)
    for certificate in None, result.certificate:
        assert not verify(TEXTS["qasm3"], text + harm, spare_qubits=1, zero=zero, certificate=certificate)


def test_verify_takes_spare_qubits_that_no_expansion_wants():
    first = f"{HEAD}qreg q[2]; cx q[0],q[1];"
    second = f"{HEAD}qreg q[2]; qreg a[2];" + "cx q[0],a[1]; cx a[1],q[1];" * 2
    assert [verify(first, second, spare_qubits=n).status for n in (1, 2, 3)] == ["different", *["equivalent"] * 2]
    assert verify(second, first, spare_qubits=2).status == "different"


@pytest.mark.parametrize("drop_barriers", [False, True])
def test_a_program_keeps_its_record(drop_barriers):
    gate = "c3x q[0],q[1],q[2],q[3];"
    text = f"{HEAD}qreg q[4]; creg c[1]; {gate} barrier q; h q[0]; measure q[0] -> c[0]; if (c == 1) {gate} t q[0];"
    result = checked(text, drop_barriers=drop_barriers)
    assert result.rotation_count == 0
    assert same_instrument(text.replace("creg", "qreg spare[1]; creg"), result.circuit)
    assert result.surgery.num_qubits == 5


@pytest.mark.parametrize("fence", ["barrier;", "if (c) break;", "\npragma stop\n", "delay[1ns];", "if (c) end;"])
def test_a_fence_on_all_qubits_is_on_the_spare_ones(fence):
    gate = "ctrl(3) @ x q[0],q[1],q[2],q[3];"
    text = f"{HEAD3}qubit[4] q; bit c; while (c) {{ {gate} {fence} {gate} bit spare = measure q[0]; }} h q;"
    result = checked(text)
    assert (result.t_count, result.rotation_count) == (32, 0)


def test_it_goes_with_epsilon_and_batches():
    text = TEXTS["qasm3"] + "rz(0.3) q[0];"
    (result,) = optimize_many([text], spare_qubits=1, epsilon=1e-3, **QUICK)
    wanted = toffoli(3, 5)
    wanted.rz(0.3, 0)
    assert np.linalg.norm(matrix(qasm3.loads(result.circuit)) - matrix(wanted), 2) < result.error_bound + 1e-12 < 1e-3
    assert optimize(PBC.from_paulis(["XX"]), spare_qubits=1, **QUICK).circuit.num_qubits == 2


def test_the_command(tmp_path, capsys):
    paths = [str(tmp_path / name) for name in ("in.tfc", "out.qc", "steps")]
    (tmp_path / "in.tfc").write_text(TEXTS["tfc"])
    shared = ["--certificate", paths[2], "--spare-qubits", "2"]
    assert main(["optimize", paths[0], "-o", paths[1], "--json", "--effort", "low", *shared]) == 0
    assert json.loads(capsys.readouterr().out)["spare_qubits"] == 1
    assert main(["verify", *paths[:2], *shared]) == 0


@pytest.mark.parametrize("count", [-1, 1.5, True, "2"])
def test_a_bad_count_is_refused(count):
    with pytest.raises(InputError, match="spare qubits must be a whole number"):
        optimize(TEXTS["tfc"], spare_qubits=count)


def test_physical_qubits_are_refused():
    with pytest.raises(InputError, match="physical qubits"):
        optimize(f"{HEAD3}ctrl(3) @ x $0,$1,$2,$3;", spare_qubits=1)
    passes = [TrivialLayout(CouplingMap.from_full(4)), MCROptimization(spare_qubits=1)]
    with pytest.raises(InputError, match="after the layout"):
        PassManager(passes).run(toffoli(3, 4))


def test_qiskit():
    circuit = toffoli(3, 4)
    for result in checked(circuit).circuit, PassManager([MCROptimization(spare_qubits=1, **QUICK)]).run(circuit):
        assert Operator(result) == Operator(toffoli(3, 5))
    assert circuit.num_qubits == 4


def big_endian():
    return matrix(toffoli(3, 5).reverse_bits())


@pytest.mark.parametrize("register", ["q", "zz"])
def test_pytket(register):
    from pytket import Circuit, OpType

    circuit = Circuit()
    circuit.add_gate(OpType.CnX, circuit.add_q_register(register, 4).to_list())
    assert np.allclose(checked(circuit).circuit.get_unitary(), big_endian())
    assert circuit.n_qubits == 4


def test_cirq():
    import cirq

    for qubits in cirq.LineQubit.range(4), cirq.GridQubit.square(2), cirq.NamedQubit.range(4, prefix="z"):
        circuit = cirq.Circuit(cirq.X(qubits[3]).controlled_by(*qubits[:3]))
        assert np.allclose(cirq.unitary(checked(circuit).circuit), big_endian())


@pytest.mark.parametrize("wires", [[0, 1, 2, 3], ["w", "x", "y", "z"]])
def test_pennylane(wires):
    import pennylane as qml

    gates = [qml.MultiControlledX(wires)]
    tape = checked(qml.tape.QuantumScript(gates, [qml.probs([*wires, 4])])).circuit
    (spare,) = set(tape.wires) - {*wires, 4}
    assert np.allclose(qml.matrix(qml.tape.QuantumScript(tape.operations), [*wires, spare]), big_endian())
    with pytest.raises(InputError, match="would measure them too"):
        optimize(qml.tape.QuantumScript(gates, [qml.probs()]), spare_qubits=1)


def test_pyzx_can_hold_them():
    from pyzx import Circuit

    circuit = Circuit(2)
    circuit.add_gate("CNOT", 0, 1)
    wider = in_form_of(circuit, with_spare(load(circuit), 1))
    assert np.allclose(wider.to_matrix(), np.kron(circuit.to_matrix(), np.eye(2)))
    assert (circuit.qubits, verify(circuit, wider, spare_qubits=1).status) == (2, "equivalent")
