"""The order of the sweeps, and the share of the budget that each gets."""

from mcr_egraph._passes.interface import Context
from mcr_egraph._passes.saturation.sweeps import Sweeps
from mcr_egraph._passes.settings import T_COUNT
from mcr_egraph._passes.shallow.cost import cost
from mcr_egraph._passes.trail import Trail

PLATEAU, SECOND_PLATEAU, FLATTENING = 1.4, 0.3, 0.5


def saturate_windows(context: Context, trail: Trail, budget: int) -> None:
    sweeps = context.state(Sweeps)
    if context.settings.minimize == T_COUNT:
        return _shorten(sweeps, trail, budget)
    shortened, given = Trail(trail.rows), Trail(trail.rows)  # fewer rotations often take more layers
    _shorten(sweeps, shortened, budget // 2)
    for lane in shortened, given:
        sweeps.flatten(lane, int(FLATTENING * budget), context.cost(trail))
    trail.extend(min(shortened, given, key=lambda lane: cost(lane.rows, context.settings)).edits)


def _shorten(sweeps: Sweeps, trail: Trail, budget: int) -> None:
    """Carrying comes first, as gains in both directions would leave rotations without a partner to travel with.

    The rules without a plan come last, as a nest's result hides the structure that the others need.
    """
    sweeps.carry(trail, budget)
    sweeps.gain(trail, budget)
    sweeps.explore(trail, int(PLATEAU * budget))
    if sweeps.seek(trail, budget) and sweeps.explore(trail, int(SECOND_PLATEAU * budget)):
        sweeps.seek(trail, budget // 2)
