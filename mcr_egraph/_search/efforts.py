"""How much work each effort spends. Every budget is a count, so no result depends on the machine."""

from math import isqrt
from typing import NamedTuple


class Stage(NamedTuple):
    """Rounds of exploration, in each of which every lane of every region gets its share of the work.

    Attributes:
        rounds: At most so many, or None for no end.
        patience: A region is left after so many rounds without a gain; after a third of them, if it never gained.
        lanes: Searches side by side on a short region.
        scale: The work of a round, in multiples of :func:`round_work`.
        restarts: Whether most new lanes go back to an earlier, longer sequence. If not, they do so only after a
            round without a gain, and then to the input.
        alone: As how many idle rounds one counts in a single lane, which has no restart to wait for.
        spare: A single lane also gets the work of the others, as far as that is no more than so many rotations take.
        overtime: More rounds for a circuit that is short enough for lanes, if it is still gaining.
    """

    rounds: int | None
    patience: int | None
    lanes: int
    scale: int
    restarts: bool
    alone: int
    spare: int
    overtime: int = 0

    def work(self, rotations: int, lanes: int) -> int:
        """Of one lane in a round."""
        shares = min(self.lanes // lanes, self.spare // max(rotations, 1))
        return self.scale * max(shares, 1) * round_work(rotations)


SHORT = Stage(rounds=6, patience=3, lanes=2, scale=1, restarts=False, alone=3, spare=0, overtime=4)
LONG = Stage(rounds=20, patience=9, lanes=4, scale=6, restarts=True, alone=2, spare=16_384)
ENDLESS = Stage(rounds=None, patience=None, lanes=4, scale=8, restarts=True, alone=2, spare=16_384)

EFFORTS: dict[str, tuple[Stage, ...]] = {  # each begins as the one before it does
    "low": (),
    "default": (SHORT,),
    "high": (SHORT, LONG),
    "max": (SHORT, LONG, ENDLESS),
}


class Flattening(NamedTuple):
    """Rounds of the search for few layers or stages. They follow the stage of the same place in an effort.

    Attributes:
        rounds: So many, or None for no end. Long circuits get fewer, and a third of them without a gain ends them.
        scale: The work of a lane in a round, in multiples of :func:`round_work`.
    """

    rounds: int | None
    scale: int


FLATTENINGS = Flattening(6, 3), Flattening(18, 12), Flattening(None, 12)
MOST_FLATTENED = 1024  # rotations that get all of this work; more share it, down to one plain round


def descent_budget(rotations: int) -> int:
    """The work of the rules alone on a whole circuit: brief for small ones, and linear for large ones."""
    return max(min(rotations * 6_000_000, 600_000_000), rotations * 120_000)


def round_work(rotations: int) -> int:
    """For one lane of a whole circuit. The root gives small circuits a tenth of a second; large ones stay linear."""
    return 21_000 * rotations + 3_300_000 * isqrt(min(rotations, 1024))
