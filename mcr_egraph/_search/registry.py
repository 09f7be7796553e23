"""Every strategy and pass. A new one is a module under ``_passes/``, and a line here."""

from mcr_egraph._passes.greedy.compiler import compile_greedily
from mcr_egraph._passes.interface import Method, Pass
from mcr_egraph._passes.phase_polynomials.episodes import FLIPS, TODD, TRANSPORT
from mcr_egraph._passes.products.opening import PRODUCTS
from mcr_egraph._passes.walk.descent import descend
from mcr_egraph._passes.walk.episodes import WALK

STRATEGIES: dict[str, Method | None] = {  # what each does to a region with the rules alone
    "egraph": descend,
    "greedy": compile_greedily,
    "merge": None,
}

PASSES: tuple[Pass, ...] = (  # what the egraph strategy shares its work among, above low effort
    PRODUCTS,
    WALK,
    TODD,
    TRANSPORT,
    FLIPS,
)
