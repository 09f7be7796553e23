"""The readers of .tfc, .real and .qc against truth tables that are worked out here."""

import random

import numpy as np
import pytest
from oracles import matrix, same_matrix
from qiskit import QuantumCircuit
from qiskit.circuit.library import HGate, SXdgGate, SXGate, ZGate

from mcr_egraph import InputError, optimize
from mcr_egraph._formats.circuits import as_text, circuit_files, load, output_name

NAMES = "abcdef"


def read(text):
    return matrix(as_text(load(text), "qasm"))


def random_gates(seed):
    chance = random.Random(seed)
    for _ in range(8):
        kind = chance.choice("tttfp")
        lines = chance.sample(range(6), chance.randint({"t": 1, "f": 2, "p": 3}[kind], 3 if kind == "p" else 6))
        yield kind, lines, {line for line in lines[: -1 if kind == "t" else -2] if chance.random() < 0.3}


def permutation(gates):
    result = np.zeros((64, 64))
    for start in range(64):
        bits = [start >> line & 1 for line in range(6)]
        for kind, lines, negative in gates:
            if all(bits[line] != (line in negative) for line in lines[: -1 if kind == "t" else -2]):
                if kind == "t":
                    bits[lines[-1]] ^= 1
                else:
                    b, c = bits[lines[-2]], bits[lines[-1]]
                    bits[lines[-2]], bits[lines[-1]] = (c, b) if kind == "f" else (1 - b, b ^ c)
        result[sum(bit << line for line, bit in enumerate(bits)), start] = 1
    return result


def body(gates, comma, mark):
    return "".join(
        f"{kind}{len(lines)} " + comma.join(mark.format(NAMES[q]) if q in negative else NAMES[q] for q in lines) + "\n"
        for kind, lines, negative in gates
    )


def real(gates, head=""):
    return f"# a comment\n.version 2.0\n.numvars 4\n.variables a b c d\n{head}.begin\n{gates}\n.end\n"


@pytest.mark.parametrize("seed", range(6))
def test_random_circuits_have_their_truth_tables(seed):
    gates = list(random_gates(seed))
    tfc = ".v a,b,c,d,e,f\n.i a,b\n.ol x\nBEGIN\n" + body(gates, ",", "{}'") + "END\n"
    revlib = ".version 1.0\n.variables a b c d e f\n.begin\n" + body(gates, " ", "-{}") + ".end\n"
    assert same_matrix(read(tfc.replace("\nf", "\nF")), permutation(gates))
    assert same_matrix(read(revlib), permutation(gates))


def test_quantum_gates_and_inverse_peres():
    circuit = QuantumCircuit(4)
    circuit.append(SXGate().control(1), [0, 1])
    circuit.append(SXdgGate().control(2, ctrl_state="10"), [2, 0, 3])
    circuit.cx(0, 1)
    circuit.ccx(0, 1, 2)
    circuit.append(HGate().control(1), [3, 0])
    assert same_matrix(read(real("v a b\nv+3 -c a d\npi a b c\nh2 d a")), matrix(circuit))


def test_qc_takes_any_number_of_controls():
    circuit = QuantumCircuit(5)
    circuit.mcx([0, 1, 2], 3)
    circuit.append(ZGate().control(3, annotated=False), [4, 3, 2, 1])
    circuit.append(ZGate().control(1, ctrl_state=0), [1, 0])
    circuit.mcx([0, 1, 2, 3], 4, ctrl_state="1101")
    text = ".v a b c d e\nBEGIN\ntof a b c d\nZ e d c b\nZ a b'\ncnot a b' c d e\nEND\n"
    assert same_matrix(read(text), matrix(circuit))


def test_rotations():
    circuit = QuantumCircuit(4)
    circuit.cp(-np.pi / 4, 0, 1)
    circuit.crz(np.pi / 2.5, 2, 3)
    circuit.ry(np.pi / 8, 0)
    assert same_matrix(read(real("q2:-4 a b\nrz2:2.5 c d\nry1:8 a")), matrix(circuit))
    circuit = QuantumCircuit(1)
    circuit.rx(2, 0)
    circuit.ry(np.pi / 8, 0)
    circuit.rz(-0.032, 0)
    assert same_matrix(read(".v a\nBEGIN\nRx(2.0) a\nRy(pi/2^3) a\nRz(-3.2e-2) a\nEND"), matrix(circuit))


def test_two_peres_gates_are_a_full_adder():
    table = np.abs(read(real("p a b d\np b c d"))).argmax(axis=0)
    assert [table[inputs] >> 2 for inputs in range(8)] == [inputs.bit_count() for inputs in range(8)]


