"""From a block of gates on one qubit to its word, which is multiplied out and compared with it."""

from typing import NamedTuple

from mcr_egraph._approximation.exact import Unitary, compared, of_gates, of_word
from mcr_egraph._approximation.gridsynth import gridsynth
from mcr_egraph._approximation.quaternions import Quaternion, classified
from mcr_egraph._approximation.searches import LEEWAY, Option, best
from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.angles import T_TURNS, Angle
from mcr_egraph._pbc.gates import PHASE, Gate


class Word(NamedTuple):
    """``exp(i phase)`` times these gates on qubit 0 is within `error` of a block, in operator norm.

    Attributes:
        method: ``""`` if one search gave it, ``"rotations"`` if one for each rotation, or ``"gridsynth"``.
    """

    gates: tuple[Gate, ...]
    phase: Angle
    error: float
    method: str
    t_count: int


class Block(NamedTuple):
    """Gates on qubit 0, and their product: left · representative · right, with that inverted or not."""

    gates: tuple[Gate, ...]
    unitary: Unitary
    representative: Quaternion
    left: Quaternion
    right: Quaternion
    inverted: bool

    @classmethod
    def of(cls, gates: tuple[Gate, ...]) -> "Block":
        unitary = of_gates(gates)
        return cls(gates, unitary, *classified(unitary.floats))

    def word(self, option: Option) -> Word:
        """From a word for the representative."""
        spelled = option.word.inverse() if self.inverted else option.word
        word = self._checked(spelled.gates(self.left, self.right), option.error - LEEWAY, "")
        return word._replace(error=word.error + LEEWAY)

    def one_by_one(self, epsilon: float) -> Word:
        """The quick way, which always works: each rotation by itself, with a part of the error."""
        angles = [Angle.from_words(*gate[2:]) if gate[0] == PHASE else Angle(0) for gate in self.gates]
        share = epsilon / sum(theta.eighths is None for theta in angles)
        gates, method = list[Gate](), "rotations"
        for gate, theta in zip(self.gates, angles, strict=True):
            if theta.eighths is not None:
                gates.append(gate)
            elif option := best((rotation := Block.of((gate,))).representative, share):
                gates += rotation.word(option).gates
            else:
                gates, method = gates + gridsynth(theta, share - 1e-16), "gridsynth"
        return self._checked(tuple(gates), epsilon, method)

    def _checked(self, gates: tuple[Gate, ...], epsilon: float, method: str) -> Word:
        phase, error = compared(self.unitary, of_word(gates))
        if not error <= epsilon:
            raise CheckError(f"a Clifford+T word is off by {error:.3g}, more than {epsilon:.3g}")
        return Word(gates, phase, error, method, sum(turns // T_TURNS % 2 for _, _, turns, _ in gates))
