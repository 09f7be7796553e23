"""Asks a user's function about a window, and turns its answer into a proved lemma."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mcr_egraph._checker.algebra import same_unitary
from mcr_egraph._errors import InputError
from mcr_egraph._gf2.matrices import set_bits
from mcr_egraph._passes.functions.amounts import amounts_of
from mcr_egraph._passes.functions.trimming import trimmed
from mcr_egraph._pbc.angles import T_ANGLE
from mcr_egraph._pbc.cliffords import as_rotations
from mcr_egraph._pbc.lemma import Coordinates, Lemma, Rotor, qubits_of
from mcr_egraph._pbc.pauli import Pauli
from mcr_egraph._pbc.rows import Packed, Rotation, identity_frame, pack, unpack

OWN_QUBITS = 8  # a window on no more keeps the axes that the circuit gives it
PROOF_RANK = 12  # up to which any identity is multiplied out
REMEMBERED = 100_000  # answers
SPELLED = 16  # rotations of a sequence in a message

OUTSIDE = "they have an axis that is no product of the window's axes"
ANGLES = "their angles do not follow from the window's by sums alone, or more than six unrelated angles take part"
TOO_WIDE = "they change too many independent axes at once to be proved"


class Answer(NamedTuple):
    lemma: Lemma
    members: list[int]  # the places in the window of the lemma's rotations


class Function:
    """One function in one run. It is asked once about all windows that differ only by a Clifford.

    Attributes:
        name: For the statistics, and for errors.
        windows: How many it was shown.
        results: How many of its answers were proved, and could be tried.
        unused: How many could not, by the reason.
    """

    def __init__(
        self, name: str, call: Callable[[Packed], Packed | None], differ: Callable[[Packed, Packed], bool]
    ) -> None:
        """`differ` says whether two PBCs surely do. It decides where no lemma can."""
        self.name, self._call, self._differ = name, call, differ
        self.windows = self.results = 0
        self.unused: Counter[str] = Counter()
        self._answers: dict[tuple[Rotation, ...], Answer | None] = {}

    def answer(self, window: Sequence[Rotation], shape: tuple[Rotation, ...]) -> Answer | None:
        """`shape` is the window with its axes in local coordinates."""
        if shape not in self._answers:
            if len(self._answers) == REMEMBERED:
                self._answers.clear()
            self._answers[shape] = self._ask(_as_shown(window, shape))
        return self._answers[shape]

    def remarks(self, kept: int) -> list[str]:
        remarks = [f"pass {self.name}: {count} results were not used: {why}" for why, count in self.unused.items()]
        if not kept:
            outcome = f"none of its {self.results} results led to a gain" if self.results else "gave no result to try"
            remarks.append(f"pass {self.name} had no effect: it was shown {self.windows} windows, and {outcome}")
        return remarks

    def _ask(self, window: list[Rotation]) -> Answer | None:
        qubits = qubits_of(Rotor(axis) for axis, _ in window)
        given = Packed(pack(window, qubits), identity_frame(qubits))
        self.windows += 1
        result = self._call(Packed(given.rotations.copy(), given.frame.copy()))
        if result is None or result.same_as(given):
            return None
        whole = unpack(result.rotations) + as_rotations(axis for axis, _ in unpack(result.frame))
        members, after = trimmed(window, whole, qubits)
        if not members and not after:
            return None
        reasons: list[str] = []
        for places, other in (members, after), (list(range(len(window))), whole):  # a shared axis may be needed
            lemma, reason = _stated([window[at] for at in places], other, qubits, self.name)
            if lemma:
                self.results += 1
                return Answer(lemma, places)
            if reason is None or (not reasons and self._differ(given, result)):
                cause = f"the window {spelled(given)} is not {spelled(result)}"
                raise InputError(f"pass {self.name} gave a wrong result: {cause}; signs and the final Clifford count")
            reasons.append(reason)
        self.unused[reasons[0]] += 1
        return None


def _stated(
    before: Sequence[Rotation], after: Sequence[Rotation], qubits: int, name: str
) -> tuple[Lemma | None, str | None]:
    """The true lemma; or why there is none, which is None if the sides differ."""
    coordinates = Coordinates(qubits)
    axes = [coordinates.local(axis) for axis, _ in (*before, *after)]
    eighths = all(angle.eighths is not None for _, angle in (*before, *after))
    if len(coordinates.generators) > PROOF_RANK and (not eighths or any(axis.z for axis in axes)):
        return None, TOO_WIDE
    for amounts in amounts_of([angle for _, angle in before], [angle for _, angle in after]):
        rotors = tuple(map(Rotor, axes, amounts))
        lemma = Lemma(rotors[: len(before)], rotors[len(before) :], (name,))
        try:
            if same_unitary(lemma.before, lemma.after):
                return (lemma, None) if before and lemma.rank == len(coordinates.generators) else (None, OUTSIDE)
        except InputError:
            return None, TOO_WIDE
    return None, None if eighths else ANGLES


def _as_shown(window: Sequence[Rotation], shape: Sequence[Rotation]) -> list[Rotation]:
    """On the qubits that it touches. A wide window is in local coordinates, and a commuting one in products of Z."""
    support = 0
    for axis, _ in window:
        support |= axis.x | axis.z
    commuting = not any(axis.z for axis, _ in shape)
    narrow = support.bit_count() <= max(OWN_QUBITS, qubits_of(Rotor(axis) for axis, _ in shape))
    if commuting and not (narrow and not any(axis.x for axis, _ in window)):
        return [Rotation(Pauli(0, axis.x, axis.phase), angle) for axis, angle in shape]
    if not narrow:
        return list(shape)
    wires = list(set_bits(support))

    def squeezed(mask: int) -> int:
        return sum((mask >> wire & 1) << at for at, wire in enumerate(wires))

    return [Rotation(Pauli(squeezed(x), squeezed(z), phase), angle) for (x, z, phase), angle in window]


def spelled(pbc: Packed) -> str:
    qubits = len(pbc.frame) // 2
    words = [
        axis.text(qubits) + f"({angle.label})" * (angle != T_ANGLE) for axis, angle in unpack(pbc.rotations[:SPELLED])
    ]
    text = f"[{' '.join(words)}{' …' * (len(pbc.rotations) > SPELLED)}]"
    return text if (pbc.frame == identity_frame(qubits)).all() else f"{text} with its final Clifford"
