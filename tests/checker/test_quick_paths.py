"""Each quick path of the checker against a few plain lines, and forged certificates against matrices."""

import random
from contextlib import suppress

import pytest
from oracles import random_paulis, random_qasm, same_circuit

from mcr_egraph import PBC, InputError, optimize, unoptimize, verify
from mcr_egraph._checker import algebra, columns, runs
from mcr_egraph._checker.axes import images, pushed
from mcr_egraph._checker.certificate import read_certificate
from mcr_egraph._checker.follow import follow
from mcr_egraph._checker.plans import Planner
from mcr_egraph._checker.step import Rejected, apply_step, bystanders
from mcr_egraph._checker.sums import Sums
from mcr_egraph._checker.sweep import Frame
from mcr_egraph._formats.circuits import load
from mcr_egraph._pbc.angles import BLOCKER_REST, T_ANGLE, Angle
from mcr_egraph._pbc.lemma import Coordinates, Lemma, Rotor
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rotation, pack


def axes_of(seed, qubits, count):
    return [Pauli.parse(text) for text in random_paulis(seed, qubits, count)]


def scrambled(seed, qubits):
    frame = Frame(qubits)
    for axis in axes_of(seed, qubits, 3 * qubits):
        frame.push(axis, 1)
    return frame


@pytest.mark.parametrize(("qubits", "count"), [(1, 20), (5, 3), (5, 5000), (64, 40), (65, 40)])
def test_images_and_pushes_in_bulk_are_those_one_by_one(qubits, count):
    frame, axes = scrambled(0, qubits), axes_of(1, qubits, count)
    assert images(frame.xs + frame.zs, axes) == [frame.image(axis) for axis in axes]
    for quarters in range(-1, 4):
        assert pushed(axes, axes[0], quarters) == [axis.after_push(axes[0], quarters) for axis in axes]


