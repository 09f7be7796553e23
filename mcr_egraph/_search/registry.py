"""Every strategy and pass. A new one is a module under ``_passes/``, and a line here."""

from mcr_egraph._passes.greedy.compiler import compile_greedily
from mcr_egraph._passes.interface import Method, Pass
from mcr_egraph._passes.phase_polynomials.mixing import MIXED_TODD
from mcr_egraph._passes.phase_polynomials.sets import BEAM_TODD, FLIPS
from mcr_egraph._passes.products.opening import PRODUCTS
from mcr_egraph._passes.saturation.strategy import saturate_windows
from mcr_egraph._passes.transport.jumps import TRANSPORT
from mcr_egraph._passes.walk.descent import WALK, descend

STRATEGIES: dict[str, Method | None] = {  # what each does to a region with the rules alone
    "egraph": descend,
    "greedy": compile_greedily,
    "saturate": saturate_windows,
    "merge": None,
}

PASSES: tuple[Pass, ...] = (  # what the egraph strategy shares its work among, above low effort
    PRODUCTS,
    TRANSPORT,
    WALK,
    MIXED_TODD,
    BEAM_TODD,
    FLIPS,
)
