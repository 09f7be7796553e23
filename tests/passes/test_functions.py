"""`passes=`: the user's own functions."""

import math
import random
import threading
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial

import pytest
import stim
from oracles import HEAD, as_qiskit, pbc_matrix, random_paulis, same_circuit, same_instrument, same_matrix

from mcr_egraph import PBC, InputError, optimize, optimize_many, verify

PAIRS = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
ALONE = {"effort": "low", "rules": [], "jobs": 1}
NEST = [f"{bits:04b}".replace("0", "I").replace("1", "Z") for bits in range(1, 16)]
pytestmark = pytest.mark.usefixtures("brief")


def clifford(window):
    """By dense matrices: a window that is a Clifford, as that."""
    if window.num_qubits > 4 or any(isinstance(angle, str) for angle in window.angles):
        return None
    try:
        tableau = stim.Tableau.from_unitary_matrix(pbc_matrix(window), endian="little")
    except ValueError:
        return None
    result = PBC.from_paulis([], tableau=tableau)
    return result if same_matrix(pbc_matrix(result), pbc_matrix(window)) else None


def swap(window):
    """Standard MCR, which saves nothing by itself."""
    a, b, c, d = [*map(stim.PauliString, window.paulis), None, None, None][:4]
    if len(window) != 4 or window.angles[0::2] != window.angles[1::2]:
        return None
    if a.commutes(b) and not a.commutes(c) and not b.commutes(c) and d == -a * b * c:
        return PBC.from_paulis([c, d, a, b], window.angles[::-1])
    return None


def checked(circuit, **options):
    result = optimize(circuit, **options)
    assert verify(circuit, result.circuit, certificate=result.certificate).status == "equivalent"
    if isinstance(circuit, PBC) and not any(isinstance(angle, str) for angle in circuit.angles):
        assert same_matrix(pbc_matrix(circuit), pbc_matrix(result.circuit))
    return result


@pytest.mark.parametrize(
    "options",
    [
        *({"effort": effort} for effort in ("low", "default", "high", "max")),
        *({"strategy": strategy} for strategy in ("greedy", "saturate")),
        *({"minimize": "t-depth"}, {"rotation_cost": 50}, {"epsilon": 0.01}, {"jobs": 2}),
    ],
    ids=str,
)
def test_a_function_is_certified_and_credited(options):
    result = checked(PAIRS, passes=[clifford], without="mcr", **{"jobs": 1} | options)
    assert (result.t_count, result.statistics.rules["clifford"].saved, result.statistics.messages) == (0, 8, ())
    assert "# clifford" in result.certificate
    assert optimize(PAIRS, passes=[clifford], without="clifford", **ALONE).t_count == 8


@pytest.mark.parametrize("seed", range(4))
def test_a_result_with_a_final_clifford_among_other_rotations(seed):
    chance = random.Random(seed)
    nest = [chance.choice("+-") + axis + "II" for axis in chance.sample(NEST, 15)]
    for axis in "IIIIXI", "IIIIZZ", "IIIIIY":
        nest.insert(chance.randrange(len(nest)), axis)
    result = checked(PBC.from_paulis(["XXIIII", *nest, "YIXIII"]), passes=clifford, **ALONE)
    assert result.t_count == 5


@pytest.mark.parametrize("angles", [[0.3, 0.5], [0.3, 0.6], [Fraction(1, 8), Fraction(1, 3)], ["a", "2*a+b"]], ids=str)
def test_a_level_result_is_kept_for_the_merges_that_it_allows(angles):
    circuit = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2, [angles[0], angles[0], angles[1], angles[1]] * 2)
    result = checked(circuit, passes=[swap], **ALONE)
    assert (len(result.circuit), result.statistics.rules["swap"].saved) == (4, 4)
    assert len(optimize(circuit, **ALONE).circuit) == 8


@pytest.mark.parametrize(
    ("s", "t", "sums"),
    [
        (0.3, 0.41, [0.3 + 0.41, 0.82]),
        (0.25, 0.5, [0.75, 1.0]),
        (Fraction(1, 8), Fraction(1, 8), [Fraction(1, 4), Fraction(1, 4)]),
        (Fraction(1, 6), Fraction(1, 12), [Fraction(1, 4), Fraction(1, 6)]),
        (math.pi / 4 + 0.1, 0.2, [math.pi / 4 + 0.3, 0.4]),
        ("a", "b", ["a+b", "2*b"]),
    ],
    ids=str,
)
def test_a_result_with_new_angles(s, t, sums):
    def add(window):
        return PBC.from_paulis(window.paulis[:4], [sums[0], sums[0], sums[1], sums[1]]) if len(window) == 8 else None

    result = checked(PBC.from_paulis(PAIRS.paulis, [s, s, t, t, t, t, t, t]), passes=[add], **ALONE)
    assert len(result.circuit) <= 4 and result.statistics.rules["add"].uses == 1


def test_a_true_result_that_no_lemma_holds_is_passed_over_with_the_reason():
    def padded(window):
        return PBC.from_paulis(["XI", "-XI", *window.paulis])

    def euler(window):
        return PBC.from_paulis([*window.paulis, "Y", "-Y"], [*window.angles, 0.123, 0.123])

    (outside, _) = optimize(PBC.from_paulis(["XX", "YY"]), passes=[padded], **ALONE).statistics.messages
    assert "pass padded" in outside and "no product of the window's axes" in outside
    (angles, _) = optimize(PBC.from_paulis(["X", "Z"]), passes=[euler], **ALONE).statistics.messages
    assert "pass euler" in angles and "angles do not follow" in angles