@pytest.mark.parametrize("seed", range(4))
def test_columns_answer_as_a_scan_does(seed, monkeypatch):
    monkeypatch.setattr(columns, "PATIENCE", seed / 8)
    monkeypatch.setattr(columns, "MAX_BLOCK", 40)
    chance, table, answers = random.Random(seed), columns.Columns(8), set()
    cells = table.cells
    for turn in range(2500):
        if chance.random() < (0.2 if turn // 300 % 2 else 0.9):
            x = (chance.random() < 0.03) << chance.randrange(8)
            cells.append(Rotation(Pauli(x, chance.getrandbits(8) & chance.getrandbits(8)), T_ANGLE))
        elif cells and cells[at := chance.choice([-1, chance.randrange(len(cells))]) % len(cells)]:
            table.take(at)
            table.trim()
        if cells and (cell := cells[at := chance.randrange(len(cells))]):
            free = not any(other.axis.anticommutes(cell.axis) for other in table.live(at))
            assert table.reaches(at, cell.axis) == free
            answers.add((free, len(cells) - at > 60))
    assert len(answers) == 4


def test_bystanders_go_behind_if_they_depend_on_a_member():
    chance, outcomes = random.Random(0), set()
    for _ in range(150):
        axes = [Pauli((chance.random() < 0.1) << chance.randrange(9), 1 << chance.randrange(9)) for _ in range(120)]
        cells = [Rotation(axis, Angle(at)) for at, axis in enumerate(axes)]
        members = [0, *chance.sample(range(1, 119), chance.choice([1, 100, 115])), 119]
        behind, stuck = [], False
        for at, axis in enumerate(axes):
            crossed = {k for k in [*members, *behind] if k < at and axes[k].anticommutes(axis)}
            stuck |= at in members and bool(crossed & set(behind))
            behind += [at] * (at not in members and bool(crossed))
        ahead = [cell for at, cell in enumerate(cells) if at not in members + behind]
        assert bystanders(cells, members, 0, 120) == (None if stuck else (ahead, [cells[at] for at in behind]))
        outcomes.add(stuck)
    assert outcomes == {True, False}


def test_both_proofs_of_a_phase_polynomial_agree():
    chance, answers = random.Random(0), []
    for _ in range(200):
        a, b, c, d = (chance.getrandbits(7) for _ in range(4))
        sums = [x ^ y ^ z ^ w for x in (0, a) for y in (0, b) for z in (0, c) for w in (0, d)]
        amount = chance.choice([1, 2, 3, 4])
        rotors = [Rotor(Pauli(mask), amount * (-1) ** k.bit_count()) for k, mask in enumerate(sums)]
        rotors = rotors[: 1 << chance.randint(1, 4)]
        answers.append(algebra._vanishes(rotors, 7))
        assert answers[-1] == algebra._vanishes_in_bulk(rotors, 7)
    assert 40 < sum(answers) < 160


def outcome(make, cells, lemma, positions):
    cells, frame = list(cells), Frame(4)
    with suppress(Rejected):
        make(cells, frame, 1, lemma, positions)
        return cells, frame.xs, frame.zs
    return None


@pytest.mark.parametrize(
    ("paulis", "angles", "other_side"),
    [
        (["XXII", "YYII", "XYII", "YXII"], [T_ANGLE] * 4, lambda a, b, c, d: (c, d, a, b)),
        (["ZIII", "ZIII"], [T_ANGLE] * 2, lambda a, b: (Rotor(a.axis, 2),)),
        (["ZIII", "-ZIII"], [Angle(0, 0.3)] * 2, lambda a, b: ()),
        (["ZIII", "ZIII"], [T_ANGLE, Angle(0, 0.3)], lambda a, b: (Rotor(-a.axis, -257),)),
        (["ZIII", "IZII"], [T_ANGLE] * 2, lambda a, b: (b, a)),
        (["ZIII", "XIII"], [T_ANGLE] * 2, lambda a, b: (Rotor(a.axis, 3), Rotor(a.axis, -2), b)),
    ],
)
def test_a_plan_makes_and_refuses_the_steps_that_the_general_path_does(paulis, angles, other_side):
    window = [Rotation(Pauli.parse(text), angle) for text, angle in zip(paulis, angles, strict=True)]
    before = Coordinates(4).rotors(window)
    lemma, planner, chance, made = Lemma(before, other_side(*before)), Planner(Angle.plus), random.Random(0), 0
    for seed in range(300):
        frame, positions = scrambled(seed, 4), list(range(len(window)))
        cells = [Rotation(frame.image(axis), angle) for axis, angle in window]
        extra, at = Rotation(axes_of(seed + 999, 4, 1)[0], T_ANGLE), chance.choice(positions)
        match seed % 10 if seed > 1 else 0:
            case 1:
                cells[at] = cells[at]._replace(axis=-cells[at].axis)
            case 2 if extra.axis.unsigned not in [axis.unsigned for axis, _ in cells]:
                cells[at] = cells[at]._replace(axis=extra.axis)
            case 3:
                cells[at] = cells[at]._replace(angle=Angle(0, 0.7))
            case 4:
                cells = [Rotation(axis, a if a == T_ANGLE else Angle(2, BLOCKER_REST)) for axis, a in cells]
            case 5:
                chance.shuffle(positions)
            case 6:
                cells.insert(at, extra)
                positions = [position + (position >= at) for position in positions]
            case 7:
                positions = chance.choice([positions[1:], [0, *positions[:-1]], [*positions[:-1], 9]])
        found = outcome(planner.apply, [*cells, extra], lemma, positions)
        assert found == outcome(apply_step, [*cells, extra], lemma, positions)
        made += found is not None
    assert 90 <= made < 270


@pytest.fixture(scope="module", params=[(), (0.3,)], ids=["Clifford+T", "angles"])
def run(request):
    before = unoptimize(random_qasm(1, 4, 60, angles=request.param), rounds=20)
    result = optimize(before, effort="low", without="equal-angles", jobs=1)
    return before, result.circuit, result.certificate


def test_short_runs_and_plans_give_what_plain_steps_give(run, monkeypatch):
    gates, (claims,) = load(run[0]).gates, read_certificate(run[2], "").sections
    monkeypatch.setattr(runs, "SHORTEST", -3)
    cells, frame = follow(gates, 5, claims, Sums())
    monkeypatch.setattr(runs, "SHORTEST", 10**9)
    monkeypatch.setattr(Planner, "_made", lambda *_: False)
    plain_cells, plain_frame = follow(gates, 5, claims, Sums())
    assert (cells, frame.xs, frame.zs) == (plain_cells, plain_frame.xs, plain_frame.zs)
    assert max(patch.stop - patch.start for patch in claims.patches) > 20


def test_no_mutated_certificate_leads_to_another_unitary(run):
    """Whatever the checker lets through, up to any line, must leave the circuit's matrix as it was."""
    before, after, certificate = run
    chance, lines, gates, rejected = random.Random(0), certificate.split("\n"), load(before).gates, 0
    assert verify(before, after, certificate=certificate)
    places = [at for at, line in enumerate(lines) if line.startswith(("step", "merge", "lemma"))]
    for at in chance.choices(places[:150], k=40):
        words = lines[at].partition("#")[0].split()
        k, j = (chance.randrange(1 + (words[0] == "lemma"), len(words)) for _ in range(2))
        if chance.random() < 0.3:
            words[k], words[j] = words[j], words[k]
        elif words[k].isdigit():
            words[k] = str(abs(int(words[k]) + chance.choice([-2, -1, 1, 2])))
        else:
            words[k] = words[k].translate(str.maketrans(*chance.choice([("+-", "-+"), ("XY", "YX")])))
        text = "\n".join([*lines[:at], " ".join(words), *lines[at + 1 : at + 1 + (words[0] == "lemma")], "end"])
        try:
            cells, frame = follow(gates, 5, read_certificate(text, "").sections[0], Sums())
        except (Rejected, InputError):
            rejected += 1
            continue
        assert same_circuit(before, circuit_of(cells, frame))
    assert 15 < rejected < 40


def circuit_of(cells, frame):
    images = [Rotation(axis, Angle(0)) for pair in zip(frame.xs[:4], frame.zs[:4], strict=True) for axis in pair]
    return PBC(Packed(pack(cells, 4), pack(images, 4))).to_qasm()
