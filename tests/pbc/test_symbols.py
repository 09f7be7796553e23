"""The table of symbolic angles holds what is in use, and nothing else."""

import gc
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction

import pytest

from mcr_egraph import PBC, InputError, Surgery, draw_rewrite, optimize, optimize_many, saturate, unoptimize, verify
from mcr_egraph._pbc import symbols


def sandwich(name):
    """Only a rewrite brings the first two and the last two together."""
    return PBC.from_paulis(["XX", "YY", "XY", "YX", "XX", "YY"], [name, name, "b", "b", f"2*{name}", f"2*{name}"])


def program(name):
    head = f'OPENQASM 3.0; include "stdgates.inc"; input float {name}; input float b; qubit[2] q; bit c;'
    return f"{head} rz({name}) q[0]; c = measure q[0]; rz(b) q[0]; if (c) {{ crz({name}) q[0], q[1]; p(b) q[1]; }}"


def size():
    gc.collect()
    return len(symbols._table)


def use_everything(name, folder):
    for circuit in sandwich(name), program(name):
        result = pickle.loads(pickle.dumps(optimize(circuit, jobs=1)))
        result.write(folder / "out.pbc")
        assert verify(circuit, folder / "out.pbc", certificate=result.certificate)
        assert result.global_phase is not None and result.surgery.operations and name in result.surgery.to_text()
        with suppress(InputError):  # for a symbol that has no value
            optimize(circuit, epsilon=1e-3, jobs=1)
    assert draw_rewrite(optimize(sandwich(name), jobs=1)).svg and name in unoptimize(sandwich(name), rounds=1).to_qasm()
    graph = saturate(sandwich(name))
    assert graph.explain(graph.extract()) and graph.contains(graph.terms(2)[0]) and graph._repr_svg_()


def test_a_process_does_not_grow_with_the_symbols_that_it_has_seen(brief, tmp_path):
    before = size()
    for index in range(2):
        use_everything(f"seen{index}", tmp_path)
        assert size() == before


def test_nothing_keeps_the_symbol_of_an_sdk():
    qiskit, before = pytest.importorskip("qiskit"), size()
    circuit, vector = qiskit.QuantumCircuit(1), qiskit.circuit.ParameterVector("theta", 2)
    for angle in vector:
        circuit.rz(angle, 0)
    result = optimize(circuit, jobs=1)
    assert verify(circuit, result.circuit) and result.surgery.to_qiskit().num_parameters == 2 and size() > before
    held = weakref.ref(result._after)
    del result
    assert (size(), held()) == (before, None)


def test_what_outlives_its_run_stays_right(brief):
    result = optimize(sandwich("kept"), jobs=1)
    size()
    assert "3*kept" in result.pbc.angles and verify(sandwich("kept"), result.circuit, certificate=result.certificate)
    pbc, surgery = result.circuit, Surgery.from_circuit(program("left"))
    data = pickle.dumps(optimize(program("sent"), jobs=1))
    del result
    size()
    assert "3*kept" in pbc.angles and "left/2" in surgery.to_text() and "b+sent" in pickle.loads(data).surgery.to_text()


def test_threads_and_workers_share_symbols_that_come_and_go(brief):
    def angles(index):
        return optimize(sandwich(f"shared{index % 2}"), strategy="greedy", jobs=1).pbc.angles

    before = size()
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(angles, range(24)))
    assert found == [angles(0), angles(1)] * 12
    results = optimize_many([program("here"), program("there")], strategy="merge", jobs=2)
    assert "b+here" in results[0].surgery.to_text() and "b+there" in results[1].surgery.to_text()
    del results
    assert size() == before


def test_a_handle_is_the_same_when_it_is_made_again():
    with symbols.keeping():
        first = symbols.handle({"again": Fraction(-2)}, 0.5)
    assert -first not in symbols._table
    with symbols.keeping():
        assert symbols.handle({"again": Fraction(2)}, -0.5) == -first