WRONG = {
    "drops": lambda window: PBC.from_paulis(window.paulis[1:], window.angles[1:]),
    "negates": lambda window: PBC.from_paulis([-axis for axis, _ in window.rotations], window.angles),
    "reverses": lambda window: PBC.from_paulis(window.paulis[::-1], window.angles[::-1]),
    "empties": lambda window: PBC.from_paulis([]),
    "nudges": lambda window: PBC.from_paulis(window.paulis, [angle + 1e-4 for _, angle in window.rotations]),
    "turns": lambda window: PBC.from_paulis(
        window.paulis, window.angles, tableau=stim.Tableau.from_named_gate("X") + stim.Tableau(window.num_qubits - 1)
    ),
}


@pytest.mark.parametrize("angles", [None, [0.3, 0.4, 0.55, 0.3, 0.9, 0.1]], ids=["T", "others"])
@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_result_stops_the_run_with_its_name(name, angles):
    circuit = PBC.from_paulis(["XI", "ZZ", "YX", "IZ", "XY", "ZI"], angles)
    with pytest.raises(InputError, match=f"pass {name} gave a wrong result"):
        optimize(circuit, passes={name: WRONG[name]}, **ALONE)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"passes": [lambda window: 1 / 0]}, "pass <lambda> failed on the window .*ZeroDivisionError"),
        ({"passes": [str]}, "pass str must return a PBC or None, not str"),
        ({"passes": [lambda window: PBC.from_paulis(["ZZZ"])]}, "on 3 qubits for a window on 2"),
        ({"passes": ["todd"]}, "a pass is a function"),
        ({"passes": "todd"}, "a list of functions"),
        ({"passes": {"todd": swap}}, "already a rule or pass named todd"),
        ({"passes": {"two\nlines": swap}}, "one line"),
        ({"passes": [swap], "strategy": "merge"}, r"cannot take passes \(swap\)"),
    ],
)
def test_bad_passes(options, cause):
    with pytest.raises(InputError, match=cause):
        optimize(PAIRS, **options)


def test_names_and_a_function_without_effect():
    result = optimize(PAIRS, passes=[lambda window: None, lambda window: window, partial(swap)], **ALONE)
    assert {"<lambda>", "<lambda>-2", "swap"} <= result.statistics.rules.keys()
    assert [message.split(":")[0] for message in result.statistics.messages] == [
        "pass <lambda> had no effect",
        "pass <lambda>-2 had no effect",
    ]


def test_the_windows():
    seen = []
    optimize(PAIRS, passes=[seen.append], **ALONE)
    assert seen[0] == PAIRS and len(set(seen)) == len(seen) and {4, 5, 6, 7, 8} <= set(map(len, seen))
    seen.clear()
    wide = PBC.from_paulis(sorted(set(random_paulis(1, 20, 40, "IX")) - {"+" + "I" * 20}))
    optimize(wide, passes=[seen.append], **ALONE)
    whole = max(seen, key=len)
    assert len(whole) == len(wide) and set("".join(whole.paulis)) <= set("+-IZ")


def test_closures_on_workers_and_in_batches():
    lock, calls = threading.Lock(), []  # which no process can be sent

    def counted(window):
        with lock:
            calls.append(threading.current_thread())
        return clifford(window)

    with ProcessPoolExecutor(1) as pool:
        assert optimize(PAIRS, passes=[counted], without="mcr", executor=pool).t_count == 0
        assert set(calls) == {threading.current_thread()}
        for function in counted, lambda window: PBC.from_paulis([]) if len(window) == 1 else None, WRONG["drops"]:
            outcomes = optimize_many([PAIRS] * 2, passes={"mine": function}, effort="low", rules=[], executor=pool)
            calls.append([str(each)[:22] if isinstance(each, InputError) else each.t_count for each in outcomes])
    assert [each for each in calls if isinstance(each, list)] == [[0, 0], [8, 8], ["pass mine gave a wrong"] * 2]


@pytest.mark.parametrize(("measured", "left"), [(2, 0), (0, 8)])
def test_a_window_reaches_only_across_the_fences_that_it_commutes_with(measured, left):
    half = PBC.from_paulis(["XXI", "YYI", "XYI", "YXI"]).to_qasm().split("qreg q[3];")[1]
    text = f"{HEAD}qreg q[3];creg c[1];h q[2];{half}measure q[{measured}] -> c[0];h q[2];{half}"
    result = checked(text, passes=[clifford], **ALONE)
    assert result.t_count == left and same_instrument(as_qiskit(text), as_qiskit(result.circuit))


def test_another_optimizer_as_a_pass():
    def inner(window):
        return optimize(window, strategy="greedy", jobs=1).circuit if len(window) > 8 else None

    paulis = [axis for axis in random_paulis(0, 2, 16) if axis.strip("+-I")]
    result = checked(PBC.from_paulis([*paulis[:8], *PAIRS.paulis, *paulis[8:]]), passes=[inner], **ALONE)
    assert result.statistics.rules["inner"].saved > 0


def test_the_qiskit_pass_takes_functions():
    from mcr_egraph.qiskit import MCROptimization

    circuit = as_qiskit(PAIRS.to_qasm())
    result = MCROptimization(passes=[clifford], **ALONE)(circuit)
    assert same_circuit(circuit, result) and not {"t", "tdg"} & set(result.count_ops())
