"""Gates with any number of controls, positive or negative.

A reader leaves a deferred fence for each. :func:`expand` replaces these once the whole circuit is known, for only
then can it tell which qubits are idle. It borrows them in whatever state they are, and keeps the phase.

A certificate numbers the gates of the expanded input. So all that this package decides is part of certificate
format 2: the factors of a gate, their circuits, the order of the controls, and the qubits that are borrowed.
"""

from collections.abc import Collection

from mcr_egraph._controls.deferred import (
    CONTROLLED,
    at_line,
    controlled,
    controlled_phase,
    controlled_x,
    defers,
    inverted,
)
from mcr_egraph._pbc.program import Program

__all__ = ["CONTROLLED", "at_line", "controlled", "controlled_phase", "controlled_x", "expand", "inverted"]


def expand(
    program: Program,
    physical: bool = False,
    *,
    grow: bool = True,
    unavailable: Collection[int] = (),
    spare: int = 0,
    since_3: bool = False,
) -> Program:
    """The program with gates in place of its deferred fences, those in bodies too.

    Args:
        program: As a reader left it.
        physical: The qubits are those of a device, as they are if named ``$3``. Only those in use are borrowed.
        grow: Whether a condition or a loop may borrow a qubit that is not its own, which then becomes so.
        unavailable: Qubits that are never borrowed.
        spare: The most qubits to add. Those that help are then borrowed like any other.
        since_3: As certificates from format 3 on count: two gates on every qubit may be expanded together, and no
            qubit is borrowed after its last operation.

    Raises:
        InputError: The gates would pass the limit. That is found before they are written.
    """
    if not defers(program):
        return program
    from mcr_egraph._controls.expansion import expanded  # most circuits need none of this package's synthesis

    return expanded(program, physical, grow, unavailable, spare, since_3)
