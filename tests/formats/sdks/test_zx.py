"""ZX diagrams against PyZX's tensors and dense matrices."""

import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
import pyzx
import stim
from oracles import pbc_matrix, random_paulis, random_qasm, same_matrix
from pyzx import EdgeType, VertexType

from mcr_egraph import PBC, InputError, optimize, optimize_many, verify

GATES = ("h", "h", "s", "t", "t", "tdg", "x", "cx", "cx", "cz")


def tensor(graph):
    """With qubit 0 as the least significant bit."""
    count, whole = len(graph.inputs()), graph.copy().to_tensor(strategy="naive")
    order = [*reversed(range(count)), *reversed(range(count, 2 * count))]
    return whole.transpose(order).reshape(2**count, 2**count)


def unitary(graph):
    whole = tensor(graph)
    return whole / np.linalg.norm(whole[:, 0])


def diagram(seed, simplify=None, backend=None):
    circuit = pyzx.Circuit.from_qasm(random_qasm(seed, 3, 30, GATES))
    circuit.add_gate("XPhase", seed % 3, Fraction(1, 7))
    graph = circuit.to_graph(backend=backend)
    if simplify:
        simplify(graph)
    return graph


def wire(*spiders, backend=None):
    """Spiders in a row, as (type, phase)."""
    graph = pyzx.Graph(backend)
    ends = (VertexType.BOUNDARY, 0)
    row = [graph.add_vertex(kind, 0, at, phase) for at, (kind, phase) in enumerate((ends, *spiders, ends))]
    graph.add_edges(list(pairwise(row)))
    graph.set_inputs((row[0],))
    graph.set_outputs((row[-1],))
    return graph


@pytest.mark.parametrize("simplify", [None, pyzx.to_graph_like, pyzx.clifford_simp, pyzx.full_reduce])
@pytest.mark.parametrize("seed", range(4))
def test_a_diagram_is_optimized_and_verified(seed, simplify):
    graph = diagram(seed, simplify)
    before = graph.to_json()
    result = optimize(graph, effort="low", jobs=1)
    assert graph.to_json() == before and type(result.circuit) is type(graph)
    assert same_matrix(pbc_matrix(PBC.from_circuit(graph)), unitary(graph))
    assert same_matrix(tensor(result.circuit), unitary(graph))
    assert result.t_count_before + result.rotation_count_before == pyzx.tcount(graph)
    assert result.t_count + result.rotation_count == pyzx.tcount(result.circuit)
    assert verify(graph, result.circuit, certificate=result.certificate)
    assert verify(graph, diagram(seed + 1)).status == "different"


@pytest.mark.parametrize("seed", range(12))
def test_a_pbc_has_a_gadget_for_each_rotation_and_comes_back(seed):
    angles = [random.Random(seed + at).choice([Fraction(1, 4), Fraction(-1, 8), 0.3, 2.0]) for at in range(5)]
    tableau = PBC.from_circuit(random_qasm(seed, 3, 8, ("h", "s", "cx"))).tableau
    pbc = PBC.from_paulis(random_paulis(seed, 3, 5), angles, tableau=tableau)
    graph = pbc.to_zx()
    leaves = [v for v in graph.vertices() if graph.vertex_degree(v) == 1 and graph.type(v) != VertexType.BOUNDARY]
    assert len(leaves) == len(pbc) == pyzx.tcount(graph)
    assert same_matrix(tensor(graph), pbc_matrix(pbc))
    back = PBC.from_circuit(graph)
    assert verify(pbc, back) and [axis[1:] for axis in back.paulis] == [axis[1:] for axis in pbc.paulis]
    pyzx.full_reduce(graph)
    assert same_matrix(unitary(pyzx.extract_circuit(graph).to_graph()), pbc_matrix(pbc))


def test_a_pbc_of_t_gates_comes_back_equal():
    for pbc in PBC.from_paulis(["XX", "-YY", "XY", "IZ"]), PBC.from_paulis([], tableau=stim.Tableau(2)):
        assert PBC.from_circuit(pbc.to_zx()) == pbc
    with pytest.raises(InputError, match="symbols"):
        PBC.from_paulis(["X"], ["a"]).to_zx()


