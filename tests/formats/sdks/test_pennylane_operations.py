"""Every operation that PennyLane exports, against its own matrix."""

import numpy as np
import pennylane as qml
import pytest
from pennylane_examples import example, exported

from mcr_egraph import optimize
from mcr_egraph._formats.circuits import in_form_of, load

Tape = qml.tape.QuantumScript
VALUE = 7.3  # beyond 2π, where a root changes its branch
UNDEFINED = ("DoubleExcitationMinus", "DoubleExcitationPlus", "SumOfSlatersPrep")  # PennyLane has no parts for these
NUMERIC = ("ControlledOp", "Pow", "DiagonalQubitUnitary", "SpecialUnitary", "HilbertSchmidt", "LocalHilbertSchmidt")
FORMS = {
    "plain": lambda gate: gate,
    "controlled inverse": lambda gate: qml.ctrl(qml.adjoint(gate), "c", 0),
    "power": lambda gate: qml.pow(gate, -2),
    "root": lambda gate: qml.pow(gate, 0.5),
}
NAMES = [name for name in exported() if name != "SumOfSlatersPrep"]  # which has no matrix either
WITH_ANGLES = [name for name in NAMES if example(name, 1.0).hash != example(name, 2.0).hash and example(name, 1.0).data]


def rewritten(*operations):
    """The operations that are read and written again, and the names of those that were kept."""
    tape = Tape(operations)
    program = load(tape)
    return in_form_of(tape, program).operations, [fence.name for fence in program.fences]


def applied(operations, wires):
    """What they make of a state with no structure. A device takes no preparation as the start here."""
    state = np.random.default_rng(1).normal(size=(2, 1 << len(wires))).T @ [1, 1j]
    start = qml.StatePrep(state, wires, normalize=True)
    return qml.execute([Tape([start, *operations], [qml.state()])], qml.device("default.qubit", wires), None)[0]


def wires_in(gate):
    return list(gate.wires + qml.wires.Wires(gate.hyperparameters.get("work_wires") or ()))


@pytest.mark.parametrize("name", NAMES)
def test_an_operation_in_every_form(name):
    gate = example(name, VALUE)
    wires = [*wires_in(gate), "c"]
    matrix = qml.matrix(Tape([gate]), wire_order=wires[:-1])
    oracle = qml.QubitUnitary(matrix, wires[:-1])
    for form, modified in FORMS.items():
        if form == "root" and not gate.has_matrix:
            continue
        found, kept = rewritten(modified(gate))
        assert not kept or name in UNDEFINED or (form == "root" and (len(gate.wires) > 3 or name == "QFT")), form
        if len(found) < 400:
            wanted = modified(gate) if form == "root" else modified(oracle)
            wanted = qml.QubitUnitary(qml.matrix(wanted, wire_order=wires), wires)
            assert np.allclose(applied(found, wires), applied([wanted], wires), rtol=0, atol=1e-8), form
        else:  # too slow to simulate gate by gate more than once
            assert form != "plain" or np.allclose(applied(found, wires), applied([oracle], wires), rtol=0, atol=1e-8)


@pytest.mark.parametrize("name", WITH_ANGLES)
def test_a_trainable_operation_has_its_value_and_gradient(name):
    """Under a control, where its phase shows. The oracle is the matrix at plain numbers."""
    wires = [*wires_in(example(name, VALUE)), "c"]
    kept = rewritten(qml.ctrl(example(name, qml.numpy.array(VALUE)), "c"))[1]
    assert bool(kept) == (name in (*UNDEFINED, *NUMERIC))
    if kept:
        return
    left, right = np.random.default_rng(2).normal(size=(2, 1 << len(wires))) / 2 ** (len(wires) / 2)

    def got(x):
        tape = Tape(
            [qml.StatePrep(right, wires, normalize=True), *rewritten(qml.ctrl(example(name, x), "c"))[0]], [qml.state()]
        )
        state = qml.execute([tape], qml.device("default.qubit", wires), "backprop")[0]
        return qml.math.real((1 + 2j) * qml.math.sum(left * state))

    def wanted(x):
        gate = qml.QubitUnitary(qml.matrix(Tape([example(name, x)]), wire_order=wires[:-1]), wires[:-1])
        return np.real((1 + 2j) * left @ qml.matrix(qml.ctrl(gate, "c"), wire_order=wires) @ right) / np.linalg.norm(
            right
        )

    gradient = qml.grad(got)
    assert np.isclose(gradient(qml.numpy.array(VALUE)), (wanted(VALUE + 1e-5) - wanted(VALUE - 1e-5)) / 2e-5, atol=1e-6)
    assert np.isclose(gradient.forward, wanted(VALUE), atol=1e-9)


def takes_a_batch(name):
    try:
        return example(name, np.array([VALUE, 0.4, -1.0])).batch_size == 3
    except (ValueError, TypeError, IndexError):
        return False


