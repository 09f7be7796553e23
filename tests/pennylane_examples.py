"""An example of each operation class that PennyLane exports, as a function of the number in its parameters."""

import inspect

import numpy as np
import pennylane as qml
from scipy.stats import ortho_group, unitary_group

WIRES = [2, "a", 0, 1, 3]
A, B, C, D, E = WIRES
SUM = qml.dot([0.4, -0.7], [qml.X(A) @ qml.Y(B), qml.Z(A)])
COMMUTING = qml.dot([0.4, -0.7], [qml.X(A) @ qml.Y(B), qml.Z(A) @ qml.Z(B)])
STATE = np.array([0.1 + 0.7j, -0.5, 0.3j, 0.4])
BITS = np.array([1, 1, 0, 0])
TABLE = ["1", "0", "1", "1"]


def spread(x, *shape):
    """An array of this shape, or a batch of them."""
    return qml.math.tensordot(x, np.linspace(0.3, 1, np.prod(shape)).reshape(shape), axes=0)


def block(weights, wires):
    qml.CRY(weights[0], wires)


def step(time, wires):
    qml.RX(time, wires[0]), qml.IsingZZ(time, wires)


EXAMPLES = {
    "AQFT": lambda x: qml.AQFT(1, WIRES[:3]),
    "Adder": lambda x: qml.Adder(1, [A, B], 3, [C, D]),
    "Adjoint": lambda x: qml.adjoint(qml.U3(x, 0.2, 0.3, A)),
    "AllSinglesDoubles": lambda x: qml.AllSinglesDoubles(spread(x, 2), range(4), BITS, [[0, 2]], [[0, 1, 2, 3]]),
    "AmplitudeAmplification": lambda x: qml.AmplitudeAmplification(qml.RY(x, A), qml.Z(A), 2, True, B),
    "AmplitudeEmbedding": lambda x: qml.AmplitudeEmbedding([1, 2, 3], [A, B], pad_with=0, normalize=True),
    "AngleEmbedding": lambda x: qml.AngleEmbedding(spread(x, 2), [A, B]),
    "ApproxTimeEvolution": lambda x: qml.ApproxTimeEvolution(SUM, x, 2),
    "ArbitraryStatePreparation": lambda x: qml.ArbitraryStatePreparation(spread(x, 2), [A]),
    "ArbitraryUnitary": lambda x: qml.ArbitraryUnitary(spread(x, 3), [A]),
    "BBQRAM": lambda x: qml.BBQRAM(TABLE[:2], [0], [1], [2, 3, 4, 5]),
    "BasicEntanglerLayers": lambda x: qml.BasicEntanglerLayers(spread(x, 1, 2), [A, B]),
    "BasisEmbedding": lambda x: qml.BasisEmbedding(2, [A, B]),
    "BasisRotation": lambda x: qml.BasisRotation(WIRES[:3], ortho_group.rvs(3, random_state=1)),
    "BasisState": lambda x: qml.BasisState([0, 1], [A, B]),
    "BlockEncode": lambda x: qml.BlockEncode([[0.1, 0.2], [0.3, 0.4]], [A, B]),
    "ChangeOpBasis": lambda x: qml.change_op_basis(qml.H(A), qml.CRZ(x, [A, B])),
    "CommutingEvolution": lambda x: qml.CommutingEvolution(COMMUTING, x),
    "Controlled": lambda x: qml.ops.Controlled(qml.IsingXY(x, [A, B]), [C], [0]),
    "ControlledOp": lambda x: qml.ctrl(qml.pow(qml.PhaseShift(x, A), 0.5), B),
    "ControlledQubitUnitary": lambda x: qml.ControlledQubitUnitary(unitary_group.rvs(2, random_state=1), [A, B]),
    "ControlledSequence": lambda x: qml.ControlledSequence(qml.RX(x, A), [B, C]),
    "CosineWindow": lambda x: qml.CosineWindow([A, B]),
    "DiagonalQubitUnitary": lambda x: qml.DiagonalQubitUnitary(qml.math.exp(1j * spread(x, 4)), [A, B]),
    "Evolution": lambda x: qml.evolve(COMMUTING, x),
    "Exp": lambda x: qml.exp(qml.X(A) @ qml.Z(B), 0.5j * x),
    "FABLE": lambda x: qml.FABLE(spread(x, 2, 2) / 20, WIRES[:3]),
    "FermionicDoubleExcitation": lambda x: qml.FermionicDoubleExcitation(x, [A, B], [C, D]),
    "FermionicSingleExcitation": lambda x: qml.FermionicSingleExcitation(x, WIRES[:3]),
    "FlipSign": lambda x: qml.FlipSign([1, 0], [A, B]),
    "GQSP": lambda x: qml.GQSP(qml.RX(0.3, A), spread(x, 3, 2), B),
    "GateFabric": lambda x: qml.GateFabric(spread(x, 1, 1, 2), WIRES[:4], BITS),
    "GlobalPhase": lambda x: qml.GlobalPhase(x, A),
    "GroverOperator": lambda x: qml.GroverOperator(WIRES[:3], [D]),
    "HilbertSchmidt": lambda x: qml.HilbertSchmidt(qml.RZ(x, 1), qml.H(0)),
    "HybridQRAM": lambda x: qml.HybridQRAM(TABLE[:2], [0], [1], [2, 3, 4, 5, 6], 0),
    "IQP": lambda x: qml.IQP(spread(x, 2), 2, [[[0]], [[0, 1]]]),
    "IQPEmbedding": lambda x: qml.IQPEmbedding(spread(x, 2), [A, B]),
    "Identity": lambda x: qml.Identity([A, B]),
    "IntegerComparator": lambda x: qml.IntegerComparator(3, WIRES[:4], work_wires=[E]),
    "LocalHilbertSchmidt": lambda x: qml.LocalHilbertSchmidt(qml.RZ(x, 1), qml.H(0)),
    "MERA": lambda x: qml.MERA(WIRES[:2], 2, block, 1, spread(x, 1, 1)),
    "MPS": lambda x: qml.MPS(WIRES[:3], 2, block, 1, spread(x, 2, 1)),
    "MPSPrep": lambda x: qml.MPSPrep([np.diag([0.6, 0.8]), np.eye(2)], [A, B], [C]),
    "ModExp": lambda x: qml.ModExp([0], [1, 2], 3, 4, [3, 4]),
    "MottonenStatePreparation": lambda x: qml.MottonenStatePreparation(STATE, [A, B]),
    "MultiControlledX": lambda x: qml.MultiControlledX(WIRES[:4], [0, 1, 0], [E]),
    "MultiRZ": lambda x: qml.MultiRZ(x, [A, B]),
    "MultiplexerStatePreparation": lambda x: qml.MultiplexerStatePreparation(STATE, [A, B]),
    "Multiplier": lambda x: qml.Multiplier(3, [A, B], 4, [C, D]),
    "OutAdder": lambda x: qml.OutAdder([A], [B], [C, D]),
    "OutMultiplier": lambda x: qml.OutMultiplier([A], [B], [C, D]),
    "OutPoly": lambda x: qml.OutPoly(lambda a, b: a + 2 * b, [[A], [B]], [C, D]),
    "PCPhase": lambda x: qml.PCPhase(x, 3, [A, B]),
    "ParticleConservingU1": lambda x: qml.ParticleConservingU1(spread(x, 1, 1, 2), [A, B], BITS[1:3]),
    "ParticleConservingU2": lambda x: qml.ParticleConservingU2(spread(x, 1, 3), [A, B], BITS[1:3]),
    "PauliRot": lambda x: qml.PauliRot(x, "XIY", WIRES[:3]),
    "Permute": lambda x: qml.Permute([B, C, A], WIRES[:3]),
    "PhaseAdder": lambda x: qml.PhaseAdder(1, [A, B]),
    "Pow": lambda x: qml.pow(qml.IsingXX(x, [A, B]), 0.3),
    "PrepSelPrep": lambda x: qml.PrepSelPrep(SUM, [C]),
    "Prod": lambda x: qml.prod(qml.GlobalPhase(x), qml.RX(x, A), qml.CH([A, B])),
    "QAOAEmbedding": lambda x: qml.QAOAEmbedding([0.1, 0.2], spread(x, 1, 3), [A, B]),
    "QDrift": lambda x: qml.QDrift(SUM, 0.3, 3, seed=1),
    "QFT": lambda x: qml.QFT(WIRES[:3]),
    "QROM": lambda x: qml.QROM(TABLE, [A, B], [C], [D]),
    "QROMStatePreparation": lambda x: qml.QROMStatePreparation(np.array([0.6, 0.8]), [A], [B, C]),
    "QSVT": lambda x: qml.QSVT(qml.H(A), [qml.PCPhase(x, 1, A), qml.PCPhase(0.3, 1, A)]),
    "QuantumMonteCarlo": lambda x: qml.QuantumMonteCarlo(np.array([0.3, 0.7]), lambda i: 0.2 + i / 2, [A, B], [C]),
    "QuantumPhaseEstimation": lambda x: qml.QuantumPhaseEstimation(qml.RX(x, A), estimation_wires=[B, C]),
    "QubitUnitary": lambda x: qml.QubitUnitary(unitary_group.rvs(4, random_state=1), [A, B]),
    "Qubitization": lambda x: qml.Qubitization(SUM, [C]),
    "RandomLayers": lambda x: qml.RandomLayers(spread(x, 1, 3), [A, B]),
    "Reflection": lambda x: qml.Reflection(qml.H(A), x),
    "SProd": lambda x: qml.s_prod(1j, qml.H(A)),
    "Select": lambda x: qml.Select([qml.RX(x, A), qml.Y(A), qml.H(A)], [B, C], [D]),
    "SelectOnlyQRAM": lambda x: qml.SelectOnlyQRAM(TABLE, [A, B], [C]),
    "SelectPauliRot": lambda x: qml.SelectPauliRot(spread(x, 2), [A], B, "Y"),
    "SemiAdder": lambda x: qml.SemiAdder([A, B], [C, D], [E]),
    "SimplifiedTwoDesign": lambda x: qml.SimplifiedTwoDesign(spread(x, 2), spread(x, 1, 1, 2), [A, B]),
    "SpecialUnitary": lambda x: qml.SpecialUnitary(spread(x, 3), A),
    "StatePrep": lambda x: qml.StatePrep(STATE, [A, B]),
    "StronglyEntanglingLayers": lambda x: qml.StronglyEntanglingLayers(spread(x, 1, 2, 3), [A, B]),
    "Sum": lambda x: qml.sum(0.6 * qml.X(A), 0.8 * qml.Z(A)),
    "SumOfSlatersPrep": lambda x: qml.SumOfSlatersPrep(np.array([0.6, 0.8]), [A, B], (0, 3)),
    "Superposition": lambda x: qml.Superposition(np.array([0.6, 0.8]), [[0, 1], [1, 1]], [A, B], C),
    "TTN": lambda x: qml.TTN(WIRES[:2], 2, block, 1, spread(x, 1, 1)),
    "TemporaryAND": lambda x: qml.TemporaryAND(WIRES[:3], (0, 1)),
    "TrotterProduct": lambda x: qml.TrotterProduct(SUM, x, n=2),
    "TrotterizedQfunc": lambda x: qml.TrotterizedQfunc(x, qfunc=step, wires=[A, B]),
    "TwoLocalSwapNetwork": lambda x: qml.TwoLocalSwapNetwork(WIRES[:3]),
    "UCCSD": lambda x: qml.UCCSD(spread(x, 1), range(4), [[0, 1, 2]], [], BITS),
    "kUpCCGSD": lambda x: qml.kUpCCGSD(spread(x, 1, 6), range(4), 1, 0, BITS),
}
_NO_GATES = "Barrier Conditional MidMeasure PauliMeasure QubitDensityMatrix Snapshot WireCut"
_NO_GATES += " Hermitian LinearCombination Projector SparseHamiltonian"  # observables
_NO_GATES += " CVNeuralNetLayers DisplacementEmbedding SqueezingEmbedding"  # on modes
_NO_GATES += " CompositeOp Operation ScalarSymbolicOp SymbolicOp SubroutineOp FromBloq"  # bases and wrappers
NO_GATES = _NO_GATES.split()


def exported():
    """The names of the classes for gates on qubits."""
    kinds = {
        kind for module in (qml, qml.ops, qml.templates) for _, kind in inspect.getmembers(module, inspect.isclass)
    }
    kinds = {kind for kind in kinds if issubclass(kind, qml.operation.Operator) and "qutrit" not in kind.__module__}
    others = qml.operation.CV, qml.operation.Channel
    return sorted(kind.__name__ for kind in kinds if not issubclass(kind, others) and kind.__name__ not in NO_GATES)


def example(name, x):
    if name in EXAMPLES:
        return EXAMPLES[name](x)
    kind = getattr(qml, name)
    return kind(*[x, -1.1, 0.4][: kind.num_params], wires=WIRES[: kind.num_wires])
