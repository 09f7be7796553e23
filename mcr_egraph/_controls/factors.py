"""Factors a controlled gate into plain gates and joints, with as little as possible under the controls."""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from mcr_egraph._controls.deferred import Controlled
from mcr_egraph._controls.joints import ZERO, Hadamard, Joint, Token, as_products, tokens_of
from mcr_egraph._controls.pieces import Template
from mcr_egraph._pbc.angles import PI, T_TURNS, Angle
from mcr_egraph._pbc.gates import FENCE, PHASE, H, relabel, stretches

Factor = Joint | tuple[Template, tuple[int, ...]]

# What a gate costs under controls, roughly in T gates: a rotation finer than π/4 has to be approximated.
COST_OF_FINE, COST_OF_QUBIT = 200, 8

_H = Template.of((H, 0, 0, 0))
_Z_TO_H = Template.of((PHASE, 0, -PI // 2, 0), (H, 0, 0, 0), (PHASE, 0, -T_TURNS, 0), (H, 0, 0, 0))


def factors(gate: Controlled, known: dict[Controlled, list[Factor]]) -> list[Factor]:
    """The gate on qubits 0, 1, …, exactly. `known` keeps the answers."""
    if gate not in known:
        body = _body(gate, known)
        known[gate] = _under(gate.values, body, gate.phase) if gate.values else [Joint((), gate.phase), *body]
    return known[gate]


def placed(factor: Factor, qubits: tuple[int, ...]) -> Factor:
    return factor.on(qubits) if isinstance(factor, Joint) else (factor[0], tuple(qubits[q] for q in factor[1]))


def controlled_hadamard(controls: tuple[int, ...], negative: frozenset[int], target: int) -> list[Factor]:
    return [(_Z_TO_H, (target,)), Joint((*controls, target), negative=negative), (_Z_TO_H.inverse, (target,))]


def _body(gate: Controlled, known: dict[Controlled, list[Factor]]) -> list[Factor]:
    gates, first = gate.gates, len(gate.values)
    numbers = gates[gates[:, 0] == FENCE, 1].tolist()
    body: list[Factor] = []
    for index, part in enumerate(stretches(gates)):
        if len(part):
            width = 1 + int(max(part[:, 1].max(), part[part[:, 0] != PHASE, 2].max(initial=0)))
            body.append((Template(part), tuple(range(first, first + width))))
        if index < len(numbers):
            qubits, inner = gate.inner[numbers[index]]
            shifted = tuple(first + qubit for qubit in qubits)
            body += [placed(factor, shifted) for factor in factors(inner, known)]
    return body


def _under(values: tuple[bool, ...], body: list[Factor], phase: Angle) -> list[Factor]:
    tokens: list[Token] = []
    for factor in body:
        tokens += [factor] if isinstance(factor, Joint) else tokens_of(relabel(factor[0].gates, np.array(factor[1])))
    tokens, free = min(((written, _free(written)) for written in (as_products(tokens), tokens)), key=_cost)
    held = {index: token for index, token in enumerate(tokens) if index not in free and isinstance(token, Joint)}
    turns = {}
    for index, joint in held.items():
        if not joint.qubits:
            phase = phase.plus(joint.angle)
        elif joint == Joint(joint.qubits[:1], joint.angle) and joint.angle.eighths != 4:
            turns[index] = joint.angle
    # Rz is far cheaper to control than a phase gate, and the phases that this leaves add up to one.
    if _with_halves(phase, turns).eighths not in (0, 4):
        turns = {index: angle for index, angle in turns.items() if angle.eighths is None}
    phase = _with_halves(phase, turns)
    controls, negative = tuple(range(len(values))), frozenset(q for q, value in enumerate(values) if not value)
    result: list[Factor] = [Joint(controls, phase, negative=negative)] if phase != ZERO else []
    for index, token in enumerate(tokens):
        if index in free:
            result.append(token if isinstance(token, Joint) else (_H, token.qubits))
        elif isinstance(token, Hadamard):
            result += controlled_hadamard(controls, negative, *token.qubits)
        elif token.qubits:
            centred = token.centred or index in turns
            result.append(Joint(controls + token.qubits, token.angle, token.flips, negative | token.negative, centred))
    return result


def _with_halves(phase: Angle, turns: dict[int, Angle]) -> Angle:
    for angle in turns.values():
        phase = phase.plus(angle.scaled(Fraction(1, 2)))
    return phase


def _cost(choice: tuple[list[Token], set[int]]) -> int:
    tokens, free = choice
    return sum(
        COST_OF_QUBIT * (len(token.qubits) + isinstance(token, Hadamard))
        + COST_OF_FINE * (isinstance(token, Joint) and token.angle.eighths != 4)
        for index, token in enumerate(tokens)
        if index not in free and token.qubits
    )


def _inverse(token: Token) -> Token | None:
    if isinstance(token, Hadamard):
        return token
    if not token.qubits or (token.centred and token.angle.turns == PI):  # Rz(−π) is no Rz of an angle in (−π, π]
        return None
    return token._replace(angle=ZERO.plus(token.angle, -1))


def _free(tokens: list[Token]) -> set[int]:
    """The positions of gates that need no control, as by themselves they multiply to the identity.

    They are pairs of inverses, of which two on one qubit never cross. The dearest are paired first.
    """
    pairs: dict[int, int] = {}
    last = len(tokens) - 1
    while 2 * len(pairs) < last and tokens[last - len(pairs)] == _inverse(tokens[len(pairs)]):
        pairs[last - len(pairs)] = len(pairs)
    for cliffords in False, True:
        pairs = _paired(tokens, pairs, cliffords)
    return {*pairs, *pairs.values()}


def _paired(tokens: list[Token], fixed: dict[int, int], cliffords: bool) -> dict[int, int]:
    """Add pairs that cross none of the fixed ones. A pair maps its second position to its first."""
    pairs, openers = dict(fixed), set(fixed.values())
    waiting: dict[Token | None, list[int]] = defaultdict(list)
    wires: dict[int, list[int]] = defaultdict(list)  # on each qubit, the gates that may yet be paired
    walls: dict[int, list[int]] = defaultdict(lambda: [-1])  # and the fixed pairs that are open
    gone: set[int] = set()
    for index, token in enumerate(tokens):
        if index in openers:
            for qubit in token.qubits:
                walls[qubit].append(index)
            continue
        if index in fixed:
            for qubit in token.qubits:
                walls[qubit].pop()
        elif cliffords or (isinstance(token, Joint) and not token.is_clifford):
            partners = waiting[_inverse(token)]
            while partners and partners[-1] in gone:
                partners.pop()
            if partners and all(walls[qubit][-1] < partners[-1] for qubit in token.qubits):
                pairs[index] = partners.pop()
            else:
                waiting[token].append(index)
                for qubit in token.qubits:
                    wires[qubit].append(index)
        for qubit in token.qubits if index in pairs else ():
            while wires[qubit] and wires[qubit][-1] >= pairs[index]:
                gone.add(wires[qubit].pop())
    return pairs
