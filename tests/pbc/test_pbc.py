import random
from fractions import Fraction

import pytest
import stim
from oracles import HEAD, matrix, pbc_matrix, random_paulis, random_qasm, rotations_matrix, same_matrix

from mcr_egraph import PBC, InputError, optimize


@pytest.mark.parametrize("seed", range(12))
def test_a_circuit_and_its_pbc_are_one_unitary(seed):
    text = random_qasm(seed, 1 + seed % 4, 40, angles=(0.3, "pi/8", "-3*pi/4"))
    pbc = PBC.from_circuit(text)
    assert same_matrix(pbc_matrix(pbc), matrix(text))
    assert same_matrix(matrix(pbc.to_qasm()), matrix(text))


def test_conversion_agrees_with_stim_across_word_boundaries():
    chance, qubits = random.Random(0), 150
    lines, simulator, axes = [f"{HEAD}qreg q[{qubits}];"], stim.TableauSimulator(), []
    simulator.set_num_qubits(qubits)
    for _ in range(3000):
        name, (a, b) = chance.choice(["h", "s", "y", "cx", "cz", "t"]), chance.sample(range(qubits), 2)
        targets = (a, b) if name[0] == "c" else (a,)
        lines.append(f"{name} {','.join(f'q[{q}]' for q in targets)};")
        if name == "t":
            axes.append(simulator.current_inverse_tableau().z_output(a))
        else:
            getattr(simulator, name)(*targets)
    pbc = PBC.from_circuit("\n".join(lines))
    assert [axis for axis, _ in pbc.rotations] == axes
    assert pbc.tableau == simulator.current_inverse_tableau().inverse()


@pytest.mark.parametrize("seed", range(6))
def test_cliffords_among_the_angles_move_to_the_tableau(seed):
    chance, paulis = random.Random(seed), random_paulis(seed, 3, 14)
    angles = [chance.choice([Fraction(chance.randint(-9, 9), 4), -0.4]) for _ in paulis]
    pbc = PBC.from_paulis(paulis, angles)
    assert same_matrix(pbc_matrix(pbc), rotations_matrix(paulis, angles))
    assert set(pbc.angles) <= {Fraction(1, 4), 0.4}


@pytest.mark.parametrize("qubits", [2, 5, 70])
def test_t_layers_meet_the_definition(qubits):
    pbc = PBC.from_paulis(random_paulis(1, qubits, 80, "I" * qubits + "XYZ"))
    axes, layers = [axis for axis, _ in pbc.rotations], pbc.t_layers()
    assert sorted(i for layer in layers for i in layer) == list(range(80))
    for depth, layer in enumerate(layers):
        assert all(axes[i].commutes(axes[j]) for i in layer for j in layer)
        assert depth == 0 or all(any(j < i and not axes[i].commutes(axes[j]) for j in layers[depth - 1]) for i in layer)


@pytest.mark.parametrize("seed", range(10))
def test_merging_leaves_what_a_plain_scan_leaves(seed):
    qubits, paulis = 3, random_paulis(seed, 3, 300, "IIZZZZZZZZZZZZZZZX" if seed % 2 else "IXYZ")
    kept, frame = [], stim.Tableau(qubits)
    for text in paulis:
        axis = frame(stim.PauliString(text))
        stop = next(
            (i for i in reversed(range(len(kept))) if kept[i] in (axis, -axis) or not axis.commutes(kept[i])), None
        )
        if stop is None or not axis.commutes(kept[stop]):
            kept.append(axis)
        elif kept.pop(stop) == axis:
            turn = stim.Circuit(f"I {qubits - 1}")
            turn.append("SPP_DAG", stim.target_combined_paulis(axis))
            frame = frame.then(turn.to_tableau())
    assert [axis for axis, _ in optimize(PBC.from_paulis(paulis), strategy="merge").pbc.rotations] == kept


@pytest.mark.parametrize("blocked", [False, True])
def test_one_blocker_among_thousands_of_rotations_stops_a_merge(blocked):
    between = [f"I{number:014b}".replace("0", "I").replace("1", "Z") for number in range(1, 10_000)]
    between[5000:5000] = ["X" + "I" * 14] * blocked
    ends = ["Z" + "I" * 14]
    assert optimize(PBC.from_paulis(ends + between + ends), strategy="merge").t_count == len(between) + 2 * blocked


def test_the_text_format_keeps_everything(tmp_path):
    pbc = PBC.from_circuit(random_qasm(3, 4, 80, angles=("1e-10", "pi/3", "pi/4+0.25", -2.5)))
    pbc.write(tmp_path / "a.pbc")
    assert PBC.read(tmp_path / "a.pbc") == pbc == PBC.from_circuit(tmp_path / "a.pbc")
    assert PBC.from_circuit(PBC.from_paulis([]).to_text()).num_qubits == 0


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("3\nqubits 1\nend", "line 1: PBC format 3"),
        ("1\nqubits 2\n+XYZ pi/4\nend", "line 3: the axis .XYZ does not have 2"),
        ("1\nqubits 1\n+X pi/0\nend", "line 3: division by zero"),
        ("1\nqubits 1\n+X\nend", "line 3: expected a number"),
        ("1\nqubits 1\n+X pi/4\n", "line 3: the file stops"),
        ("1\nqubits 1\nclifford\n+X +X\nend", "line 4: these images"),
    ],
)
def test_a_bad_pbc_file_names_its_line(body, message):
    with pytest.raises(InputError, match=message):
        PBC.from_circuit(f"mcr-egraph pbc {body}")


@pytest.mark.parametrize(
    "arguments", [(["XX", "Z"],), (["XQ"],), (["iX"],), ("XX",), (["X"], [1, 2]), (["X"], [1e999])]
)
def test_bad_rotations_are_refused(arguments):
    with pytest.raises(InputError):
        PBC.from_paulis(*arguments)
