"""Controlled gates against a state-vector simulation that applies each control by indexing."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from mcr_egraph import InputError, optimize
from mcr_egraph._controls import controlled, controlled_phase, controlled_x, expand, inverted
from mcr_egraph._pbc import symbols
from mcr_egraph._pbc.angles import PI, Angle, angle
from mcr_egraph._pbc.gates import CX, CZ, FENCE, PHASE, H, X, Y, gate_array, is_rotation, is_t
from mcr_egraph._pbc.program import BLOCK, BOX, MEASURE, OPAQUE, RESET, Fence, Program, numbered

VALUE = 0.731  # of every symbol
THETA = Angle(0, symbols.handle({"theta": Fraction(1)}))
ANGLES = [Angle(PI // n) for n in (1, 2, -2, 4, -4, 3, 8)] + [Angle(0, 0.3), Angle(3 * PI // 4), THETA]
FIXED = {H: np.array([[1, 1], [1, -1]]) / 2**0.5, Y: np.array([[0, -1j], [1j, 0]]), CZ: np.diag([1, -1])}
FIXED[X] = FIXED[CX] = np.array([[0, 1], [1, 0]])


def t(qubit, sign=1):
    return PHASE, qubit, sign * PI // 4, 0


def cx(control, target):
    return CX, control, target, 0


def ccx(a, b, c):
    flip = [t(c), cx(b, c), t(c, -1), cx(a, c)] * 2
    return [(H, c, 0, 0), *flip, t(a), t(b), cx(a, b), t(b, -1), cx(a, b), (H, c, 0, 0)]


def radians(theta):
    form = symbols.linear(theta.rest)
    return np.pi * theta.turns / PI + form.rest + VALUE * sum(float(factor) for _, factor in form.terms)


def act(state, matrix, target, held):
    view = state[tuple(slice(held[q], held[q] + 1) if q in held else slice(None) for q in range(state.ndim))]
    view[...] = matrix * view if target is None else np.moveaxis(np.tensordot(matrix, view, (1, target)), 0, target)


def run(state, gates, phase, fences, qubits, held):
    act(state, np.exp(1j * radians(phase)), None, held)
    for op, a, b, rest in gates.tolist():
        if op == FENCE:
            own, gate = fences[a]
            own, count = [qubits[q] for q in own], len(gate.values)
            more = dict(zip(own, map(int, gate.values), strict=False))
            run(state, gate.gates, gate.phase, gate.inner, own[count:], held | more)
        elif op == PHASE:
            act(state, np.diag([1, np.exp(1j * radians(Angle.from_words(b, rest)))]), qubits[a], held)
        elif op in (CX, CZ):
            act(state, FIXED[op], qubits[b], held | {qubits[a]: 1})
        else:
            act(state, FIXED[op], qubits[a], held)


def output(program):
    width = len(program.qubits)
    state = np.random.default_rng(1).normal(size=(2,) * width + (2,)) @ [1, 1j]
    run(state, program.gates, program.phase, [(f.qubits, f.meaning) for f in program.fences], range(width), {})
    return state


def program_of(width, *items):
    fences = [item for item in items if isinstance(item, Fence)]
    numbers = iter(range(len(fences)))
    gates = gate_array((FENCE, next(numbers), 0, 0) if isinstance(item, Fence) else item for item in items)
    return Program(gates, numbered(width), "test", "a.test", fences=fences)


def checked(width, *items):
    program = program_of(width, *items)
    result = expand(program)
    assert not result.fences
    assert np.allclose(output(result), output(program), atol=1e-9)
    return result


def counts(program):
    """T gates, and other rotations."""
    ts = int(is_t(program.gates).sum())
    return ts, int(is_rotation(program.gates).sum()) - ts


def touched(program):
    gates = program.gates[program.gates[:, 0] != FENCE]
    return {*gates[:, 1].tolist(), *gates[np.isin(gates[:, 0], (CX, CZ)), 2].tolist()}


@pytest.mark.parametrize("controls", range(3, 9))
def test_enough_idle_qubits_give_8k_minus_8(controls):
    result = checked(controls + (controls + 1) // 2, controlled_x(range(controls), controls, negative=[1]))
    assert counts(result) == (8 * controls - 8, 0)
    assert not result.remarks


@pytest.mark.parametrize(("controls", "idle"), [(5, 1), (6, 1), (7, 1), (7, 2), (9, 1), (10, 2), (11, 1), (12, 1)])
def test_fewer_idle_qubits_give_a_linear_count(controls, idle):
    ts, others = counts(checked(controls + 1 + idle, controlled_x(range(controls), controls)))
    assert ts <= 16 * controls - 32
    assert not others


def test_the_count_stays_linear_at_any_size():
    for controls in 50, 51, 1000:
        for idle in 1, 7, 20:
            ts, others = counts(expand(program_of(controls + 1 + idle, controlled_x(range(controls), controls))))
            assert (ts <= 16 * controls - 32, others) == (True, 0)


@pytest.mark.parametrize("controls", range(3, 9))
def test_no_idle_qubit_gives_finer_angles_and_a_remark(controls):
    result = checked(controls + 1, controlled_x(range(controls), controls, line=7))
    assert 0 < counts(result)[1] <= max(15, 2 * controls)
    assert "line 7" in result.remarks[0]
    assert "one spare qubit" in result.remarks[0]


@pytest.mark.parametrize("theta", ANGLES, ids=str)
def test_a_phase_on_any_number_of_qubits(theta):
    for size in range(7):
        for idle in range(not size, 4):
            result = checked(size + idle, controlled_phase(range(size), theta, negative=[0]))
            if theta.eighths and size > 2 and idle == 3:
                assert counts(result)[1] == 0


def random_items(chance, width, length, depth):
    items = []
    for _ in range(length):
        qubits, kind = chance.sample(range(width), width), chance.random()
        if kind < 0.15 and items:  # a conjugation, which needs no control
            plain = [item for item in items[-3:] if not isinstance(item, Fence) and item[0] != PHASE]
            items += plain[:: chance.choice([1, -1])]
        elif kind < 0.3 and depth and width > 1:
            items.append(random_fence(chance, qubits, depth - 1))
        elif kind < 0.4 and width > 2:
            items += ccx(*qubits[:3])
        elif kind < 0.6 and width > 1:
            items.append((chance.choice([CX, CX, CZ]), qubits[0], qubits[1], 0))
        elif kind < 0.8:
            items.append((PHASE, qubits[0], *chance.choice(ANGLES).words))
        else:
            items.append((chance.choice([H, H, X, Y]), qubits[0], 0, 0))
    return items


def random_fence(chance, qubits, depth):
    width = chance.randint(1, min(3, len(qubits)))
    controls = qubits[width : chance.randint(width, len(qubits))]
    body = program_of(width, *random_items(chance, width, chance.randint(0, 7), depth))
    negative = [qubit for qubit in controls if chance.random() < 0.3]
    phase = chance.choice([Angle(0), *ANGLES])
    return controlled(body.gates, phase, controls, qubits[:width], negative=negative, inner=body.fences)


@pytest.mark.parametrize("seed", range(60))
def test_any_gates_under_any_controls(seed):
    chance = random.Random(seed)
    width = chance.randint(2, 6)
    fence = random_fence(chance, chance.sample(range(width), width), 2)
    checked(width, fence)
    assert np.allclose(output(expand(program_of(width, fence, inverted(fence)))), output(program_of(width)))


@pytest.mark.parametrize("seed", range(12))
def test_a_cascade_of_toffoli_gates(seed):
    chance, items = random.Random(seed), []
    for _ in range(12):
        target, *controls = chance.sample(range(8), chance.randint(1, 7))
        items += [controlled_x(controls, target, negative=controls[: chance.randint(0, 1)])]
        items += random_items(chance, 8, chance.randint(0, 1), 0)
    result = checked(8, *items)
    assert np.array_equal(result.gates, expand(program_of(8, *items)).gates)


RZ = [(PHASE, 0, *angle(0, 0.6).words)], angle(0, -0.3)
CH = [(PHASE, 1, -PI // 2, 0), (H, 1, 0, 0), t(1, -1), (H, 1, 0, 0), (CZ, 0, 1, 0), (H, 1, 0, 0), t(1), (H, 1, 0, 0)]


@pytest.mark.parametrize(
    ("gates", "phase", "controls", "expected"),
    [
        ([(Y, 0, 0, 0)], Angle(0), 1, (0, 0)),
        ([t(0)], Angle(0), 1, (0, 3)),
        ([(H, 0, 0, 0)], Angle(0), 1, (2, 0)),
        ([(H, 0, 0, 0), (PHASE, 0, PI // 2, 0), (H, 0, 0, 0)], Angle(0), 1, (3, 0)),
        ([cx(0, 1), cx(1, 0), cx(0, 1)], Angle(0), 1, (7, 0)),
        (ccx(0, 1, 2), Angle(0), 1, (16, 0)),
        ([*ccx(0, 1, 2), cx(2, 3), *ccx(0, 1, 2)], Angle(0), 1, (21, 0)),
        ([(X, 0, 0, 0), *CH, (PHASE, 1, PI // 2, 0)], Angle(0), 1, (9, 0)),
        (*RZ, 1, (0, 2)),
        (*RZ, 3, (16, 2)),
        ([cx(1, 0), *RZ[0], cx(1, 0)], RZ[1], 1, (0, 2)),
    ],
)
def test_only_what_must_be_is_controlled(gates, phase, controls, expected):
    fence = controlled(gate_array(gates), phase, range(4, 4 + controls), range(4))
    assert counts(checked(4 + controls, fence)) == expected


def test_a_controlled_flip_is_one_cx():
    for gates in [(X, 0, 0, 0)], [(H, 0, 0, 0), (PHASE, 0, PI, 0), (H, 0, 0, 0)]:
        assert checked(2, controlled(gate_array(gates), Angle(0), [1], [0])).gates.tolist() == [list(cx(1, 0))]


C3X = controlled_x([0, 1, 2], 3)


def test_a_measured_qubit_is_borrowed_last():
    measure = Fence(MEASURE, "measure", (4,), None)
    assert touched(expand(program_of(6, measure, C3X))) == {0, 1, 2, 3, 5}
    assert counts(expand(program_of(5, measure, C3X))) == (16, 0)


@pytest.mark.parametrize("kind", [MEASURE, RESET, OPAQUE])
def test_no_qubit_is_borrowed_after_its_last_operation(kind):
    fence = Fence(kind, kind, (4,), None)
    assert touched(expand(program_of(5, fence, C3X), since_3=True)) == {0, 1, 2, 3}
    assert counts(expand(program_of(5, C3X, fence), since_3=True)) == (16, 0)
    wider = expand(program_of(5, fence, C3X), spare=2, since_3=True)
    assert (touched(wider), counts(wider)) == ({0, 1, 2, 3, 5}, (16, 0))


def test_a_device_lends_only_qubits_in_use():
    program = replace(program_of(7, C3X, (H, 6, 0, 0)), qubits=[f"${q}" for q in range(7)])
    assert touched(expand(program)) == {0, 1, 2, 3, 6}
    assert touched(expand(program_of(5, C3X), physical=True)) == {0, 1, 2, 3}
    assert touched(expand(program_of(6, C3X), unavailable=[4])) == {0, 1, 2, 3, 5}


@pytest.mark.parametrize(
    ("kind", "own", "grow", "qubits"),
    [
        (BLOCK, (0, 1, 2, 3), True, (0, 1, 2, 3, 4)),
        (BLOCK, (5, 0, 1, 2, 3), True, (5, 0, 1, 2, 3)),
        (BLOCK, (0, 1, 2, 3), False, (0, 1, 2, 3)),
        (BOX, (0, 1, 2, 3), True, (0, 1, 2, 3)),
    ],
)
def test_what_a_body_borrows(kind, own, grow, qubits):
    body = program_of(6, C3X)
    (fence,) = expand(program_of(6, Fence(kind, kind, own, None, bodies=(body,))), grow=grow).fences
    assert (fence.qubits, touched(fence.bodies[0])) == (qubits, set(qubits))
    assert np.allclose(output(fence.bodies[0]), output(body))


def test_too_many_gates_are_refused_with_their_line():
    with pytest.raises(InputError, match=r"a\.test: line 3: .*limit of 20,000,000 gates"):
        expand(program_of(5000, controlled_x(range(4999), 4999, line=3)))
    wide = [controlled_x(range(9000), 9000, line=line) for line in range(1, 200)]
    with pytest.raises(InputError, match=r"a\.test: line \d+: .*limit"):
        expand(program_of(20_000, *wide))


@pytest.mark.parametrize(
    ("second", "most"), [("t7 e,d,c,b,a,f,h", 44), ("t7 a,b,c,d,e,g,f", 48), ("t7 d,h,a,b,c,e,f", 66)]
)
def test_neighbours_cancel_whatever_the_order_of_their_controls(second, most):
    text = f".v a,b,c,d,e,f,g,h,x,y\nBEGIN\nt7 f,a,b,c,d,e,g\n{second}\nEND\n"
    result = optimize(text, strategy="merge")
    assert result.t_count <= most < result.t_count_before


def test_nested_gates_that_multiply_are_refused_at_once():
    fence = controlled_x([0], 1)
    for width in range(2, 60):
        body = program_of(width, fence, inverted(fence))
        fence = controlled(body.gates, Angle(0), [width], range(width), inner=body.fences, line=9)
    with pytest.raises(InputError, match="line 9: a controlled gate holds more than the limit"):
        expand(program_of(60, fence))
