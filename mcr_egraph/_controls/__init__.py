"""Gates with any number of controls, positive or negative.

A reader leaves a deferred fence for each. :func:`expand` replaces these once the whole circuit is known, for only
then can it tell which qubits are idle. It borrows them in whatever state they are, and keeps the phase.

A certificate numbers the gates of the expanded input. So all that this package decides is part of certificate
format 2: the factors of a gate, their circuits, the order of the controls, and the qubits that are borrowed.
"""

from mcr_egraph._controls.deferred import (
    CONTROLLED,
    at_line,
    controlled,
    controlled_phase,
    controlled_x,
    inverted,
)
from mcr_egraph._controls.expansion import expand

__all__ = ["CONTROLLED", "at_line", "controlled", "controlled_phase", "controlled_x", "expand", "inverted"]
