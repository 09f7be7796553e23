"""Follows one basis state through gates, exactly, as long as it stays a sum of very few."""

from collections.abc import Iterable

from mcr_egraph._controls.joints import Hadamard, Token

Amplitude = tuple[int, ...]  # the multiples of 1, ω, ω² and ω³, for ω = exp(iπ/4), up to a factor that all share
ONE: Amplitude = (1, 0, 0, 0)
MOST_STATES = 4
MOST_HADAMARDS = 64  # before it is one basis state again


def image(bits: int, tokens: Iterable[Token]) -> int | None:
    """The basis state that this one becomes, up to a phase; None if it becomes none, or is not followed."""
    state, hadamards = {bits: ONE}, 0
    for token in tokens:
        last = 1 << token.qubits[-1] if token.qubits else 0
        if isinstance(token, Hadamard):
            state, hadamards = _hadamard(state, last), hadamards + 1
        elif token.flips or len(state) > 1:
            if (eighths := token.angle.eighths) is None or token.centred:
                return None
            mask = sum(1 << qubit for qubit in token.qubits)
            wanted = mask - sum(1 << qubit for qubit in token.negative)
            state = _hadamard(state, last) if token.flips else state
            state = {key: _turned(own, eighths) if key & mask == wanted else own for key, own in state.items()}
            state, hadamards = (_hadamard(state, last), hadamards + 2) if token.flips else (state, hadamards)
        if len(state) == 1:
            state, hadamards = dict.fromkeys(state, ONE), 0
        elif len(state) > MOST_STATES or hadamards > MOST_HADAMARDS:
            return None
    return next(iter(state)) if len(state) == 1 else None


def _turned(amplitude: Amplitude, eighths: int) -> Amplitude:
    both, cut = (*amplitude, *(-part for part in amplitude)), -eighths % 8
    return (both[cut:] + both[:cut])[:4]


def _hadamard(state: dict[int, Amplitude], bit: int) -> dict[int, Amplitude]:
    result = {}
    for low in {key & ~bit for key in state}:
        zero, one = (state.get(key, (0, 0, 0, 0)) for key in (low, low | bit))
        for key, sign in (low, 1), (low | bit, -1):
            if any(amplitude := tuple(a + sign * b for a, b in zip(zero, one, strict=True))):
                result[key] = amplitude
    return result
