from dataclasses import replace

import pytest
import pyzx
from oracles import HEAD, ROOT, matrix, random_qasm, same_matrix

from mcr_egraph import InputError, optimize, verify
from mcr_egraph._formats.circuits import as_text, load


def test_each_gate_is_what_openqasm_says():
    qc = """# a comment
    .v a 1 c
    .i a
    BEGIN
    H a
    Z a 1 c  # another
    Y c
    T* 1
    Zd c a 1
    tof a 1 c
    P a
    tof c a
    tof 1
    Z a c
    S* 1
    swap a c
    t c
    END"""
    qasm = (
        f"{HEAD}qreg q[3];h q[0];h q[2];ccx q[0],q[1],q[2];h q[2];y q[2];tdg q[1];h q[2];ccx q[0],q[1],q[2];h q[2];"
        "ccx q[0],q[1],q[2];s q[0];cx q[2],q[0];x q[1];cz q[0],q[2];sdg q[1];swap q[0],q[2];t q[2];"
    )
    result = optimize(qc, strategy="merge")
    assert result.circuit.startswith(".v a 1 c\n.i a\n")
    assert same_matrix(matrix(pyzx.Circuit.from_qc(result.circuit).to_qasm()), matrix(qasm))


@pytest.mark.parametrize("seed", range(5))
def test_pyzx_reads_what_is_written(tmp_path, seed):
    text = random_qasm(seed, 4, 60)
    optimize(text, strategy="merge").write(tmp_path / "a.qc")
    assert same_matrix(matrix(pyzx.Circuit.from_qc_file(str(tmp_path / "a.qc")).to_qasm()), matrix(text))


@pytest.mark.parametrize("statement", ["rz(0.3) q[0];", "barrier q;"])
def test_what_the_format_cannot_hold_is_refused(tmp_path, statement):
    with pytest.raises(InputError, match=r"\.qc"):
        optimize(f"{HEAD}qreg q[1];{statement}").write(tmp_path / "a.qc")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("Q a\nEND", "line 4: unknown gate 'Q'"),
        ("tof a a\nEND", "line 4: qubit a is repeated"),
        ("H e\nEND", "line 4: qubit 'e' is not in the .v line"),
        ("H a b\nEND", "line 4: gate H acts on 1 qubit"),
        ("H a\n", "line 4: the file ends without END"),
        ("END\nH a", "line 5: a file holds one BEGIN"),
    ],
)
def test_bad_input_names_its_line_and_cause(rest, message):
    with pytest.raises(InputError, match=message):
        optimize(f".v a b c d\nBEGIN\ntof a b\n{rest}")


@pytest.mark.parametrize(
    ("names", "written"),
    [(["q[0]", "g[0, 0]"], "q0 g00"), (["a1[1]", "a[11]"], "q0 q1"), (["θ", "a"], "q0 q1"), (["END[0]", "a"], "q0 q1")],
)
def test_names_are_letters_and_digits(names, written):
    program = replace(load(f"{HEAD}qreg q[2];cx q[0],q[1];"), qubits=names, notes=["a note"])
    assert (
        as_text(program, "qc") == f"# a note\n.v {written}\n.i {written}\n.o {written}\n\nBEGIN\ntof {written}\nEND\n"
    )


@pytest.mark.parametrize("name", ["gates.qc", "six.pbc"])
def test_certificates_of_format_1_hold(name):
    path = ROOT / "tests" / "stored" / "files-1" / name
    assert verify(path, path.with_suffix(f".out{path.suffix}"), certificate=path.with_suffix(".cert"))
