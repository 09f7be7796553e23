"""Remove T gates from quantum circuits with the multiproduct commutation relation and equality saturation.

The names in ``__all__``, :mod:`mcr_egraph.qiskit` and :mod:`mcr_egraph.pennylane` are the public interface.
They load on first use, so that the command starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

_HOMES = {
    "_errors": ("CheckError", "InputError"),
    "_api.optimize": ("optimize",),
    "_api.batch": ("optimize_many",),
    "_api.result": ("Result",),
    "_run.statistics": ("RuleStatistics", "Statistics"),
    "_api.pbc": ("PBC",),
    "_benchmarks.mcr": ("complete_mcr", "is_mcr", "sample_mcr"),
    "_checker.verdict": ("Verdict",),
    "_api.surgery": ("Surgery",),
    "_api.verify": ("verify",),
    "_egraph.soundness": ("RuleCheck", "check_rules"),
    "_egraph.ruleset": ("Rules",),
    "_egraph.derive": ("Derivation",),
    "_bench.language": ("derive_rules", "parse_rules"),
    "_bench.ablation": ("Ablation", "ablate"),
    "_bench.discovery": ("discover_rules",),
    "_bench.learning": ("learn_rules",),
    "_benchmarks.unoptimize": ("unoptimize",),
    "_benchmarks.kicked_xy": ("kicked_xy",),
    "_benchmarks.compare": ("Comparison", "compare"),
    "_pictures.svg": ("Picture",),
    "_api.draw": ("draw_pbc", "draw_rewrite", "draw_history"),
    "_api.egraph": ("EGraph", "Rewrite", "draw_egraph", "saturate"),
}
__all__ = [name for names in _HOMES.values() for name in names]

if TYPE_CHECKING:
    from mcr_egraph._api.batch import optimize_many as optimize_many
    from mcr_egraph._api.draw import draw_history as draw_history
    from mcr_egraph._api.draw import draw_pbc as draw_pbc
    from mcr_egraph._api.draw import draw_rewrite as draw_rewrite
    from mcr_egraph._api.egraph import EGraph as EGraph
    from mcr_egraph._api.egraph import Rewrite as Rewrite
    from mcr_egraph._api.egraph import draw_egraph as draw_egraph
    from mcr_egraph._api.egraph import saturate as saturate
    from mcr_egraph._api.optimize import optimize as optimize
    from mcr_egraph._api.pbc import PBC as PBC
    from mcr_egraph._api.result import Result as Result
    from mcr_egraph._api.surgery import Surgery as Surgery
    from mcr_egraph._api.verify import verify as verify
    from mcr_egraph._bench.ablation import Ablation as Ablation
    from mcr_egraph._bench.ablation import ablate as ablate
    from mcr_egraph._bench.discovery import discover_rules as discover_rules
    from mcr_egraph._bench.language import derive_rules as derive_rules
    from mcr_egraph._bench.language import parse_rules as parse_rules
    from mcr_egraph._bench.learning import learn_rules as learn_rules
    from mcr_egraph._benchmarks.compare import Comparison as Comparison
    from mcr_egraph._benchmarks.compare import compare as compare
    from mcr_egraph._benchmarks.kicked_xy import kicked_xy as kicked_xy
    from mcr_egraph._benchmarks.mcr import complete_mcr as complete_mcr
    from mcr_egraph._benchmarks.mcr import is_mcr as is_mcr
    from mcr_egraph._benchmarks.mcr import sample_mcr as sample_mcr
    from mcr_egraph._benchmarks.unoptimize import unoptimize as unoptimize
    from mcr_egraph._checker.verdict import Verdict as Verdict
    from mcr_egraph._egraph.derive import Derivation as Derivation
    from mcr_egraph._egraph.ruleset import Rules as Rules
    from mcr_egraph._egraph.soundness import RuleCheck as RuleCheck
    from mcr_egraph._egraph.soundness import check_rules as check_rules
    from mcr_egraph._errors import CheckError as CheckError
    from mcr_egraph._errors import InputError as InputError
    from mcr_egraph._pictures.svg import Picture as Picture
    from mcr_egraph._run.statistics import RuleStatistics as RuleStatistics
    from mcr_egraph._run.statistics import Statistics as Statistics


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