def test_definitions_and_modules():
    head = (
        ".define maj x y z\n.cost 7\n.description majority\nt2 z y\nt2 z x\nt3 x y z\n.enddefine\n"
        ".module turn\n.numvars 2\n.variables u v\n.begin\nt1 u\nt2 u v\n.end\n"
    )
    expected = "t2 b a\nt2 b d\nt3 d a b\nt2 -a c\nt3 -a c d"
    assert same_matrix(read(real("maj d a b\nturn -a c d", head)), read(real(expected)))


@pytest.mark.parametrize(
    ("text", "zeros", "ones"),
    [
        (real("", ".constants 0-10\n"), [0, 3], [2]),
        (real(""), [], []),
        (".v a,b,c,d\n.i b\n.c 1,0,1\nBEGIN\nEND", [2], [0, 3]),
        (".v a b c d\n.i b c\nBEGIN\nEND", [0, 3], []),
        (".v a b c d\nBEGIN\nEND", [], []),
        (".v a,b,c,d\n.i b\n.c 0,1\nBEGIN\nEND", [], []),
        (".v a b c d\n.i A b\nBEGIN\nEND", [], []),
    ],
)
def test_constants(text, zeros, ones):
    program = load(text)
    assert (list(program.zeros), list(program.ones)) == (zeros, ones)


def test_a_constant_one_is_not_written_as_zero():
    assert load(as_text(load(real("t1 a", ".constants 0-10\n")), "qc")).zeros == [0, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (real("q a"), "line 6: unknown gate 'q'"),
        (real("t3 a b"), "line 6: gate t3 acts on 3"),
        (real("f1 a"), "line 6: gate f1 acts on at least 2"),
        (real("t2 a -b"), "line 6: only a control can be negative"),
        (real("t2 a -a"), "line 6: qubit a is repeated"),
        (real("t2 a e"), "line 6: qubit 'e' is not in the .variables line"),
        (real("", ".constants 0-2-\n"), "line 5: a constant is 0, 1 or -"),
        (real("", ".constants 0-\n"), "line 6: .constants has 2 marks"),
        (real("", ".module m m.real\n"), "line 5: module m is in another file"),
        (real("").replace("4", "5"), ".numvars is 5"),
        (real("t1 a").removesuffix(".end\n"), "line 6: the file ends without .end"),
        (real("") + "t1 a", "line 8: expected nothing after .end"),
        (".v a,b\nBEGIN\nt1 a\nt2 a,b'\nEND", "line 4: only a control can be negative"),
    ],
)
def test_bad_input_names_its_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_definitions_that_multiply_are_refused():
    head = "".join(f".define g{i + 1}x a\n" + f"g{i}x a\n" * 10 + ".enddefine\n" for i in range(12))
    with pytest.raises(InputError, match="limit of 20,000,000 gates"):
        load(real("g12x a", ".define g0x a\nt1 a\n.enddefine\n" + head))


@pytest.mark.parametrize("name", ["a.tfc", "a.real", "A.REAL"])
def test_a_format_without_t_gates_is_not_written(tmp_path, name):
    with pytest.raises(InputError, match="cannot hold T gates"):
        optimize(real("t3 a b c"), strategy="merge").write(tmp_path / name)
    assert not list(tmp_path.iterdir())
    assert output_name(name) == name[0] + ".qasm"


def test_text_comes_back_as_qc_where_that_holds_it():
    assert optimize(".v a,b,c,d\nBEGIN\nt3 a,b,c\nEND", strategy="merge").circuit.startswith(".v a b c d\n")
    assert optimize(".v a,b,c,d\nBEGIN\nt4 a,b,c,d\nEND", strategy="merge").circuit.startswith("OPENQASM")


def test_folders_include_every_format(tmp_path):
    names = ["a.pbc", "a.qasm", "a.qc", "a.quipper", "a.real", "a.tfc"]
    for name in [*names, "a.txt", "real", ".a.qc"]:
        (tmp_path / name).touch()
    assert circuit_files(tmp_path) == [str(tmp_path / name) for name in names]


@pytest.mark.parametrize("constants", ["0-1---", "1-0--1", "11----"])
def test_declared_constants_keep_the_function_on_them(tmp_path, constants):
    gates = [*random_gates(1), *random_gates(2)]
    path = tmp_path / "a.real"
    path.write_text(f".variables a b c d e f\n.constants {constants}\n.begin\n{body(gates, ' ', '-{}')}.end\n")
    result = optimize(path, strategy="merge", zero="declared")
    starts = [n for n in range(64) if all(mark in ("-", str(n >> q & 1)) for q, mark in enumerate(constants))]
    assert same_matrix(matrix(result.circuit)[:, starts], permutation(gates)[:, starts])
    assert result.zero