def test_random_diagrams_are_read_right_or_refused():
    read = 0
    for seed in range(400):
        chance, kinds = random.Random(seed), (VertexType.Z, VertexType.X)
        graph = wire(*((chance.choice(kinds), Fraction(chance.randrange(8), 4)) for _ in range(3)))
        spiders = [1, 2, 3, graph.add_vertex(chance.choice(kinds), 1, 2, Fraction(chance.randrange(8), 4))]
        for _ in range(chance.randrange(4)):
            if not graph.connected(*(pair := chance.sample(spiders, 2))):
                graph.add_edge(tuple(pair), chance.choice([EdgeType.SIMPLE, EdgeType.HADAMARD]))
        try:
            pbc = PBC.from_circuit(graph)
        except InputError as error:
            assert "no circuit can be extracted" in str(error)
        else:
            read += 1
            assert same_matrix(pbc_matrix(pbc), unitary(graph)), seed
    assert 50 < read < 350


def test_h_boxes():
    circuit = pyzx.Circuit(3)
    for name, *qubits in ("HAD", 0), ("CCZ", 0, 1, 2), ("CNOT", 1, 0), ("TOF", 0, 2, 1):
        circuit.add_gate(name, *qubits)
    graph = circuit.to_graph(zh=True)
    assert VertexType.H_BOX in graph.types().values()
    labelled = wire((VertexType.Z, 0))
    with_leaf(labelled, VertexType.H_BOX, 1)
    pyzx.utils.set_h_box_label(labelled, 3, np.exp(0.3j))
    for boxed in graph, labelled, wire((VertexType.Z, Fraction(1, 4)), (VertexType.H_BOX, 1)):
        assert same_matrix(pbc_matrix(PBC.from_circuit(boxed)), unitary(boxed))


def test_parallel_edges_and_loops():
    graph = wire((VertexType.Z, Fraction(1, 4)), (VertexType.Z, 0), backend="multigraph")
    graph.set_auto_simplify(False)
    graph.add_edges([(1, 2), (1, 2), (2, 2)], EdgeType.HADAMARD)
    assert verify(graph, PBC.from_paulis(["Z"], [Fraction(5, 4)]))
    assert optimize(graph, jobs=1).circuit.backend == "multigraph"


@pytest.mark.parametrize(
    "options",
    [{"strategy": "merge"}, {"zero": [0]}, {"minimize": "t-depth", "spare_qubits": 2}, {"angle_tolerance": 1e-3}],
    ids=str,
)
def test_options_with_the_run_s_certificate(options):
    graph = PBC.from_paulis(["ZI", "IZ", "ZZ", "XX", "XI"], [Fraction(1, 4)] * 4 + [0.7855]).to_zx()
    result = optimize(graph, jobs=1, **options)
    known = {name: value for name, value in options.items() if name not in ("strategy", "minimize")}
    assert verify(graph, result.circuit, certificate=result.certificate, **known)
    assert len(result.circuit.inputs()) == 2 + result.spare_qubits


def test_an_approximation_and_a_batch():
    graph = diagram(1, pyzx.full_reduce)
    result = optimize(graph, epsilon=1e-2, jobs=1)
    assert verify(graph, result.circuit, certificate=result.certificate, within=result.error_bound)
    assert all(verify(graph, each.circuit) for each in optimize_many([graph, graph], effort="low", jobs=1))


def changed(change):
    graph = wire((VertexType.Z, Fraction(1, 4)))
    change(graph)
    return graph


def with_leaf(graph, kind, phase):
    graph.add_edge((1, graph.add_vertex(kind, 1, 1, phase)))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda graph: with_leaf(graph, VertexType.X, 0), "not unitary"),
        (lambda graph: with_leaf(graph, VertexType.X, Fraction(1, 4)), "not unitary"),
        (lambda graph: graph.add_vertex(VertexType.Z, phase=1), "zero"),
        (lambda graph: graph.set_ground(1), "ground"),
        (lambda graph: graph.set_inputs(()), "auto_detect_io"),
        (lambda graph: (graph.set_inputs(()), graph.set_outputs((0, 2))), "0 inputs and 2 outputs"),
        (lambda graph: graph.set_type(1, VertexType.Z_BOX), "Z_BOX"),
        (lambda graph: graph.set_phase(1, pyzx.symbolic.new_var("a", False)), "not a number"),
    ],
)
def test_another_diagram_is_refused(change, reason):
    graph = changed(change)
    for call in optimize, PBC.from_circuit, lambda graph: verify(graph, graph):
        with pytest.raises(InputError, match=f"no circuit can be extracted from this ZX diagram: .*{reason}"):
            call(graph)
