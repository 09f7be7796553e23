"""The error that the user allows. This imports no search, so a run without one starts no slower."""

import math
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mcr_egraph._errors import InputError
from mcr_egraph._pbc import symbols
from mcr_egraph._pbc.account import error_bound, total_slack
from mcr_egraph._pbc.arrays import distinct
from mcr_egraph._pbc.gates import is_other, is_rotation
from mcr_egraph._pbc.program import Program

FUSION = "fusion"  # the name of the pass
LEAST_ERROR = 1e-15  # gridsynth takes the angle as a float, which is off by up to a twentieth of this


class Goal(NamedTuple):
    """An error for each rotation that the exact stages leave, or one for the whole program.

    Attributes:
        name: The option that set it: ``epsilon`` or ``total_error``.
        fusion: Whether rotations may be fused.
    """

    name: str
    error: float
    fusion: bool

    def budget(self, program: Program) -> float:
        """What the words may add to the error of a program, in all. Raises InputError if that is too little."""
        count = max(inexact_in(program), 1)
        if self.name == "epsilon":  # a coarse rounding of angles is the user's own choice, and comes on top
            whole, spent = self.error * count, total_slack(program) / 2
            return whole - spent if spent < min(whole / 2, whole - LEAST_ERROR * count) else whole
        if math.isinf(error_bound(program)) or _in_open_loop(program):
            raise InputError(
                f"{program.source}: a loop whose rounds are not known adds error in each, so no total_error can be "
                "met; use epsilon"
            )
        left = self.error - error_bound(program)
        if left < 0:
            raise InputError(
                f"{program.source}: rounding its angles already costs an error of {error_bound(program):.3g}, "
                f"more than the total_error of {self.error:g}"
            )
        if inexact_in(program) and left / count < LEAST_ERROR:
            raise InputError(
                f"{program.source}: a total_error of {self.error:g} leaves less than {LEAST_ERROR:g} "
                f"for each of its {count} rotations"
            )
        return left

    def rotation_cost(self, program: Program) -> int:
        """The T gates that a rotation by a typical angle takes, which is Ross and Selinger's 3 log₂(1/ε)."""
        each = self.error if self.name == "epsilon" else self.error / max(inexact_in(program), 1)
        return max(1, round(3 * math.log2(1 / each)) - 1)

    def check_numeric(self, program: Program) -> None:
        """Refuse a program in which an angle still depends on a symbol."""
        names = {
            name
            for part, _ in program.nested()
            for rest in distinct(part.gates[is_rotation(part.gates), 3]).view(np.float64).tolist()
            for name, _ in symbols.linear(rest).terms
        }
        if names:
            shown = ", ".join(sorted(names)[:5]) + ", …" * (len(names) > 5)
            raise InputError(f"{program.source}: {self.name} needs numeric angles, so first give a value to {shown}")


def goal_for(epsilon: Any, total_error: Any, fusion: bool) -> Goal | None:
    if epsilon is not None and total_error is not None:
        raise InputError("give epsilon for each rotation or total_error for the whole program, and not both")
    name, error = ("epsilon", epsilon) if total_error is None else ("total_error", total_error)
    if error is None:
        return None
    if isinstance(error, bool) or not isinstance(error, Real) or not LEAST_ERROR <= float(error) < 1:
        raise InputError(f"{name} must be a number from {LEAST_ERROR:g} up to less than 1, not {error!r}")
    return Goal(name, float(error), fusion)


def inexact_in(program: Program) -> int:
    """The rotations that are no T gates. Those of a loop count in each round, and at least once."""
    return sum(max(runs, 1) * int(np.count_nonzero(is_other(part.gates))) for part, runs in program.nested())


def _in_open_loop(program: Program) -> bool:
    bodies = ((fence, body) for fence in program.fences if fence.runs for body in fence.bodies)
    return any(inexact_in(body) if fence.unbounded else _in_open_loop(body) for fence, body in bodies)