@pytest.mark.parametrize("name", list(filter(takes_a_batch, WITH_ANGLES)))
def test_a_batch_is_each_of_its_members(name):
    values = np.array([VALUE, 0.4, -1.0])
    found, kept = rewritten(example(name, values))
    assert not kept or name in (*UNDEFINED, *NUMERIC)
    wires = wires_in(example(name, VALUE))
    wanted = [qml.matrix(Tape([example(name, value)]), wire_order=wires) for value in values]
    assert np.allclose(qml.matrix(Tape(found), wire_order=wires), wanted, rtol=0, atol=1e-9)


class Forgetful(qml.operation.Operation):
    """Its parts lack a phase that is zero just where training starts."""

    num_wires = num_params = 1
    compute_matrix = staticmethod(qml.PhaseShift.compute_matrix)

    @staticmethod
    def compute_decomposition(angle, wires):
        return [qml.RZ(angle, wires)]


def test_parts_that_agree_at_one_value_only_are_not_trusted():
    assert rewritten(qml.ctrl(Forgetful(qml.numpy.array(0.0), 0), 1))[1] == ["C(Forgetful)"]
    assert rewritten(qml.ctrl(Forgetful(0.3, 0), 1))[1] == []


def test_a_traced_value_is_checked_in_several_periods(monkeypatch):
    traced = np.array(0.5)  # for which the root would be right
    monkeypatch.setattr(qml.math, "is_abstract", lambda value, like=None: value is traced)
    assert rewritten(qml.pow(qml.PhaseShift(traced, 0), 0.5))[1] == ["PhaseShift**0.5"]
    assert rewritten(qml.Rot(traced, 0.1, traced, 0))[1] == []


def test_a_wide_root_is_not_trusted():
    assert rewritten(qml.pow(qml.MultiRZ(VALUE, range(9)), 0.5))[1] == ["MultiRZ**0.5"]


HT = qml.matrix(qml.prod(qml.H(0), qml.T(0)))
CLIFFORD = qml.matrix(qml.prod(qml.H(0), qml.ISWAP([0, 1]), qml.S(1), qml.CY([0, 1])))
ROM = qml.QROM(["01", "11", "10", "00"], [0, 1], [2, 3], [4, 5])


@pytest.mark.parametrize(
    ("operations", "t_count"),
    [
        ([qml.QubitUnitary(CLIFFORD, ["b", 0])], 0),
        ([qml.QubitUnitary(np.linalg.matrix_power(HT, 4), 0)], 4),
        ([qml.ControlledQubitUnitary(qml.X.compute_matrix(), [0, 1, 2])], 7),
        ([qml.DiagonalQubitUnitary([1, 1j, 1, -1j], [0, 1])], 0),
        ([qml.SpecialUnitary(np.ones(3) * np.pi / 27**0.5, 0)], 0),
        ([qml.T(0), qml.pow(qml.Y(0), 0.5), qml.pow(qml.Y(0), 0.5), qml.T(0)], 0),
        ([ROM, qml.adjoint(ROM)], 0),
        ([qml.BasisState([1, 0], [0, 1]), qml.T(0), qml.BasisState([1], [0]), qml.T(0)], 0),
    ],
)
def test_what_is_clifford_and_t_gets_no_other_rotation(operations, t_count):
    tape = Tape(operations)
    result = optimize(tape, strategy="merge")
    assert (result.t_count, result.rotation_count, result.statistics.messages) == (t_count, 0, ())
    assert np.allclose(*(qml.matrix(side, wire_order=tape.wires) for side in (tape, result.circuit)))


def test_the_gates_of_a_template_are_optimized_around_a_part_that_is_none():
    result = optimize(Tape([qml.prod(qml.T(0), qml.DoubleExcitationPlus(0.3, range(1, 5)), qml.T(0))]))
    assert {gate.name for gate in result.circuit} - {"Identity"} == {"DoubleExcitationPlus", "S"}


@pytest.mark.parametrize(
    "operation",
    [
        qml.QDrift(qml.X(0) + qml.Z(0), 0.3),
        qml.RandomLayers(np.ones((1, 2)), [0, 1], seed=None),
        qml.Hermitian(np.diag([1, 2]), 0),
        qml.QubitUnitary(np.diag([1, 2]), 0),
        qml.exp(qml.X(0), 0.3),
        qml.pow(qml.X(0), qml.numpy.array(2.0)),
        qml.BitFlip(0.1, 0),
        qml.TRX(0.3, 0),
        qml.QutritBasisState([2], 0),
        qml.Displacement(0.1, 0.2, 0),
        qml.StatePrep(np.eye(2), 0),
    ],
    ids=lambda operation: operation.name,
)
def test_what_is_random_or_no_unitary_on_qubits_stays(operation):
    assert rewritten(operation) == ([operation], [operation.name])
